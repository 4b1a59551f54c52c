import csv
import io
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import exactfair
from exactfair import InputError, Instance
from exactfair.formats.allocations import holdings_from, prices_in
from exactfair.formats.files.source import Source
from exactfair.formats.options import Options
from exactfair.formats.writing.rota import rota_csv
from exactfair.model.instance import problem_of
from tests.formats.files import xlsx

INSTANCE = Instance(
    {"Zoë": {"on call": 1, "bins": 2}, "Bo": {"on call": 2, "bins": 1}}, quantities={"bins": 2}
)
PROBLEM = problem_of(INSTANCE)


@pytest.mark.parametrize(
    "content",
    [
        "Zoë,on call\nBo,bins\nBo,bins\n",
        "Rota for May\n\nWho;Task;Count\nZoë;on call;\nBo;bins;2\nTotal;;3\n",
        "chore,agent,note\non call,Zoë,late\nbins,Bo,\nbins,Bo,\n",
        "agent,chore\n ZOE\u0308 ,On\xa0 Call\nbo,ｂｉｎｓ\nBo,bins\n",
        '{"zoë ": ["ON CALL"], "Bo": {"bins": 2}}',
        '{"allocation": {"Zoë": [0], "Bo": [1, 1]}}',
        '[["on call"], ["bins", "bins"]]',
        pytest.param(
            xlsx(Costs=[["a", 1]], Rota=[["Zoë", "on call", 1], ["Bo", "bins", 2]]), id="workbook"
        ),
    ],
)
def test_files(saved, content):
    found = exactfair.read_allocation(saved(content), INSTANCE)
    assert found == {"Zoë": ["on call"], "Bo": ["bins", "bins"]}


@pytest.mark.parametrize(
    "given",
    [
        {"Zoë": {"on call"}, "Bo": ("bins", "bins")},
        {0: np.array([0]), 1: np.array([1, 1])},
        np.array([[1, 0], [0, 2]]),
        pd.DataFrame({"bins": [2, 0], "on call": [0, 1]}, index=["Bo", "Zoë"]),
    ],
)
def test_python_objects(given):
    assert holdings_from(PROBLEM, given).holdings == [{0: 1}, {1: 2}]


def test_shares(saved):
    path = saved("agent,chore,share\nZoë,on call,25%\nBo,on call,3/4\nBo,bins,2\n")
    assert exactfair.read_allocation(path, INSTANCE)["Bo"] == {"on call": Fraction(3, 4), "bins": 2}


@pytest.mark.parametrize(
    "text", ["chore,price\nbins,2\non call,1\n", "bins,on call\n2,1\n", '{"prices": [1, "2"]}']
)
def test_prices(text):
    assert prices_in(Source("prices", text.encode()), PROBLEM, Options()) == (1, 2)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("agent,chore\nZoë,on call\nBo,bin\n", "line 3: unknown chore 'bin'; did you mean 'bins'"),
        ("agent,chore\nZoe,on call\n", "line 2: unknown agent 'Zoe'"),
        ("agent,chore\nZoë,on call\n", "leaves out 'bins'"),
        ("Zoë,on call\nBo,bins\n", "leaves out 1 of the 2 units of 'bins'"),
        ("Zoë\nBo\n", "found one column"),
        ("Zoë,on call,0.33\nBo,on call,0.66\nBo,bins,2\n", "add up to 99/100"),
        ('{"Bo": ["bins"], "bo": ["bins"]}', "'Bo' has two bundles"),
        ('{"Bo": "bins"}', "expected a list of chores"),
    ],
)
def test_refusals(saved, content, cause):
    with pytest.raises(InputError, match=cause):
        exactfair.read_allocation(saved(content), INSTANCE)


def test_a_name_that_may_mean_two_is_refused(saved):
    instance = Instance([[1], [2]], agents=["ana", "Ana"], chores=["a"])
    assert exactfair.read_allocation(saved("Ana,a\n"), instance) == {"ana": [], "Ana": ["a"]}
    with pytest.raises(InputError, match="'ANA' matches 'ana' and 'Ana'"):
        exactfair.read_allocation(saved("ANA,a\n"), instance)


@pytest.mark.parametrize("name", ["=1+1", "+1", "-A1", "@SUM(A1)", "\t=1", "1/2", "007", "Mar-1"])
def test_a_rota_keeps_a_spreadsheet_from_running_or_rewriting_a_name(name):
    data = rota_csv(problem_of(Instance([[1]], agents=[name], chores=[name])), [{0: 1}])
    assert data.startswith(b"\xef\xbb\xbfagent,chore\r\n")
    assert list(csv.reader(io.StringIO(data.decode())))[1] == ["'" + name] * 2

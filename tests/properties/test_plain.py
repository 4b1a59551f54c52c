"""The plain verdict says what the definitions say."""

import json
import random
from fractions import Fraction

from click.testing import CliRunner

import exactfair
from exactfair import Instance
from exactfair.cli import group
from tests import brute
from tests.properties.ruled import ef1_finite, keeps_rules, ruled, scrambled

ONE_CONFLICT = "Name,A,B,C,D,E,F\nAnn,x,5,5,5,5,5\nBen,1,5,5,5,5,5\n"


def audited(folder, table, rota, *options):
    (folder / "table.csv").write_text(table)
    (folder / "rota.json").write_text(json.dumps(rota))
    words = ["audit", str(folder / "table.csv"), str(folder / "rota.json"), *options]
    return CliRunner().invoke(group, words, catch_exceptions=False)


def test_one_conflict_hides_no_overload(tmp_path):
    case = tmp_path, ONE_CONFLICT, {"Ann": list("BCDEF"), "Ben": ["A"]}
    result = audited(*case, "--require", "ef1")
    assert result.exit_code == 0
    assert result.stdout.startswith("Rules kept: yes.\nFair: no.")
    assert "Ann is overloaded by 15: Ann carries 25" in result.stdout
    reassuring = [line for line in result.stdout.splitlines() if "envies anybody" in line]
    assert len(reassuring) == 4 and all("Conflicts alone" in line for line in reassuring)
    assert audited(*case, "--require", "ef1-finite").exit_code == 1
    plain = json.loads(audited(*case, "--summary", "--json").stdout)
    assert plain["overloaded"] == [{"agent": "Ann", "other": "Ben", "burden": "25", "excess": "15"}]
    assert plain["text"] in audited(*case, "--json").stderr


def test_conflicts_are_blamed_only_when_they_hide_envy(tmp_path):
    result = audited(tmp_path, ONE_CONFLICT, {"Ann": list("BCD"), "Ben": list("AEF")})
    assert "Fair: yes" in result.stdout and "Conflicts alone" not in result.stdout


def test_version_1_where_nothing_newer_is_needed():
    def version(costs, bundles):
        return exactfair.audit(costs, bundles).certificate.to_dict()["version"]

    assert version([[1, 2], [2, 1]], [[0], [1]]) == 1
    assert version([[None, 2], [2, 1]], [[0], [1]]) == 1
    assert version([[None, 2], [2, 1]], [[1], [0]]) == 2


def test_the_answers_agree_with_enumeration():
    rng, seen = random.Random(0), set()
    for _ in range(120):
        instance, bundles = ruled(rng, "plain", agents=3, chores=3, most=2)
        bundles = scrambled(rng, bundles, rng.randrange(3))
        plain = exactfair.audit(instance, bundles).summary
        assert plain.rules_kept == keeps_rules(instance, bundles) == (not plain.breaches)
        if brute.feasible(instance, bundles):
            assert plain.fair == ef1_finite(instance, bundles) == (not plain.overloaded)
        if plain.exchange_helps is not None:
            now = [brute.cost(instance, i, bundle) for i, bundle in enumerate(bundles)]
            others = (
                [brute.cost(instance, i, bundle) for i, bundle in enumerate(other)]
                for other in brute.partitions(brute.units(instance), len(bundles))
                if keeps_rules(instance, other)
            )
            better = (then != now and all(map(Fraction.__le__, then, now)) for then in others)
            assert plain.exchange_helps == any(better)
        seen |= {("fair", plain.fair), ("helps", plain.exchange_helps)}
    assert len(seen) >= 5


def test_an_overload_is_in_the_agents_own_costs():
    instance = Instance([[4] * 5, [1] * 5], agents=["Ito", "Lee"], weights=["1/2", 1])
    plain = exactfair.audit(instance, [[0, 1, 2], [3, 4]]).summary
    assert [(each.agent, each.burden, each.excess) for each in plain.overloaded] == [("Ito", 12, 4)]
    assert "rates Lee's bundle at 8, which is 4 at Ito's weight" in plain.text


def test_every_breach_is_listed_with_its_size():
    instance = Instance(
        [[1, 1], [1, 1]], quantities=[2, 2], distinct=True, min_loads=1, max_loads=2
    )
    plain = exactfair.audit(instance, [[0, 0, 1, 1], []]).summary
    assert len(plain.breaches) == 4 and plain.exchange_helps is None
    assert "a load of 4, which is 2 above the most allowed" in plain.text


def test_what_was_not_asked_is_not_answered():
    plain = exactfair.audit([[1, 2], [2, 1]], [[0], [1]], properties="efx").summary
    assert (plain.rules_kept, plain.fair, plain.exchange_helps) == (True, None, None)


def test_a_trade_of_parts_is_no_exchange():
    plain = exactfair.audit([[1, 1, 3, 3], [1, 1, 4, 4]], [[0, 2], [1, 3]]).summary
    assert plain.exchange_helps is False and "splits chores" in plain.text

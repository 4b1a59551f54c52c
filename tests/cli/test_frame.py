"""What all commands share: reading, writing, and ending cleanly."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from exactfair import InputError
from exactfair.cli import group
from exactfair.formats.files.atomic import write_atomically

EXAMPLES = Path(__file__).parents[2] / "examples"
COMMAND = [sys.executable, "-m", "exactfair"]
posix_only = pytest.mark.skipif(sys.platform != "linux", reason="needs signals and devices")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    shutil.copy(EXAMPLES / "household.csv", "in.csv")
    Path("old.json").write_text("old")


def run(line, stdin=None):
    return CliRunner().invoke(group, line.split(), input=stdin, catch_exceptions=False)


def untouched():
    return (
        sorted(os.listdir()) == ["in.csv", "old.json"]
        and Path("old.json").read_text() == "old"
        and Path("in.csv").read_bytes() == (EXAMPLES / "household.csv").read_bytes()
    )


@pytest.mark.parametrize("line", ["allocate", "market", "find --require ef1"])
def test_a_command_says_what_it_read_and_guessed(line):
    result = run(f"{line} - --json", "Title\nagent;a;b\nZoë;1;x\nBo;2;1\n".encode("cp1252"))
    assert result.exit_code == 0 and json.loads(result.stdout)
    assert "Read standard input: 2 agents, 2 chores, 1 forbidden pair." in result.stderr
    assert "agents 'Zoë', 'Bo'; chores 'a', 'b'" in result.stderr
    assert "cp1252" in result.stderr and "skipped line 1 ('Title')" in result.stderr


def test_a_workbook_on_standard_input():
    piped = run("allocate -", (EXAMPLES / "household.xlsx").read_bytes())
    assert piped.exit_code == 0 and piped.stdout == run("allocate in.csv").stdout


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("allocate absent.csv", "absent.csv: cannot be read"),
        ("allocate .", "cannot be read"),
        ("allocate in.csv --limit cells=5", "past the limit of 5"),
        ("allocate in.csv --limit cell=5", "'cell' is not one of"),
        ("allocate in.csv --limit cells=many", "positive whole number"),
        ("audit - -", "only one file can come from standard input"),
        ("allocate in.csv -o in.csv", "in.csv is an input"),
        ("allocate in.csv --csv ./in.csv", "in.csv is an input"),
        ("market in.csv -o in.csv", "in.csv is an input"),
        ("audit in.csv old.json -o old.json", "old.json is an input"),
        ("allocate in.csv -o old.json --csv old.json", "named for two outputs"),
        ("allocate in.csv -o old.json --csv absent/rota.csv", "its folder does not exist"),
        ("allocate in.csv -o .", "it is a folder"),
    ],
)
def test_a_refusal_is_one_message_and_loses_nothing(line, cause):
    result = run(line, "1,2\n")
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr.splitlines()[-1]
    assert untouched()


@posix_only
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_not_overwritten_under_another_name(link):
    link("in.csv", "alias")
    assert "alias is an input" in run("allocate in.csv -o alias").stderr


@posix_only
def test_a_saved_file_keeps_its_links_and_permissions():
    os.chmod("old.json", 0o600)
    os.symlink("old.json", "alias")
    printed = run("allocate in.csv --json -o alias").stdout
    assert Path("old.json").read_text() == printed and Path("alias").is_symlink()
    assert os.stat("old.json").st_mode & 0o777 == 0o600


def test_a_rota_reads_back_in_audit():
    Path("names.csv").write_text('agent,=1+1,"a;b",1/2\n@Ana,1,5,2\nZoë,5,1,2\n', "utf-8")
    allocated = json.loads(run("allocate names.csv --json --csv rota.csv").stdout)
    assert b"\r\n'@Ana,'=1+1\r\n" in Path("rota.csv").read_bytes()
    audited = run("audit names.csv rota.csv --json --require ef1,fpo")
    assert audited.exit_code == 0
    assert json.loads(audited.stdout)["allocation"] == allocated["allocation"]


def test_a_name_cannot_drive_the_terminal():
    for cost, status in (("1", 0), ("oops", 2)):
        result = run("allocate -", f"agent,a\u202e\n\x1b[2JAna,{cost}\n")
        assert result.exit_code == status and r"\x1b[2JAna" in result.output
        assert not {"\x1b", "\u202e"} & set(result.output)


@pytest.mark.parametrize(
    ("fault", "raised"), [(KeyboardInterrupt, KeyboardInterrupt), (OSError(28, "Full"), InputError)]
)
def test_a_write_that_is_cut_short_leaves_the_old_file(fault, raised):
    def pieces():
        yield "half" * 10_000
        raise fault

    with pytest.raises(raised):
        write_atomically("old.json", pieces())
    assert untouched()


@posix_only
def test_ctrl_c():
    with subprocess.Popen(
        [*COMMAND, "audit", "in.csv", "-", "-o", "old.json"],
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stderr.readline().startswith(b"Read in.csv")
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130
        rest = process.stderr.read()
    assert rest.endswith(b"exactfair: interrupted\n") and b"Traceback" not in rest
    assert untouched()


@posix_only
@pytest.mark.parametrize("line", ["allocate in.csv --json", "--version"])
def test_a_closed_pipe(line):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, *line.split()], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.returncode == 141
    assert b"Error" not in done.stderr and b"pipe" not in done.stderr


@posix_only
def test_standard_output_on_a_full_disk():
    with open("/dev/full", "wb") as full:
        done = subprocess.run([*COMMAND, "allocate", "in.csv"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2
    assert done.stderr.endswith(b"exactfair: No space left on device\n")


@posix_only
def test_an_output_that_does_not_fit():
    import resource

    done = subprocess.run(
        [sys.executable, "-B", *COMMAND[1:], "allocate", "in.csv", "-o", "old.json"],
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert done.returncode == 2 and b"cannot write old.json: File too large" in done.stderr
    assert untouched()


def test_output_is_utf8_in_any_locale():
    line = [*COMMAND, "allocate", EXAMPLES / "office.csv"]
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run(line, capture_output=True, env=os.environ | ascii_only, check=True)
    assert "Émile" in done.stdout.decode()


def test_allocate_imports_nothing_heavy():
    line = [sys.executable, "-X", "importtime", *COMMAND[1:], "allocate", "in.csv"]
    report = subprocess.run(line, capture_output=True, encoding="utf-8", check=True).stderr
    packages = {row.rpartition("|")[2].strip().partition(".")[0] for row in report.splitlines()}
    assert "numpy" in packages
    heavy = (
        "charset_normalizer dask hypothesis jinja2 matplotlib networkx python_calamine rich sympy"
    )
    assert not packages & set(heavy.split())

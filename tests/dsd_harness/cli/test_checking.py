import json
import sys

import pytest

from dsd_harness.cli.options import CheckLevel, Rules
from dsd_harness.cli.quick_check import read_check_request
from tests.support import DATA, run_dsd, run_process

GOOD, BAD = DATA / "cases" / "guarded_copy.dsd", DATA / "cases" / "unguarded_copy.dsd"
ERRATUM = DATA / "cases" / "erratum_top_absorbs_pc.dsd"


def test_verdicts_go_to_stdout_and_errors_to_stderr():
    done = run_dsd("check", BAD, GOOD)
    assert (done.returncode, done.stdout) == (1, f"{BAD}: reject\n{GOOD}: accept\n")
    assert done.stderr.startswith(f"{BAD}:10:5: error: in 'test': cannot prove")


def test_json_has_a_line_a_file_and_the_worst_status_wins(tmp_path):
    files = [tmp_path / "missing.dsd", DATA / "cases" / "erratum_exit_edge.dsdbc", GOOD]
    done = run_dsd("check", "--json", *files)
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    assert (done.returncode, done.stderr) == (2, "")
    assert [line["file"] for line in lines] == list(map(str, files))
    assert [line["verdict"] for line in lines] == ["malformed", "reject", "accept"]
    (error,) = lines[1]["diagnostics"]
    assert (error["line"], error["premise"], error["flow"]) == (12, "assign.value", "TOP ~> BOT")


@pytest.mark.parametrize("separator", [[], ["--"]], ids=["quick", "typer"])
def test_level_and_rules_reach_the_checker(separator):
    assert run_dsd("check", "--rules", "published", *separator, ERRATUM).returncode == 0
    assert run_dsd("check", "--rules=published", "--level=ir", *separator, ERRATUM).returncode == 1


def test_check_imports_nothing_heavy():
    done = run_process(sys.executable, "-X", "importtime", "-m", "dsd_harness", "check", GOOD)
    imported = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert (done.returncode, "lark" in imported) == (0, True)
    heavy = {"numpy", "hypothesis", "rich", "pandas", "typer", "z3"}
    assert not imported & {*heavy, "dsd_engine", "dsd_fuzz", "dsd_oracles"}


def test_users_text_is_neither_markup_nor_bound_to_an_encoding(tmp_path):
    file = tmp_path / "[red]é.dsd"
    file.write_text("class [/bold] ⊑", encoding="utf-8")
    done = run_dsd("check", file, PYTHONIOENCODING="ascii")
    assert (done.returncode, done.stdout) == (2, f"{tmp_path}/[red]\\xe9.dsd: malformed\n")
    assert "class [/bold] \\u2291" in done.stderr


def test_options_and_files_may_come_in_any_order():
    request = read_check_request(["check", "a", "--level", "ir", "b", "--json"])
    assert request == (["a", "b"], CheckLevel.IR, Rules.SOUND, True)


@pytest.mark.parametrize(
    "line", ["", "run a", "check", "check a --help", "check a --level", "check a --rules=x"]
)
def test_anything_unusual_is_left_to_typer(line):
    assert read_check_request(line.split()) is None

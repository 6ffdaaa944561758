"""`--sarif`, run within this process, since starting the command takes longer than these tests."""

import json
import signal
from dataclasses import replace
from pathlib import Path

import pytest
import typer

import dsd_harness as dsd
from dsd_engine.runs import Change, Run, Runs, Step
from dsd_harness import leaks
from dsd_harness.cli.leaking import leak
from dsd_harness.cli.options import CheckLevel, Rules
from dsd_harness.cli.sarif import SarifLog
from dsd_harness.cli.verdicts import print_verdicts
from tests.support import run_dsd

LEAKY = """class C { fdelta : BOT;
  [] (BOT) BOT m(xdelta: BOT, pin: TOP) : BOT {
    if (pin) {
      /* \U0001f600 */ ret := 1; }
  } [] }
"""


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_leaky_program(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.dsd").write_text(LEAKY, encoding="utf-8")


def logged():
    (run,) = json.loads(Path("out.sarif").read_text(encoding="utf-8"))["runs"]
    return run


def check(*files, sarif="out.sarif"):
    return print_verdicts(files, CheckLevel.SOURCE, Rules.SOUND, False, sarif)


def search(file="a.dsd", sarif="out.sarif", **options):
    with pytest.raises(typer.Exit) as stop:
        leak(file, seed=1, duration="60s", pairs=300, sarif=sarif, **options)
    return stop.value.exit_code


def line_of(location):
    return location["physicalLocation"]["region"]["startLine"]


def test_a_type_error_has_a_rule_related_places_and_a_flow():
    assert run_dsd("check", "a.dsd", "--sarif", "out.sarif").returncode == 1
    run = logged()
    (result,) = run["results"]
    assert run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"] == "assign.pc"
    assert run["columnKind"] == "unicodeCodePoints"
    assert result["locations"][0]["physicalLocation"]["region"]["startColumn"] == 15
    assert list(map(line_of, result["relatedLocations"])) == [2, 3, 2]
    (thread,) = result["codeFlows"][0]["threadFlows"]
    assert [line_of(step["location"]) for step in thread["locations"]] == [2, 3, 4]


def test_every_file_is_logged_and_the_rest_stays_the_same(capsys):
    Path("bad.dsd").write_text("class {", encoding="utf-8")
    Path("no_ir.dsdbc").write_text(LEAKY.split("if")[0] + "pop } [] }", encoding="utf-8")
    files = ["a.dsd", "bad.dsd", "missing.dsd", "no_ir.dsdbc"]
    assert (check(*files), capsys.readouterr()) == (check(*files, sarif=None), capsys.readouterr())
    results = logged()["results"]
    assert [each["ruleId"] for each in results] == ["assign.pc", *["malformed"] * 2, "rejected"]
    assert "region" not in results[2]["locations"][0]["physicalLocation"]


def test_the_premises_of_another_calculus_have_its_name():
    log = SarifLog("out.sarif", [])
    log.add_verdict("a.while", "reject", [dsd.Diagnostic("no", premise="assign.pc")])
    log.write()
    assert logged()["results"][0]["ruleId"] == "stackasm.assign.pc"


def test_names_become_uris(tmp_path):
    check("c:d #é%.dsd", str(tmp_path / "a.dsd"), "./a.dsd", "../up.dsd")
    assert [each["location"] for each in logged()["artifacts"]] == [
        {"uri": "c%3Ad%20%23%C3%A9%25.dsd", "uriBaseId": "SRCROOT"},
        {"uri": "a.dsd", "uriBaseId": "SRCROOT"},
        {"uri": (tmp_path.parent / "up.dsd").as_uri()},
    ]
    assert logged()["originalUriBaseIds"]["SRCROOT"]["uri"] == f"{tmp_path.as_uri()}/"


def test_text_makes_no_placeholder_and_no_link():
    log = SarifLog("out.sarif", [])
    log.add_verdict("a.dsd", "malformed", [dsd.Diagnostic("{0} [a \\/ b](1) \x1b")])
    log.write()
    assert logged()["results"][0]["message"] == {"text": "{{0}} [a \\/ b] (1) \ufffd"}


@pytest.mark.parametrize(
    ("output", "why"),
    [
        ("link", "would overwrite an input"),
        ("hard", "would overwrite an input"),
        ("b.dsd", "has the name of a program"),
        ("nowhere/out.sarif", "cannot write the file"),
        (".", "cannot write the file"),
    ],
)
def test_a_bad_output_is_refused_before_the_work(output, why, capsys):
    Path("link").symlink_to("a.dsd")
    Path("hard").hardlink_to("a.dsd")
    for command in (check, search):
        with pytest.raises(dsd.InputError, match=why):
            command("a.dsd", sarif=output)
    assert capsys.readouterr() == ("", "")
    assert Path("a.dsd").read_text(encoding="utf-8") == LEAKY


@pytest.mark.parametrize("option", ["lattice", "externals"])
def test_the_other_inputs_of_a_search_are_kept_too(option):
    with pytest.raises(dsd.InputError, match="would overwrite an input"):
        search(**{option: "out.sarif"})


def test_a_leak_is_a_result():
    assert search() == 1
    (result,) = logged()["results"]
    assert result["ruleId"].startswith("leak.")
    assert result["message"]["text"].count("in 'm'") == 1
    assert result["locations"][0]["logicalLocations"][0]["name"] == "m"
    assert logged()["invocations"][0]["executionSuccessful"]


def test_each_run_is_a_thread_whose_carrying_steps_are_essential():
    (found,) = dsd.find_leak(dsd.load("a.dsd"), seed=1, seconds=60, pairs=300).findings
    write = Step(4, "ret := 1", (Change("ret", "1", True),), carries=True, depth=1)
    steps = (Step(3, "if (pin)", outcome="true", carries=True), Step(0, "9 steps"), write)
    left = Run((Change("pin", "1", True),), steps, leaks=("ret",))
    log = SarifLog("out.sarif", [])
    for runs in (Runs(left, Run((), (None,) * 3)), None):
        finding = replace(found._finding, exhibit=replace(found._finding.exhibit, runs=runs))
        log.add_leak("a.dsd", replace(found, _finding=finding), 2)
    log.write()
    with_runs, without = logged()["results"]
    first, second = with_runs["codeFlows"][0]["threadFlows"]
    assert [
        (line_of(s["location"]), s["location"]["message"]["text"], s["importance"])
        for s in first["locations"]
    ] == [
        (2, "the left run starts with pin = 1", "essential"),
        (3, "if (pin) (true)", "essential"),
        (3, "9 steps", "unimportant"),
        (4, "ret := 1 (ret = 1)", "essential"),
        (4, "the left run ends: finished, and shows ret = 1", "essential"),
    ]
    assert first["locations"][3]["nestingLevel"] == 1
    assert len(second["locations"]) == 2
    assert "codeFlows" not in without


@pytest.mark.parametrize("has_result", [True, False])
def test_an_interrupted_search_still_writes_the_log(has_result, monkeypatch):
    find_leak = leaks.find_leak

    def interrupted(program, **options):
        if has_result:
            result = find_leak(program, **options)
            with pytest.raises(KeyboardInterrupt):
                signal.raise_signal(signal.SIGINT)
            raise leaks.SearchInterrupt(result)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(leaks, "find_leak", interrupted)
    assert search() == 130
    assert len(logged()["results"]) == has_result
    assert not logged()["invocations"][0]["executionSuccessful"]


def test_a_search_that_cannot_start_leaves_no_earlier_log():
    check("a.dsd")
    with pytest.raises(dsd.InputError):
        search(method="absent")
    (note,) = logged()["invocations"][0]["toolExecutionNotifications"]
    assert (logged()["results"], note["level"]) == ([], "error")

import json

import pytest

from dsd_harness.playground import limits
from dsd_harness.playground.answers import answer
from dsd_harness.playground.assets import load_assets
from dsd_harness.playground.question import Question
from tests.dsd_reports.samples import explained_leak
from tests.support import BODY_LINE, ROOT, with_main
from tests.support import EXAMPLES as EXAMPLES_FOLDER

OBVIOUS_LEAK = "[] (BOT) BOT tell(xdelta: BOT, secret: TOP) : BOT { ret := secret; } []"
EXAMPLES = {each["name"]: each for each in json.loads(load_assets()["/examples.json"].body)}


def about(name, **changes):
    fields = {field: EXAMPLES[name][field] for field in ("text", "level", "rules", "lattice")}
    return Question(**fields | changes)


def test_every_example_is_offered():
    assert set(EXAMPLES) == {each.name for each in ROOT.glob("dsd_harness/playground/examples/*")}


@pytest.mark.parametrize(
    ("name", "changes", "verdict", "value"),
    [
        ("guarded_copy.dsd", {}, "accept", "9"),
        ("guarded_copy.dsd", {"lattice": "DEF"}, "accept", "7"),
        ("implicit_flow.dsd", {}, "reject", "1"),
        ("file_sync.dsd", {}, "accept", "1"),
        ("file_sync.dsd", {"lattice": "DEF"}, "accept", "111"),
        ("gcd.dsdbc", {}, "accept", "21"),
        ("cyclic_write.dsd", {}, "reject", "42"),
        ("cyclic_write.dsd", {"rules": "published"}, "accept", "42"),
        ("extended.dsd", {}, "accept", "8"),
        ("extended.dsd", {"lattice": "DEF"}, "accept", "96"),
        ("extended.dsd", {"rules": "sound"}, "reject", "8"),
        ("blank.dsd", {}, "accept", "0"),
    ],
)
def test_examples_do_what_they_say(name, changes, verdict, value):
    question = about(name, **changes)
    assert answer("check", question)["verdict"] == verdict
    assert {run["value"] for run in answer("run", question)["runs"]} == {value}


def test_the_leaky_example_is_mended_as_it_says():
    text = EXAMPLES["implicit_flow.dsd"]["text"].replace(") : BOT {", ") : TOP {")
    assert answer("check", Question(text))["verdict"] == "accept"


def test_without_a_leak_or_a_proof_the_bounds_are_given(monkeypatch):
    monkeypatch.setattr(limits, "LEAK_SEARCH_SECONDS", 0.1)
    monkeypatch.setattr(limits, "PROOF_SECONDS", 600)
    waiting = "[] (BOT) BOT wait(xdelta: BOT, n: BOT) : BOT { while (n) { skip; } } []"
    proof = answer("leak", Question(with_main("skip;", members=waiting)))["proof"]
    assert (proof["verdict"], "a loop turns over 64 times" in proof["report"]) == ("bounded", True)


def test_a_leak_is_drawn_without_what_the_other_tabs_show(monkeypatch):
    monkeypatch.setattr(limits, "LEAK_SEARCH_SECONDS", 1.0)
    found = answer("leak", Question(with_main("skip;", members=OBVIOUS_LEAK)))
    assert found["verdict"] == "leak"
    assert "'tell'" in found["report"]
    (leak,) = found["leaks"]
    drawing = json.dumps(leak["drawing"])
    assert (leak["method"], '"svg"' in drawing, "bytecode" in drawing) == ("tell", True, False)


@pytest.mark.parametrize("path", sorted(ROOT.glob("reports/findings/*.json")), ids=lambda p: p.stem)
def test_a_finding_of_any_calculus_opens(path):
    text = path.read_text(encoding="utf-8")
    stored, example = json.loads(text), answer("finding", Question(text))["example"]
    assert example["text"] == stored["case"]["program"]
    assert example["finding"]["is_dsd"] == (stored["calculus"] == "dsd")
    assert '"listing"' in json.dumps(example["finding"]["drawing"])


def test_opening_a_finding_loads_nothing_that_it_names(tmp_path):
    plugin = tmp_path / "plugin.py"
    plugin.write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    stored = explained_leak().to_json() | {"calculus": str(plugin), "case": [str(plugin)]}
    assert answer("finding", Question(json.dumps(stored)))["verdict"] == "opened"
    assert list(tmp_path.iterdir()) == [plugin]


@pytest.mark.parametrize(
    ("text", "reason"),
    [("{", "JSON"), ("[]", "no finding"), ('{"format": "dsd-finding", "version": 1}', "damaged")],
)
def test_a_bad_finding_says_why(text, reason):
    assert reason in answer("finding", Question(text))["diagnostics"][0]["message"]


def test_an_endless_loop_runs_out_of_fuel():
    runs = answer("run", Question(with_main("while (1) { skip; }")))["runs"]
    assert [(run["status"], run["line"]) for run in runs] == [("out of fuel", BODY_LINE)] * 3


def test_bytecode_without_ir():
    question = Question(with_main("pop"), level="bytecode")
    checked = answer("check", question)
    assert (checked["verdict"], checked["ir"]) == ("reject", None)
    assert [run["status"] for run in answer("run", question)["runs"]] == ["stuck", "no IR"]


def test_a_program_without_main():
    assert answer("run", Question("class C { fdelta : BOT; }"))["verdict"] == "no main"


def test_the_lattice_is_never_a_path():
    question = about("file_sync.dsd", lattice=str(EXAMPLES_FOLDER / "sue.lattice"))
    assert answer("run", question)["verdict"] == "bad lattice"


def test_long_listings_are_cut_short(monkeypatch):
    monkeypatch.setattr(limits, "MOST_OUTPUT_CHARACTERS", 10)
    assert answer("check", about("blank.dsd"))["ir"][10:].startswith("\n… cut short")

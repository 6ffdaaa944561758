"""Commands under rules other than the default ones."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import dsd_harness as dsd
from dsd_harness.cli.compiling import compile
from dsd_harness.cli.measuring import Catalogue
from dsd_harness.cli.options import CheckLevel, ListingLevel, Rules
from dsd_harness.cli.verdicts import print_verdicts
from dsd_harness.playground.opening import example_of
from tests.dsd_reports.samples import explained_leak
from tests.support import DATA, EXAMPLES, data_files, each_file, run_dsd
from tests.uninstalled import write

TWO_RULES = """
from dsd_harness import plugin
from limits import narrow, wide

def judge(accepts, number):
    if not accepts(number):
        return plugin.SKIPPED
    return plugin.HOLDS if number else plugin.violated("zero")

class Digits(plugin.Calculus):
    name = "digits"
    rules = {"sound": lambda: narrow, "wide": lambda: wide, "bare": lambda: wide}
    safe = plugin.Property("safe", "Zero is not accepted.", judge)
    generators = [plugin.Generator("digits", lambda choices, _: [choices.below(10)], [safe])]

    def mutants(self):
        return [
            plugin.Mutant("low", "Too low.", lambda: lambda n: n < 5),
            plugin.Mutant("wide.all", "Any at all.", lambda: lambda n: True, rules="wide"),
        ]

    def encode(self, case):
        return {"number": case}

    def decode(self, data):
        return data["number"]

    def exhibit(self, toolchain, case, property_name):
        return plugin.Exhibit(())

DIGITS = Digits()
"""
LIMITS = "def narrow(n):\n    return n > 4\n\ndef wide(n):\n    return n > 0\n"
DIGITS = ("--calculus", "two_rules.py", "--workers", "1")


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_calculus(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("two_rules.py", TWO_RULES)
    write("limits.py", LIMITS)


def check(path, rules):
    return print_verdicts([str(path)], CheckLevel.SOURCE, rules, False, "out.sarif")


def test_each_set_of_rules_has_its_control():
    result = run_dsd("mutants", *DIGITS, "--trials=1", "--time=50ms", "--out=run")
    assert result.returncode == 0, result.stderr
    stored = dsd.load_mutant_run("run").mutants()
    assert stored[["name", "kind", "rules", "killed"]].to_numpy().tolist() == [
        ["low", "bug", "sound", 1],
        ["wide.all", "bug", "wide", 1],
        ["control", "control", "sound", 0],
        ["control:wide", "control", "wide", 0],
    ]


def test_only_the_mutants_of_the_named_rules_run():
    result = run_dsd("mutants", *DIGITS, "--trials=1", "--time=50ms", "--rules=wide", "--json")
    rows = [(each["name"], each["control"]) for each in json.loads(result.stdout)]
    assert (result.returncode, rows) == (0, [("wide.all", False), ("control:wide", True)])


@pytest.mark.parametrize(
    ("patterns", "rules", "complaint"),
    [
        (["E1"], "extended", "matches no mutant of the extended rules"),
        ([], "published", "the published rules have no mutants"),
        ([], "extnded", "unknown rules"),
    ],
)
def test_a_choice_of_no_mutants_is_refused(patterns, rules, complaint):
    with pytest.raises(dsd.InputError, match=complaint):
        Catalogue("dsd", patterns, (), False, rules)


def test_edits_are_searched_under_the_named_rules():
    chosen = ("--edits=limits.py", "--mutant=*:wide:compar*", "--rules=wide", "--time=50ms")
    run_dsd("mutants", *DIGITS, *chosen, "--out=run")
    record = json.loads(Path("run/edits.json").read_text())
    assert record["rules"] == "wide"
    assert "killed" in {each["outcome"] for each in record["edits"]}


def test_a_campaign_records_the_rules_of_its_mutant():
    fuzz = ("fuzz", *DIGITS, "--mutant=wide.all", "--out=run", "--json")
    totals = json.loads(run_dsd(*fuzz, "--programs=100", "--seed=1").stdout)
    path = totals["findings"][0]["path"]
    assert json.loads(Path(path).read_text())["rules"] == "wide"
    assert list(dsd.load_trend(["run"])["rules"]) == ["wide"]
    assert run_dsd("replay", path, *DIGITS[:2]).returncode == 1
    assert run_dsd(*fuzz, "--resume", "--rules=wide", "--programs=200").returncode == 1


def test_another_calculus_has_no_extended_rules(capsys):
    assert check(EXAMPLES / "talc" / "figure3.tal", Rules.EXTENDED) == 2
    assert "calculus 'talc' has no extended rules" in capsys.readouterr().err


def test_sarif_describes_an_extended_premise():
    check(DATA / "extended" / "override_secret_receiver.dsd", Rules.EXTENDED)
    (rule,) = json.loads(Path("out.sarif").read_text())["runs"][0]["tool"]["driver"]["rules"]
    assert rule["id"] == "dispatch.callee-pc"
    assert rule["shortDescription"]["text"].startswith("T-DISPATCH: ")


def test_sarif_names_an_overriding_method_with_its_class():
    check(DATA / "extended" / "override.dsd", Rules.SOUND)
    (result,) = json.loads(Path("out.sarif").read_text())["runs"][0]["results"]
    assert result["locations"][0]["logicalLocations"][0]["name"] == "Loud.mark"


@each_file(data_files("extended"))
@pytest.mark.parametrize("level", ["source", "bytecode"])
def test_listings_read_back(path, level):
    program = dsd.load(path)
    again = dsd.parse(dsd.listing(program, level=level), level=level)
    assert dsd.listing(again, level="ir") == dsd.listing(program, level="ir")
    assert bool(dsd.check(again, rules="extended")) == bool(dsd.check(program, rules="extended"))


def test_the_rules_decide_the_type_of_a_temporary(capsys):
    """An external override makes the result as secret as the receiver."""
    mark = "[] (TOP) TOP mark(xdelta: BOT) : BOT"
    write(
        "p.dsdbc",
        f"""class A {{ fdelta : BOT; shown : TOP; {mark}; []
          [] (BOT) BOT m(xdelta: BOT, who: TOP) : BOT {{
            0: load this 1: load who 2: push BOT 3: call mark 4: putf shown }} [] }}
        class B extends A {{ {mark}; [] }}""",
    )
    for rules, expected in ((Rules.SOUND, "BOT"), (Rules.EXTENDED, "TOP")):
        compile("p.dsdbc", ListingLevel.IR, rules=rules)
        assert f"temp $t3 : {expected};" in capsys.readouterr().out


def test_the_playground_opens_a_finding_under_its_rules():
    assert example_of(replace(explained_leak(), rules="extended"))["rules"] == "extended"

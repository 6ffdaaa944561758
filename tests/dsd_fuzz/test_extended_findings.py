"""Findings about overriding, raised domains and summaries are small, and blame the right rule."""

import json
from dataclasses import replace

import pytest

from dsd_core.extended.toolchain import extended
from dsd_core.syntax.parser import parse_source
from dsd_engine.explaining import make_finding
from dsd_engine.finding import Finding
from dsd_engine.search import Counterexample
from dsd_engine.target import Target
from dsd_fuzz import codec
from dsd_fuzz.calculus import DSD, LOCATION
from dsd_fuzz.generators.states import stateless_case
from dsd_fuzz.outside.contract import Checker, Compiler
from dsd_fuzz.paths.showing import path_of
from dsd_oracles.experiment import Build
from tests.cases import case_of

ANIMALS = """
class Animal { fdelta : BOT; noise : BOT;
  [] (BOT) TOP speak(xdelta: BOT, n: BOT) : BOT { ret := 1; } [] }
class Dog extends Animal {
  [] (BOT) TOP speak(xdelta: BOT, m: BOT) : BOT { this := this; ret := 2; } [] }
class Puppy extends Dog {
  [] (BOT) BOT main(xdelta: BOT, pet: TOP) : BOT { this.noise := 3; ret := pet.speak(BOT, 4); } [] }
class Cat extends Animal {
  [] (BOT) TOP speak(xdelta: BOT, k: BOT) : BOT { ret := k; } [] }
"""


def animals(*pets, text=ANIMALS, method="main"):
    def state(pet):
        heap = [{"class": name, "fields": {"fdelta": "L", "noise": 0}} for name in ("Puppy", pet)]
        return {"store": {"this": "@0", "xdelta": "L", "pet": "@1", "ret": None}, "heap": heap}

    states = dict(zip(("left", "right"), map(state, pets), strict=True))
    rest = {"lattice": "L<H", "observer": "L", "bijection": [[0, 0]], "fuel": 32}
    return codec.decode({"language": "source", "program": text, "method": method} | states | rest)


def finding_of(mutant, name, case):
    target = Target(LOCATION, mutant=mutant, properties=(name,)).validated()
    finding = make_finding(target, Counterexample(name, case, ""))
    assert not [note for note in finding.exhibit.notes if "crash" in note]
    assert Finding.from_json(json.loads(json.dumps(finding.to_json()))) == finding
    return finding


def test_a_secret_receiver_comes_down_to_two_classes_and_one_override():
    case = animals("Puppy", "Cat")
    finding = finding_of("extended.drop.dispatch.callee-pc", "noninterference-source", case)
    program = codec.decode(finding.case).program
    assert (finding.blame.rule, finding.size[0]) == ("T-DISPATCH", 2)
    assert [each.name for each in program.classes] == ["C", "D"]
    assert set(program.methods) == {"test", "callee", "D.callee"}
    assert all(len(each.signature.parameters) == 1 for each in program.implementations("callee"))


def test_the_path_goes_through_the_body_that_ran():
    case = animals("Puppy", "Cat")
    runs = path_of(Build(extended(), case.program, None), case).runs
    left, right = (
        [step.outcome or step.text for step in run.steps if step and step.carries]
        for run in (runs.left, runs.right)
    )
    assert left == ["runs Dog.speak", "ret := 2", "Dog.speak returns"]
    assert right == ["runs Cat.speak", "ret := k", "Cat.speak returns"]


@pytest.mark.parametrize("method", ["main", "Dog.speak", "speak"])
@pytest.mark.parametrize("is_certified", [False, True])
def test_no_step_trips_over_overrides(method, is_certified):
    tools, program = extended(), parse_source(ANIMALS.replace("pet: TOP", "pet: BOT"))
    case = stateless_case(tools.compile(program) if is_certified else program, method)
    if is_certified:
        case.certificate = Build(tools, case.program, None).certificate
    for step in DSD.shrink_steps:
        for smaller in step(tools, case):
            DSD.size(smaller)
            DSD.why_invalid(smaller)
    standard = DSD.canonical(case)
    assert standard.method == ("D.test" if "." in method else "test")
    assert DSD.why_invalid(standard) is None
    if is_certified:
        assert Build(tools, standard.program, None).verifies(standard.certificate)
        assert {"f"} in [each.writes for each in standard.certificate.values()]


def test_an_override_with_another_signature_is_blamed_where_it_is_declared():
    text = ANIMALS.replace("pet: TOP", "pet: BOT").replace("k: BOT) : BOT", "k: BOT) : TOP")
    tools = Target(LOCATION, mutant="extended.override.any-result").toolchain
    blame = DSD.blame(tools, stateless_case(parse_source(text), "main"), "sound-steps")
    assert (blame.rule, blame.line) == ("T-METHOD", 9)


def test_an_override_that_assumes_more_is_blamed_though_nothing_calls_it():
    text = """class C { fdelta : BOT; [] (BOT) BOT m(xdelta: BOT) : BOT { skip; } [] }
        class D extends C { [xdelta ~> BOT] (BOT) BOT m(xdelta: BOT) : BOT { skip; } [] }"""
    case = stateless_case(parse_source(text), "m")
    finding = finding_of("extended.override.any-precondition", "sound-steps", case)
    assert (finding.blame.rule, finding.size[0]) == ("T-METHOD", 0)


def test_a_forged_summary_survives_shrinking():
    tools, program = extended(), parse_source(ANIMALS.replace("pet: TOP", "pet: BOT"))
    case = stateless_case(tools.compile(program), "main")
    honest = Build(tools, case.program, None).certificate
    case.certificate = {**honest, "main": replace(honest["main"], writes=frozenset())}
    finding = finding_of("extended.verifier.skip.summary.writes", "summaries-cover", case)
    assert (finding.blame.rule, finding.size[0]) == ("verifier", 3)
    assert finding.exhibit.notes == ("'test' may write f, and its summary has nothing.",)


def test_a_result_leaks_at_the_domain_that_was_passed():
    case = case_of("xdelta := TOP; ret := h;", {"h": 0}, {"h": 1}, parameters=", h: TOP")
    method = case.program.methods[case.method]
    signature = replace(method.signature, return_type="XDELTA")
    case.program = case.program.with_method(replace(method, signature=signature))
    finding = finding_of("extended.drop.xdelta.result", "noninterference-source", case)
    assert (finding.blame.rule, finding.exhibit.runs.left.leaks) == ("T-RAISEX", ("ret",))
    assert [row.place for row in finding.exhibit.comparisons[-1].rows if row.leak] == ["ret"]


def test_a_compound_condition_loses_what_does_not_matter():
    body = "if (!(!(1 || TOP ~> BOT)) && 2 > 1) { ret := h; }"
    case = case_of(body, {"h": 0}, {"h": 1}, parameters=", h: TOP")
    finding = finding_of("extended.test.true-or-shows-both", "noninterference-source", case)
    assert finding.blame.rule == "T-IFLABEL"
    assert "if (1 || TOP ~> BOT) then" in finding.case["program"]


def test_overrides_are_measured_and_counted_but_not_asked_of_the_default_rules():
    case = animals("Puppy", "Cat")
    assert DSD.dimensions(case)["overrides of a method"] == 2
    assert ("extensions run", "override") in set(DSD.features(extended(), case))
    assert ("premises that rejected", "override.none") in DSD.features(DSD.rules["sound"](), case)
    assert "fdelta.upward" not in DSD.all_features()["premises that rejected"]


def test_no_outside_tool_is_sent_an_override():
    program = parse_source(ANIMALS)
    assert (Checker(tool=None)(program), Compiler(tool=None)(program)) == ("unsupported", None)

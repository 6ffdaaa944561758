"""The machines, polymorphism, the judges, and what the generators reach."""

import pytest

from dsd_calculi.talc import properties
from dsd_calculi.talc.calculus import TALC
from dsd_engine.plugin import SeededChoices, SourceText

SOUND = TALC.rules["sound"]()
HEAD = "lattice L<H; data d: <int@L>@L; start {sp: nil}: "


def run(name, text, *, compiled=False, fuel=1000):
    return TALC.files.run(SOUND, SourceText(name, text), compiled=compiled, fuel=fuel)


def failures(text):
    return [e.premise for e in TALC.files.check(SOUND, SourceText("a.tal", text), compiled=False)]


def pair(program, left="", right=""):
    states = {"left": f"state {{ {left} }}", "right": f"state {{ {right} }}"}
    return TALC.decode({"language": "target", "program": program, "observer": "L", **states})


@pytest.mark.parametrize("compiled", [False, True])
def test_deep_recursion_finishes(compiled):
    text = """var n: low = 5000; var total: low;
    proc f<low>(x: low) { if x then { x := x + -1; f(x); total := total + 2; } }
    f(n);"""
    assert "total = 10000" in run("a.imp", text, compiled=compiled, fuel=10**6).text


@pytest.mark.parametrize("compiled", [False, True])
def test_aliased_arguments_share_one_variable(compiled):
    text = "var a: low = 1; proc f<low>(x: low, y: low) { x := x + 1; y := y + x; } f(a, a);"
    assert "a = 4" in run("a.imp", text, compiled=compiled).text


@pytest.mark.parametrize("compiled", [False, True])
def test_endless_recursion_is_out_of_fuel(compiled):
    assert run("a.imp", "proc f<low>() { f(); } f();", compiled=compiled).status == "out of fuel"


def test_a_very_long_sum_is_checked_compiled_and_run():
    text = f"var a: low; a := {' + '.join(['1'] * 3000)};"
    assert "a = 3000" in run("a.imp", text).text
    assert "v_a = 3000" in run("a.imp", text, compiled=True).text


@pytest.mark.parametrize(
    ("code", "premise", "why"),
    [
        ("jmp d;", "jmp.code", "d is not code"),
        ("mov r1, d; ld r1, r1(1); halt [int@L];", "ld.field", "no field 1"),
        ("sld r1, sp(0); halt [int@L];", "sld.slot", "only 0 slot(s)"),
        ("mov r1, d; add r1, r1, 1; halt [int@L];", "add.integers", "not an integer"),
        ("halt [int@L];", "value.register", "r1 holds nothing"),
    ],
)
def test_code_that_gets_stuck_is_rejected(code, premise, why):
    report = run("a.tal", HEAD + code)
    assert (report.status, failures(HEAD + code)) == ("stuck", [premise])
    assert why in report.text


def test_code_types_are_equal_up_to_the_names_of_binders():
    text = HEAD + "mov r1, f; halt [code[$t] {sp: $t}@L]; code f[$s] {sp: $s}: jmp f[$s];"
    assert failures(text) == []


def test_instantiation_captures_no_variable():
    # f[$b] waits for a second stack, and must not mistake its own $b for the caller's.
    text = """jmp g[nil];
    code f[$a, $b] {sp: $a}: jmp f[$a, $b];
    code g[$b] {sp: $b}: jmp f[$b, int@L :: nil];"""
    assert failures(HEAD + text) == []


def test_an_integer_takes_the_level_that_it_is_given():
    assert failures(HEAD + "mov r1, 0@H; halt [int@H];") == []
    assert failures(HEAD + "mov r1, 0; halt [int@H];") == ["halt.result"]


def test_a_pair_that_does_not_finish_is_no_pass():
    case = pair(HEAD + "jmp l; code l {sp: nil}: jmp l;")
    assert properties.TARGET_NONINTERFERENCE.judge(SOUND, case).status == "inconclusive"


def test_tuples_are_compared_field_by_field():
    program = "lattice L<H; data d: <int@L, int@H>@L; start {sp: nil}: mov r1, 0; halt [int@L];"
    assert TALC.why_invalid(pair(program, "d = 0, 1;", "d = 0, 2;")) is None
    assert "d(0)" in TALC.why_invalid(pair(program, "d = 1, 0;", "d = 2, 0;"))


def test_the_generators_reach_every_feature():
    reached = set()
    for generator in TALC.generators:
        for index in range(80):
            case = next(iter(generator.generate(SeededChoices(1, index), SOUND)))
            reached.update(TALC.features(SOUND, case))
    assert reached == {(g, name) for g, names in TALC.all_features().items() for name in names}

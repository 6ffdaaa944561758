"""The steps that are marked are those through which the secret goes, and no others."""

import pytest

import dsd_harness as dsd
from dsd_core.runtime.outcome import Watcher
from dsd_core.runtime.state import show_value
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import SeededChoices
from dsd_fuzz.generators.bytecode import any_bytecode_cases
from dsd_fuzz.generators.programs import well_formed_cases
from dsd_fuzz.paths.carrying import cells_of
from dsd_fuzz.paths.showing import path_of, place_of
from dsd_oracles.experiment import experiment
from dsd_oracles.reference import ReferenceRun

TEMPLATE = """class C {{ fdelta : BOT; v : TOP;
  [] (TOP) BOT relay(xdelta: BOT, s: TOP, n: TOP) : TOP {{ n := 0; ret := s; }} []
  [] (BOT) BOT test(xdelta: BOT, h: TOP, k: TOP, n: BOT) : BOT {{ var t : TOP; var p : TOP;
{}
  }} [] }}"""


def leak_in(body, level="source"):
    program = dsd.parse(TEMPLATE.format(body) if level == "source" else body, level=level)
    (leak,) = dsd.find_leak(program, seconds=600, seed=1, pairs=2000, method="test").findings
    return leak._finding


def marked(finding):
    runs = finding.exhibit.runs
    steps = [s for pair in zip(runs.left.steps, runs.right.steps, strict=True) for s in pair if s]
    return list(dict.fromkeys(step.text for step in steps if step.carries))


@pytest.mark.parametrize(
    ("body", "path"),
    [
        ("t := h; k := k + h; n := 1; ret := t;", ["t := h", "ret := t"]),
        ("t := k; t := h; ret := t;", ["t := h", "ret := t"]),
        ("t := 0; if (h) { t := 1; k := 1; } n := 2; ret := t;", ["if (h)", "t := 1", "ret := t"]),
        ("this.v := h; p := this; ret := p.v;", ["this.v := h", "ret := p.v"]),
        ("p := new C(BOT, h); ret := p.v;", ["p := new C(BOT, h)", "ret := p.v"]),
        (
            "t := this.relay(BOT, h, k); ret := t;",
            ["t := this.relay(BOT, h, k)", "ret := s", "ret := t"],
        ),
        ("ret := 0; while (h > 0) { h := 0; ret := 1; }", ["while (h > 0)", "ret := 1"]),
    ],
)
def test_the_path(body, path):
    finding = leak_in(body)
    assert marked(finding) == path
    assert [each.place for each in finding.exhibit.runs.left.start if each.carries] == ["h"]
    assert finding.exhibit.runs.left.leaks == ("ret",)


def test_a_value_on_the_stack_stays_secret_when_its_variable_does_not():
    code = "load h\npush 0\nstore h\nstore ret"
    text = (
        f"class C {{ fdelta: BOT; [] (BOT) BOT test(xdelta: BOT, h: TOP): BOT {{\n{code}\n}} [] }}"
    )
    finding = leak_in(text, "bytecode")
    assert "3: store ret" in marked(finding)
    assert [each.place for each in finding.exhibit.runs.left.start if each.carries] == ["h"]


def test_the_run_shrinks_though_its_numbers_grow():
    finding = leak_in("while (n < 300) { n := n + 1; } ret := h;")
    assert [step.text for step in finding.exhibit.runs.left.steps] == [
        "while (n < 300)",
        "ret := h",
    ]


def test_a_long_run_is_abridged_and_keeps_its_path():
    finding = leak_in("n := 0; t := h; while (n < 100) { n := n + 1; } ret := t;")
    left = finding.exhibit.runs.left
    assert len(left.steps) < 45
    assert marked(finding) == ["t := h", "ret := t"]
    assert list(left.states())[-1]["n"].value == "100"


@pytest.mark.parametrize("generate", [well_formed_cases, any_bytecode_cases])
def test_the_changes_add_up_to_the_end_and_so_does_the_reference(generate):
    toolchain, finished = Toolchain(), 0
    for index in range(120):
        for case in generate(SeededChoices(1, index), toolchain):
            trial = experiment(toolchain, case)
            build, end = trial.build, trial.runs("bytecode")[0]
            reference = ReferenceRun(build.program, build.externals, case, Watcher())
            if end.state is not None:
                finished += 1
                assert reference.run(case.left, 20 * case.fuel).state.same_as(end.state)
                *_, last = path_of(build, case).runs.left.states()
                assert {place: each.value for place, each in last.items()} == {
                    place_of(cell): value if isinstance(value, str) else show_value(value)
                    for cell, value in cells_of(end.state)
                }
    assert finished > 50


def test_the_terminal_text_fits_and_ends_with_the_verdict():
    name = "a_very_long_name_" * 2 + "indeed"
    finding = leak_in(
        f"var {name} : TOP; {name} := h + h + h + h; ret := {name}; // {'word ' * 30}"
    )
    lines = finding.to_text().split("\n")
    assert max(map(len, lines)) <= 80
    assert any(line.startswith(">   4 | ") for line in lines)
    assert "noninterference is violated:" in lines[-4:]
    assert not any(line.startswith(("  k ", "  this ", "  xdelta ")) for line in lines)

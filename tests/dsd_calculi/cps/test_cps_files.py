"""The examples and hand-made programs, through the parser, checkers, translation and machines."""

import pytest

from dsd_calculi.cps.calculus import CPS
from dsd_calculi.cps.case import Case
from dsd_calculi.cps.files import read
from dsd_calculi.cps.observation import differences, view
from dsd_calculi.cps.properties import run
from dsd_calculi.cps.toolchain import Toolchain
from dsd_engine.plugin import InputError, SourceText
from tests.support import EXAMPLES, run_dsd

SOUND = Toolchain()
HEADER = (
    "input h : int@H = 1; cell a : int@L = 0; cell b : int@H = 0; input p : ref(int@L)@H = a;"
    " result int@H;\n"
)


def example(name):
    return SourceText(name, (EXAMPLES / "cps" / name).read_text(encoding="utf-8"))


def premises(file, *, compiled=False):
    return [error.premise for error in CPS.files.check(SOUND, file, compiled=compiled)]


def report(file, *, compiled=False, fuel=100_000):
    return CPS.files.run(SOUND, file, compiled=compiled, fuel=fuel)


@pytest.mark.parametrize(
    ("name", "failing", "leaked"),
    [
        ("figure1_a.lam", set(), []),
        ("figure1_b.cps", {"TE6.pc"}, []),
        ("figure1_c.cps", {"TE7.order"}, ["b"]),
        ("figure1_d.cps", set(), []),
        ("figure1_e.cps", {"TE5.pc", "TE6.pc"}, ["b"]),
    ],
)
def test_figure_1(name, failing, leaked):
    assert set(premises(example(name))) == set(premises(example(name), compiled=True)) == failing
    program = read(example(name))
    states = [program.initial_values | {"x": secret} for secret in (0, 1)]
    outcomes = [run(SOUND, program, state, monitored=False) for state in states]
    assert (
        differences(*[view(program, each, program.lattice.bottom) for each in outcomes]) == leaked
    )


def test_figure_4_ends_with_the_labels_that_the_paper_gives():
    assert report(example("figure1_d.cps")).text == "()@L\na = 1@H\nb = 3@L"


def test_the_machine_stops_a_public_write_under_a_secret_pc():
    stopped = report(example("figure1_b.cps"))
    assert stopped.status == "stuck"
    assert stopped.text == "E3 refuses to put H data in a cell for L (line 9, column 3)"


def test_compiled_text_is_accepted_and_ends_as_its_source_does():
    source = example("payroll.lam")
    target = SourceText("payroll.cps", CPS.files.compile(SOUND, source))
    assert premises(source) == premises(target) == []
    expected = "5@Public\ntotal = 2180@Board\nrounds = 5@Public"
    assert report(source).text == report(target).text == expected


CODE = "cont[{}] f(x: int@{}, k: lin(int@H)) {{ lgoto k 0 }}"
REJECTED_TARGET = {
    "TE2.value": "let r = ref[int@L] h in lgoto halt 0",
    "TE2.content": "if0 h then { let r = ref[int@L]@H 0 in lgoto halt 0 } else { lgoto halt 0 }",
    "TE2.reference": "if0 h then { let r = ref[int@H]@L 0 in lgoto halt 0 } else { lgoto halt 0 }",
    "TE3.value": "set a := h in lgoto halt 0",
    "TE3.pc": "if0 h then { set a := 1 in lgoto halt 0 } else { lgoto halt 0 }",
    "TE3.reference": "set p := 1 in lgoto halt 0",
    "TE3.shape": "set h := 1 in lgoto halt 0",
    "TE5.order": "letlin k = lin[L](x: int) { lgoto halt 0 } in letlin j = halt in lgoto j 0",
    "TE6.label": f"goto {CODE.format('L', 'L')}@H 0 halt",
    "TE6.argument": f"goto {CODE.format('L', 'L')} h halt",
    "TE6.stamp": f"if0 h then {{ goto {CODE.format('H', 'L')} 0 halt }} else {{ lgoto halt 0 }}",
    "TE6.linear": "goto cont[L] f(x: int, k: lin(int@L)) { lgoto k 0 } 0 halt",
    "TE7.order": "goto cont[L] f(x: int, k: lin(int@H)) { lgoto halt 0 } 0 halt",
    "TE7.initial": "lgoto lin[L](x: int) { lgoto halt 0 } 0",
}
REJECTED_SOURCE = {
    "fun.body": "fun[L] f(x: int): int { h }; 0",
    "call.argument": "fun[L] f(x: int): int { x }(h)",
    "call.effect": "fun[L] f(x: int@H): int { 0 }@H(0)",
    "call.result": "fun[H] f(x: int@H): int@L { f(x) }; 0",
    "ref.value": "ref[int@L](h); 0",
    "assign.value": "if0 h then { a } else { a }; a := h",
    "assign.reference": "p := 1",
    "program.result": "a",
    "if.shape": "if0 0 then { a } else { b }",
}


@pytest.mark.parametrize(
    ("name", "premise", "body"),
    [("t.cps", *each) for each in REJECTED_TARGET.items()]
    + [("t.lam", *each) for each in REJECTED_SOURCE.items()],
)
def test_a_rejection_names_its_premise_and_line(name, premise, body):
    (error,) = CPS.files.check(SOUND, SourceText(name, HEADER + body), compiled=False)
    assert (error.premise, error.place.line) == (premise, 2)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("t.lam", "1 + y", "1:5: error: 'y' is not defined"),
        ("t.lam", "1@M", "1:3: error: the lattice has no label 'M'"),
        ("t.lam", "lattice A<B, A<C; 0", "1:1: error: B and C have no join"),
        ("t.lam", "let goto = 1 in 2", "1:1: error: 'goto' is a reserved word"),
        ("t.lam", "input x : int = 0; cell x : int = 0; x", "1:25: error: 'x' is declared twice"),
        ("t.lam", "input x : ref(int) = 3; 0", "1:7: error: 'x' must start as the name of"),
        ("t.lam", "let x = in", "1:9: error: unexpected 'in'"),
        ("t.lam", "1(2)", "1:1: error: expected code"),
        ("t.cps", "lgoto halt halt", "1:12: error: 'halt' is linear"),
        ("t.cps", "let x = 1 in lgoto x 0", "1:20: error: 'x' is not a linear continuation"),
        ("t.cps", "lgoto halt", "unexpected end of the file"),
    ],
)
def test_malformed_text_is_refused_with_its_place(name, text, message):
    with pytest.raises(InputError) as caught:
        CPS.files.compile(SOUND, SourceText(name, text))
    assert message in str(caught.value)


@pytest.mark.parametrize("compiled", [False, True])
def test_deep_recursion_finishes_or_runs_out_of_fuel(compiled):
    text = "fun[L] sum(n: int): int { if0 n then { 0 } else { n + sum(n - 1) } }(3000)"
    assert report(SourceText("t.lam", text), compiled=compiled).text == "4501500@L"
    assert report(SourceText("t.lam", text), compiled=compiled, fuel=3000).status == "out of fuel"


def test_deep_nesting_is_checked_compiled_and_run():
    file = SourceText("t.lam", "+".join(["1"] * 1500))
    assert premises(file, compiled=True) == []
    assert CPS.files.compile(SOUND, file).count("letlin") == 2 * 1499
    assert report(file).text == "1500@L"


def test_ill_typed_source_gets_stuck():
    assert report(SourceText("t.lam", "!3")).text == "3 is not a reference (line 1, column 1)"


def test_states_that_differ_visibly_are_no_case():
    program = read(example("figure1_d.cps"))
    left, low = program.initial_values, program.lattice.bottom
    assert CPS.why_invalid(Case(program, low, left, left | {"x": 1})) is None
    assert "differ in 'b'" in CPS.why_invalid(Case(program, low, left, left | {"b": 1}))


def test_the_command_takes_both_suffixes():
    folder = EXAMPLES / "cps"
    checked = run_dsd("check", folder / "figure1_a.lam", folder / "figure1_c.cps")
    assert checked.returncode == 1
    assert "figure1_c.cps:16:9: error: only the innermost" in checked.stdout + checked.stderr

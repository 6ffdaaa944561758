"""The checkers, the compiler and the two ways to run, on cases that the paper has no example of."""

import pytest

from dsd_calculi.stackasm.files import read, text_of
from dsd_calculi.stackasm.toolchain import Toolchain
from dsd_engine.plugin import SourceText

SOUND = Toolchain()
ZEROS = {"x": 0, "y": 0}


def source(text):
    return read(SourceText("a.while", f"low x; high y;\n{text}"))


def target(text):
    return read(SourceText("a.stack", f"low x; high y;\n{text}"))


@pytest.mark.parametrize(
    ("text", "column", "premise"),
    [
        ("proc main() { x := 1 + y; }", 15, "Assign: e : Γ(x)"),
        ("proc main() { while y { x := 1; } }", 25, "Assign: Γ(x) = τ"),
        ("proc main() { f(1); } proc f(y) { x := 1; }", 35, "Assign: Γ(x) = τ"),
        ("proc main() { f(y); } proc f(x) { }", 15, "App: e : τ"),
        ("proc main() { f(1, 1); } proc f(x, y) { }", 15, "App: Γ(x) = τ"),
        ("proc main() { if y { f(1); } } proc f(x) { }", 22, "App: f(e) : τ cmd"),
        ("proc main() { f(); } proc f() { f(); }", 33, "App: P : τ cmd"),
    ],
)
def test_rejected_source_names_the_place_and_the_premise(text, column, premise):
    (error,) = SOUND.check(source(text))
    assert (error.place, error.premise) == ((2, column), premise)


@pytest.mark.parametrize(
    ("text", "premise"),
    [
        ("proc main { prim 1; prim +; return; }", "the stack type has the operands"),
        ("proc main { prim 1; goto 1; }", "the stack type is bounded"),
        ("proc main { load y; call main; return; }", "the stack type is bounded"),
        ("proc main { load y; if 4 region {} junction 4; goto 4; return; }", "SOAP"),
        ("proc main { load x; if 5 region {3, 4} junction 5; load x; if 5 region {1} junction 5;"
         " return; }", "RIP"),
        ("proc main { load y; if 4; call f; return; } proc f { prim 1; store x; return; }",
         "store: k ≤ Γ(x)"),
    ],
)  # fmt: skip
def test_rejected_code_names_the_premise(text, premise):
    assert [each.premise for each in SOUND.check(target(text))] == [premise]


@pytest.mark.parametrize(
    "text",
    [
        # One procedure, typed apart for a high operand and for a low one.
        "proc main { load y; call f; store y; load x; call f; store x; return; }proc f { return; }",
        "proc main { call f; prim 1; store x; return; } proc f { load y; if 4; return; return; }",
        "proc main { call f; return; } proc f { load y; if 5; call f; call f; return; }",
        "proc main { load y; if 4; prim 1; prim 2; store x; return; }",
    ],
)
def test_accepted_code(text):
    assert SOUND.check(target(text)) == []


def test_compiled_code_is_laid_out_as_in_figure_5():
    program = source("proc main() { while x { f(1, 2); } } proc f(x, y) { if y { x := 3; } }")
    expected = target(
        "proc main { goto 5; prim 1; prim 2; call f; load x; if 2; return; }"
        "proc f { store y; store x; load y; if 6; goto 8; prim 3; store x; return; }"
    )
    assert SOUND.compile(program).procedures == expected.procedures


def test_an_error_in_compiled_code_points_at_its_source():
    (error,) = SOUND.check(SOUND.compile(source("proc main() { x := y; }")))
    assert error.place == (2, 15)


def test_deep_recursion_finishes_or_runs_out_of_fuel():
    program = source("proc main() { f(20000); } proc f(x) { if x { f(x - 1); y := y + 1; } }")
    for each in (program, SOUND.compile(program)):
        assert SOUND.run(each, ZEROS, 20_001).memory == {"x": 0, "y": 20_000}
        assert SOUND.run(each, ZEROS, 20_000).status == "out of fuel"


def test_a_long_expression_is_checked_compiled_printed_and_run():
    program = source("proc main() { x := " + "1 + (" * 1500 + "1" + ")" * 1500 + "; }")
    for each in (program, SOUND.compile(program)):
        assert SOUND.check(each) == []
        assert text_of(each).count("+") == 1500
        assert SOUND.run(each, ZEROS, 0).memory["x"] == 1501


def test_an_empty_stack_is_stuck():
    outcome = SOUND.run(target("proc main { store x; return; }"), ZEROS, 10)
    assert (outcome.status, outcome.reason) == ("stuck", "the operand stack is empty at main.1")


def test_values_wrap_at_64_bits():
    program = source("proc main() { x := 4294967296 * 2147483648; }")
    assert SOUND.run(program, ZEROS, 0).memory["x"] == -(2**63)

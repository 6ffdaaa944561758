"""Every way in which a run can end, at all three levels."""

import pytest

import dsd_harness as dsd
from dsd_core.runtime import outcome
from tests.support import BODY_LINE, LEVELS, with_main

EXTERNAL = "[] (BOT) BOT outside(xdelta: BOT) : BOT; []"
COUNT_DOWN = (
    "[] (BOT) BOT down(xdelta: BOT, n: BOT) : BOT {"
    " if (n) { ret := this.down(BOT, n - 1); ret := ret + 1; } else { ret := 0; } } []"
)
every_level = pytest.mark.parametrize("level", LEVELS)


def descend(depth, **options):
    body = f"p := new Empty(BOT); ret := p.down(BOT, {depth});"
    return dsd.run(dsd.parse(with_main(body, members=COUNT_DOWN)), **options)


@every_level
@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("ret := p.v;", outcome.NULL_ACCESS),
        ("p.v := 1;", outcome.NULL_ACCESS),
        ("ret := p.main(BOT);", outcome.NULL_ACCESS),
        ("p := 1; ret := p.v;", outcome.NOT_A_REFERENCE),
        ("p := TOP; p.v := 1;", outcome.NOT_A_REFERENCE),
        ("p := 1; ret := p.main(BOT);", outcome.NOT_A_REFERENCE),
        ("p := new Empty(BOT); ret := p.v;", outcome.MISSING_FIELD),
        ("p := new Empty(BOT); p.v := 1;", outcome.MISSING_FIELD),
        ("ret := TOP + 1;", outcome.WRONG_OPERAND),
        ("ret := null < 1;", outcome.WRONG_OPERAND),
        ("ret := 1 ~> TOP;", outcome.WRONG_OPERAND),
        ("ret := TOP \\/ 1;", outcome.WRONG_OPERAND),
        ("if (null) { skip; }", outcome.WRONG_OPERAND),
        ("while (TOP) { skip; }", outcome.WRONG_OPERAND),
        ("ret := 1 / 0;", outcome.DIVISION_BY_ZERO),
        ("ret := 0 && 1 % 0;", outcome.DIVISION_BY_ZERO),
        ("p := new Empty(0);", outcome.NOT_A_DOMAIN),
        ("p := new Empty(BOT); ret := p.main(0);", outcome.NOT_A_DOMAIN),
        ("p := new Empty(BOT); ret := p.outside(BOT);", outcome.NO_IMPLEMENTATION),
    ],
)
def test_stuck(body, reason, level):
    result = dsd.run(dsd.parse(with_main(body, members=EXTERNAL)), level=level)
    assert (result.status, result.reason, result.place.line) == ("stuck", reason, BODY_LINE)


@pytest.mark.parametrize(
    "instruction",
    ["pop", "prim +", "store n", "getf v", "putf v", "new Cell", "call main", "bnz 0"],
)
def test_stack_underflow(instruction):
    result = dsd.run(dsd.parse(with_main(instruction), level="bytecode"))
    assert (result.status, result.reason) == ("stuck", outcome.STACK_UNDERFLOW)


def test_pop_discards_a_stuck_expression_only_in_the_ir():
    program = dsd.parse(with_main("push 1 push 0 prim / pop"), level="bytecode")
    assert [dsd.run(program, level=level).status for level in LEVELS[1:]] == ["stuck", "finished"]


@every_level
def test_an_endless_loop_runs_out_of_fuel(level):
    result = dsd.run(dsd.parse(with_main("while (1) { }")), level=level, fuel=100)
    assert (result.status, result.place.line) == ("out of fuel", BODY_LINE)


@every_level
def test_each_call_costs_one_unit(level):
    statuses = [descend(9, level=level, fuel=fuel).status for fuel in (9, 10)]
    assert statuses == ["out of fuel", "finished"]


@every_level
def test_deep_recursion_finishes(level):
    assert descend(60_000, level=level).value == 60_000


@every_level
def test_endless_recursion_is_a_result(level, monkeypatch):
    monkeypatch.setattr(f"dsd_core.{level}.interpreter.MAX_CALL_DEPTH", 5000)
    result = descend(-1, level=level)
    assert (result.status, result.reason) == ("out of fuel", outcome.TOO_DEEP)

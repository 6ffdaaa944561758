"""The kit edits cases by their annotations. What no text could say must then be refused."""

from dataclasses import replace

import pytest

from dsd_calculi.cps import syntax as cps
from dsd_calculi.cps.calculus import CPS
from dsd_calculi.stackasm.calculus import STACKASM
from dsd_calculi.talc.calculus import TALC
from dsd_calculi.talc.target import syntax as t
from dsd_engine.plugin import put, spots

ASSEMBLY = """lattice L<H;
start {r1: int@L, r2: int@H, sp: nil}: mov r1, 0; jmp l[nil];
code l[$s] {sp: $s}: mov r1, l[$s]; halt [int@L];
"""
TALC_CASE = {"language": "target", "program": ASSEMBLY, "observer": "L", "left": "", "right": ""}
MISPLACED = (t.Jump(t.PostdominatorVariable("$s")),)
CODE = "result int@L; let x = 1 + 2 in lgoto halt x"
CPS_CASE = {"language": "target", "program": CODE, "observer": "L", "right": {}}


@pytest.mark.parametrize(
    ("calculus", "data", "field", "change", "complaint"),
    [
        (TALC, TALC_CASE, "body", lambda body: body[:-1], "ends"),
        (TALC, TALC_CASE, "body", lambda body: body + body, "ends"),
        (TALC, TALC_CASE, "registers", lambda held: held[::-1], "in order"),
        (TALC, TALC_CASE, "start", lambda start: replace(start, level="H"), "comes first"),
        (TALC, TALC_CASE, "shape", lambda shape: replace(shape, binders=("$s",)), "comes first"),
        (TALC, TALC_CASE, "blocks", lambda b: (replace(b[0], body=MISPLACED),), "misplaced"),
        (CPS, CPS_CASE, "language", lambda _: "source", "grammar"),
        (CPS, CPS_CASE, "body", lambda let: let.bound, "grammar"),
        (CPS, CPS_CASE, "argument", lambda x: cps.Binary("+", x, x), "grammar"),
    ],
)
def test_a_tree_outside_the_grammar_is_no_case(calculus, data, field, change, complaint):
    case = calculus.decode(data)
    assert calculus.why_invalid(case) is None
    spot = next(each for each in spots(case) if each.key == field)
    assert complaint in calculus.why_invalid(put(spot, change(spot.value)))


def test_fuel_is_not_shrunk():
    data = {"language": "source", "program": "low l; proc main() { l := 2; }", "fuel": 40}
    case = STACKASM.decode(data | {"left": {"l": 3}, "right": {"l": 3}})
    assert {each.fuel for step in STACKASM.shrink_steps for each in step(None, case)} == {40}

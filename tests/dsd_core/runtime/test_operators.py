import pytest

import dsd_harness as dsd
from tests.support import LEVELS, with_main

MAX, MIN = 2**63 - 1, -(2**63)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        (f"{MAX} + 1", MIN),
        (f"{MIN} - 1", MAX),
        (f"{MAX} * {MAX}", 1),
        ("4294967296 * 4294967296", 0),
        (f"-({MIN})", MIN),
        (f"{MIN} / -1", MIN),
        (f"{MIN} % -1", 0),
        (f"{MAX} / 3", 3074457345618258602),
        ("-7 / 2", -3),
        ("7 / -2", -3),
        ("-7 % 2", -1),
        ("7 % -2", 1),
        ("2 && -3", 1),
        ("0 || 5", 1),
        ("!5", 0),
        ("1 || 0 && 0", 1),
        ("10 - 3 - 2 * 2", 3),
        ("3 > 2 > 1", 0),
        ("(1 <= 1) + (1 >= 2) + (1 < 2)", 2),
        ("null == 0", 0),
        ("null == null", 1),
        ("BOT != 0", 1),
        ("TOP ~> BOT", 0),
        ("TOP ~> BOT \\/ TOP", 1),
        ("xdelta == BOT", 1),
    ],
)
def test_value_at_every_level(expression, value):
    program = dsd.parse(with_main(f"ret := {expression};"))
    assert [str(dsd.run(program, level=level)) for level in LEVELS] == [str(value)] * 3


def test_references_are_compared_by_identity():
    body = "p := new Empty(BOT); n := new Empty(BOT); ret := (p == p) * 10 + (p == n);"
    assert [dsd.run(dsd.parse(with_main(body)), level=level).value for level in LEVELS] == [10] * 3

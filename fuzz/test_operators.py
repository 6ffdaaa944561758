"""The interpreters share their operators, so only an outside reference can see a bug in one."""

import operator
from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from dsd_core.runtime.operators import OPERATORS

EDGES = [0, 1, -1, 2, -2, 2**63 - 1, -(2**63), 2**32, 2**62]
numbers = st.sampled_from(EDGES) | st.integers(-9, 9) | st.integers(-(2**63), 2**63 - 1)

MACHINE = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "<": operator.lt, "<=": operator.le,
    ">": operator.gt, ">=": operator.ge, "==": operator.eq, "!=": operator.ne,
    "&&": np.logical_and, "||": np.logical_or,
}  # fmt: skip


@given(numbers, numbers)
def test_operators_agree_with_machine_integers(left, right):
    for name, reference in MACHINE.items():
        expected = reference(np.array([left], np.int64), np.array([right], np.int64))
        assert OPERATORS[name](left, right) == int(expected[0]), name


@given(numbers, numbers.filter(bool))
def test_division_rounds_toward_zero(left, right):
    quotient = int(Fraction(left, right))
    assert OPERATORS["/"](left, right) == (quotient if quotient < 2**63 else -(2**63))
    assert OPERATORS["%"](left, right) == left - quotient * right

"""The primitive operators: signed 64-bit integers, and the order and join of domains."""

import operator
from collections.abc import Callable

from dsd_base.lattice import Domain
from dsd_core.runtime.outcome import DIVISION_BY_ZERO, WRONG_OPERAND, StuckError
from dsd_core.runtime.state import Value

Operator = Callable[[Value, Value], Value]

_HALF = 2**63
_MASK = 2**64 - 1


def wrap(number: int) -> int:
    return ((number + _HALF) & _MASK) - _HALF


def _arithmetic(compute: Callable[[int, int], int]) -> Operator:
    def apply(left: Value, right: Value) -> Value:
        if type(left) is int and type(right) is int:
            result = compute(left, right)
            return result if -_HALF <= result < _HALF else wrap(result)
        raise StuckError(WRONG_OPERAND)

    return apply


def _test(compute: Callable[[int, int], object]) -> Operator:
    def apply(left: Value, right: Value) -> Value:
        if type(left) is int and type(right) is int:
            return 1 if compute(left, right) else 0
        raise StuckError(WRONG_OPERAND)

    return apply


def _quotient(left: int, right: int) -> int:
    if right == 0:
        raise StuckError(DIVISION_BY_ZERO)
    size = abs(left) // abs(right)
    return size if (left < 0) == (right < 0) else -size


def _flows(left: Value, right: Value) -> Value:
    if type(left) is Domain and type(right) is Domain:
        return 1 if left.flows_to(right) else 0
    raise StuckError(WRONG_OPERAND)


def _join(left: Value, right: Value) -> Value:
    if type(left) is Domain and type(right) is Domain:
        return left.join(right)
    raise StuckError(WRONG_OPERAND)


OPERATORS: dict[str, Operator] = {
    "+": _arithmetic(operator.add),
    "-": _arithmetic(operator.sub),
    "*": _arithmetic(operator.mul),
    "/": _arithmetic(_quotient),
    "%": _arithmetic(lambda left, right: left - right * _quotient(left, right)),
    "<": _test(operator.lt),
    "<=": _test(operator.le),
    ">": _test(operator.gt),
    ">=": _test(operator.ge),
    "&&": _test(lambda left, right: left and right),
    "||": _test(lambda left, right: left or right),
    "==": lambda left, right: 1 if left == right else 0,
    "!=": lambda left, right: 1 if left != right else 0,
    "~>": _flows,
    "\\/": _join,
}

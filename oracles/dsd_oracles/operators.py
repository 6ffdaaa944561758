"""The operators by their definition, as a check on the table that all interpreters share."""

from dsd_base.lattice import Domain
from dsd_core.runtime.outcome import DIVISION_BY_ZERO, WRONG_OPERAND, StuckError
from dsd_core.runtime.state import Value


def operate(operator: str, left: Value, right: Value) -> Value:
    """Raises StuckError."""
    if operator in ("==", "!="):
        return int((type(left) is type(right) and left == right) == (operator == "=="))
    if operator in ("~>", "\\/"):
        if type(left) is not Domain or type(right) is not Domain:
            raise StuckError(WRONG_OPERAND)
        return int(left.join(right) is right) if operator == "~>" else left.join(right)
    if type(left) is not int or type(right) is not int:
        raise StuckError(WRONG_OPERAND)
    return (_exactly(operator, left, right) + 2**63) % 2**64 - 2**63


def _exactly(operator: str, left: int, right: int) -> int:
    if operator in ("/", "%"):
        if right == 0:
            raise StuckError(DIVISION_BY_ZERO)
        quotient, remainder = divmod(left, right)
        if remainder and quotient < 0:
            # Python rounds down, and DSD toward zero.
            quotient, remainder = quotient + 1, remainder - right
        return quotient if operator == "/" else remainder
    if operator in ("&&", "||"):
        return (left != 0) + (right != 0) > (operator == "&&")
    if operator in ("+", "-", "*"):
        return {"+": left + right, "-": left - right, "*": left * right}[operator]
    order = "<" if left < right else ">" if left > right else "="
    return order in operator

"""The ways in which a condition can be true, or false. They only say which states to try."""

from collections.abc import Callable

from dsd_core.labels.label import Flow, Label
from dsd_core.syntax import tree

# Beyond this many, states are tried as if the condition said nothing.
_MOST_WAYS = 16
_UNKNOWN: list[list[Flow]] = [[]]


def ways_to(
    condition: tree.Expression, outcome: bool, domain: Callable[[tree.Expression], Label]
) -> list[list[Flow]]:
    """Each way is the flows that hold in it. `domain` says which places an operand joins."""
    if type(condition) is not tree.Binary:
        return _UNKNOWN
    operator, left, right = condition.operator, condition.left, condition.right

    def below(low: tree.Expression, high: tree.Expression) -> list[Flow]:
        room = domain(high)
        return [(atom, room) for atom in domain(low)]

    if operator == "~>" and outcome:
        return [below(left, right)]
    if operator in ("&&", "||"):
        ones, others = ways_to(left, outcome, domain), ways_to(right, outcome, domain)
        if len(ones) * len(others) > _MOST_WAYS:
            return _UNKNOWN
        if outcome == (operator == "||"):
            return ones if ones == others else ones + others
        return [one + other for one in ones for other in others]
    if operator in ("==", "!="):
        is_equal = outcome == (operator == "==")
        for test, other in ((left, right), (right, left)):
            if other in (tree.Constant(0), tree.Constant(1)):
                return ways_to(test, is_equal == (other == tree.Constant(1)), domain)
        if is_equal and _is_domain(left) and _is_domain(right):
            return [below(left, right) + below(right, left)]
    return _UNKNOWN


def _is_domain(expression: tree.Expression) -> bool:
    if type(expression) is tree.Binary:
        return expression.operator == "\\/"
    if type(expression) is tree.Constant:
        return isinstance(expression.value, str)
    return expression.name == ("xdelta" if type(expression) is tree.Variable else "fdelta")

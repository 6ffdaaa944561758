"""What each outcome of a condition shows, with flow tests under `&&`, `||`, `!`, `==` and `!=`."""

from itertools import islice

from dsd_core.labels.entailment import Entailment, FlowTable
from dsd_core.labels.label import Atom, Flow, Label, sorted_flows
from dsd_core.limits import MAX_JOINED_FLOWS
from dsd_core.rules.substitution import as_label
from dsd_core.syntax.tree import Binary, Constant, Expression


class FlowTests:
    """The parser reads `!e` as `e == 0`, and bytecode has no other way to say it."""

    def shown(self, condition: Expression, outcome: bool) -> list[Flow]:
        if type(condition) is not Binary:
            return []
        if condition.operator == "~>":
            return self.ordered(condition, outcome)
        if condition.operator in ("==", "!="):
            return self.compared(condition, is_equal=outcome == (condition.operator == "=="))
        if condition.operator in ("&&", "||"):
            left, right = self.shown(condition.left, outcome), self.shown(condition.right, outcome)
            is_both = self.needs_both(condition.operator, outcome)
            return left + right if is_both else self.either(left, right)
        return []

    def ordered(self, test: Binary, outcome: bool) -> list[Flow]:
        """A test that fails shows nothing: two domains need not be comparable."""
        return _flows(as_label(test.left), as_label(test.right)) if outcome else []

    def compared(self, test: Binary, *, is_equal: bool) -> list[Flow]:
        for inner, other in ((test.left, test.right), (test.right, test.left)):
            # Whatever shows a flow is 0 or 1.
            if type(other) is Constant and type(other.value) is int:
                is_truth = other.value in (0, 1)
                return self.shown(inner, is_equal == bool(other.value)) if is_truth else []
        left, right = as_label(test.left), as_label(test.right)
        return _flows(left, right) + _flows(right, left) if is_equal else []

    def needs_both(self, operator: str, outcome: bool) -> bool:
        """Whether each operand must have had this outcome."""
        return outcome == (operator == "&&")

    def either(self, ones: list[Flow], others: list[Flow]) -> list[Flow]:
        """What holds whichever of the two does. From `a ~> b` or `a ~> c` comes `a ~> b \\/ c`."""
        if not ones or not others:
            return []
        holds, tables = Entailment().holds, (FlowTable(ones), FlowTable(others))
        common = {flow: None for flow in ones + others if all(holds(flow, t) for t in tables)}
        # Sorted, since the limit must leave the same flows in every process.
        rights: dict[Atom, list[Label]] = {}
        for atom, right in sorted_flows(set(others) - common.keys()):
            rights.setdefault(atom, []).append(right)
        joined = (
            (atom, right | other)
            for atom, right in sorted_flows(set(ones) - common.keys())
            for other in rights.get(atom, ())
        )
        few = islice(joined, MAX_JOINED_FLOWS)
        return [*common, *[flow for flow in few if len(flow[1]) <= MAX_JOINED_FLOWS]]


def _flows(left: Label | None, right: Label | None) -> list[Flow]:
    return [] if left is None or right is None else [(atom, right) for atom in sorted(left)]

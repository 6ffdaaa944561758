"""Facts that outlive what should kill them, and obligations that are lost on the way back."""

from collections.abc import Sequence

from dsd_core.labels.entailment import FlowTable
from dsd_core.labels.label import Flow, atoms_of
from dsd_core.limits import MAX_ERRORS_PER_METHOD
from dsd_core.rules.facts import Facts
from dsd_core.rules.graph import Edge, Failure
from dsd_core.rules.inference import Goal, Inference
from dsd_core.syntax import tree
from dsd_fuzz.mutants.parts import in_ir_alone, mutant, register


def _surviving(form: type) -> type[Facts]:
    class Surviving(Facts):
        def killed_by(self, assignment: tree.Assignment) -> int:
            return 0 if isinstance(assignment, form) else super().killed_by(assignment)

    return Surviving


for _name, _form in (("assign", tree.Assign), ("write", tree.Write), ("new", tree.New)):
    register(f"facts.survive-{_name}", f"No fact dies at {_name}.", _surviving(_form))


@mutant("facts.survive-call-target")
class TargetSurvivesCall(Facts):
    """A call kills no fact about the variable that it assigns."""

    def killed_by(self, assignment: tree.Assignment) -> int:
        is_call = isinstance(assignment, tree.Call)
        return self.with_mutable_field if is_call else super().killed_by(assignment)


@mutant("facts.survive-call-fields")
class FieldsSurviveCall(Facts):
    """A call kills no fact about the heap."""

    def killed_by(self, assignment: tree.Assignment) -> int:
        if isinstance(assignment, tree.Call):
            return self.with_variable[assignment.target]
        return super().killed_by(assignment)


@mutant("facts.survive-aliased-write")
class AliasesSurviveWrite(Facts):
    """A field write kills only facts that reach the field from the same variable."""

    def killed_by(self, assignment: tree.Assignment) -> int:
        killed = super().killed_by(assignment)
        if isinstance(assignment, tree.Write) and (owner := tree.path_of(assignment.owner)):
            return killed & self.with_variable[owner[0]]
        return killed


def _blind_to(side: slice) -> type[Facts]:
    class Blind(Facts):
        def __init__(self, table: FlowTable) -> None:
            super().__init__(table)
            for flow, bit in table.bits.items():
                seen = {atom[0] for atom in atoms_of(flow)[side]}
                for name in self.with_variable.keys() - seen:
                    self.with_variable[name] &= ~bit

    return Blind


for _name, _seen in (("right", slice(1)), ("left", slice(1, None))):
    _description = f"A fact survives an assignment to a variable on its {_name} side."
    register(f"facts.survive-on-the-{_name}", _description, _blind_to(_seen))


@mutant("facts.first-arrival-wins")
class FirstPathsFacts(Facts):
    """Where paths meet, the facts of the first path to arrive are kept."""

    def meet(self, edge: Edge, known: int, arriving: int) -> int:
        return known & arriving if edge.target <= edge.source else known


@mutant("facts.survive-loops")
class EntryFactsHoldInLoop(Facts):
    """What is known on entering a loop is known in every turn."""

    def meet(self, edge: Edge, known: int, arriving: int) -> int:
        return known if edge.target <= edge.source else known & arriving


@mutant("facts.stale-at-return")
class OldFactsMeetPostcondition(Inference):
    """The facts from before a call are combined with its postcondition."""

    def after_call(self, edge: Edge) -> int:
        return self.facts[edge.source] | edge.promised


@mutant("obligations.loops-once")
class LoopsAnalysedOnce(Inference):
    """Obligations go through a loop's body once, and not to a fixed point."""

    def edges_into(self, point: int) -> list[Edge]:
        return [edge for edge in super().edges_into(point) if edge.source < point]


@mutant("obligations.first-path-only")
class FirstPathOnly(Inference):
    """Where paths meet, obligations go back along the first only."""

    def edges_into(self, point: int) -> list[Edge]:
        return super().edges_into(point)[:1]


@mutant("obligations.last-path-only")
class LastPathOnly(Inference):
    """Where paths meet, obligations go back along the last only."""

    def edges_into(self, point: int) -> list[Edge]:
        return super().edges_into(point)[-1:]


@mutant("obligations.any-test-discharges")
class AnyTestDischarges(Inference):
    """A flow test discharges every obligation that reaches it."""

    def across(self, edge: Edge, flow: Flow) -> list[Flow]:
        return [] if edge.assumed else super().across(edge, flow)


@mutant("obligations.any-postcondition-discharges")
class AnyPostconditionDischarges(Inference):
    """A call with a postcondition discharges every obligation that reaches it."""

    def across(self, edge: Edge, flow: Flow) -> list[Flow]:
        return [] if edge.promised else super().across(edge, flow)


@mutant("obligations.forgiven-at-entry")
class LeftoversForgiven(Inference):
    """The verdict ignores obligations that reach the entry, though they are still reported."""

    def trace(self, goals: Sequence[Goal], *, open_entry: bool) -> Failure | None:
        return super().trace(goals, open_entry=True)


@mutant("obligations.side-conditions-forgiven")
class RefusalsForgiven(Inference):
    """The verdict ignores broken side conditions, though they are still reported."""

    def check(self, most_failures: int = MAX_ERRORS_PER_METHOD) -> Inference:
        self.failures.clear()
        return super().check(most_failures)


register(
    "ir.obligations.forgiven-at-entry",
    LeftoversForgiven.__doc__ or "",
    in_ir_alone(LeftoversForgiven),
)

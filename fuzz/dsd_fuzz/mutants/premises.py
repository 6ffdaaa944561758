"""One mutant for each premise and side condition of the default rules: it is never asked for."""

from collections.abc import Iterator

from dsd_core.labels.label import BOT, Flow, Label, Path
from dsd_core.rules.assignments import Rules
from dsd_core.rules.inference import Goal, Inference
from dsd_core.rules.premises import FLOW_PREMISES, SIDE_CONDITIONS, RefusalError
from dsd_core.syntax import tree
from dsd_fuzz.mutants.parts import in_ir_alone, mutant, register, without_premise

# The first is E1, and the others are asked for elsewhere.
_NOT_BY_NAME = ("write.no-cycle", "method.postcondition", "label.path", "label.substitution")

for _name, _premise in (FLOW_PREMISES | SIDE_CONDITIONS).items():
    if _name not in _NOT_BY_NAME:
        _description = f"{_premise.rule} forgets that {_premise.statement}."
        register(f"drop.{_name}", _description, without_premise(_name))
        if _name in FLOW_PREMISES and _name.endswith(("value", "pc")):
            _fault = in_ir_alone(without_premise(_name))
            register(f"ir.drop.{_name}", f"In the IR alone, {_description}", _fault)


@mutant("drop.method.postcondition")
class PostconditionUnchecked(Inference):
    """A method's postcondition is never checked."""

    def goals(self) -> Iterator[Goal]:
        return (goal for goal in super().goals() if goal[0] != "method.postcondition")


@mutant(
    "drop.label.path",
    equivalent="Only a variable or a field can hold a reference. Any other owner is a number, a"
    " domain or null, so a run is stuck as soon as it reaches the access.",
)
class AnyOwnerAllowed(Rules):
    """A field may be read from an expression that is no access path."""

    def label(self, expression: tree.Expression) -> Label:
        if isinstance(expression, tree.Read) and tree.path_of(expression) is None:
            return self.label(expression.owner)
        return super().label(expression)

    def path(self, expression: tree.Expression) -> Path:
        return tree.path_of(expression) or ("this",)


@mutant("drop.label.substitution")
class NonLabelsForgotten(Rules):
    """A flow that substitution turns into no label is dropped, instead of refused."""

    def before(self, assignment: tree.Assignment, flow: Flow) -> list[Flow]:
        try:
            return super().before(assignment, flow)
        except RefusalError as refusal:
            if refusal.premise != "label.substitution":
                raise
            return []


@mutant("drop.label.first-argument")
class NonLabelDomainIsBottom(Rules):
    """A first argument that is no label, such as a variable, is read as BOT."""

    def outside_label(self, security_type: str, domain: tree.Expression) -> Label:
        try:
            return super().outside_label(security_type, domain)
        except RefusalError:
            return BOT

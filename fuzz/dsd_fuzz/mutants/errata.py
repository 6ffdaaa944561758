"""The five places where the thesis, read to the letter, differs from the default rules."""

from dsd_base.diagnostics import Place
from dsd_core.ir import instructions as ir
from dsd_core.ir.checker import IrChecker
from dsd_core.ir.regions import Context, Regions, Successor
from dsd_core.labels.label import TOP, TOP_ATOM, Label
from dsd_core.rules.assignments import Rules
from dsd_core.rules.substitution import Substitution, substitute
from dsd_core.syntax import tree
from dsd_core.toolchain import Toolchain
from dsd_fuzz.mutants.parts import register, using, without_premise


class ReceiverSubstitutedSecond(Rules):
    def at_call(self, label: Label, call: tree.Call) -> Label:
        arguments = dict(self.binding(call))
        receiver: Substitution = {("this",): arguments.pop(("this",))}
        return substitute(substitute(label, arguments), receiver)


class FactGoesToTheAddress(Regions):
    def branch(self, address: int, branch: ir.Branch, context: Context) -> list[Successor]:
        jump, fall_through = super().branch(address, branch, context)
        return [jump] if branch.target == address + 1 else [jump, fall_through]


class ExitEdgesUntyped(IrChecker):
    def instruction(self, address: int, instruction: ir.IrInstruction) -> None:
        if address + 1 != self.exit or type(instruction) is not ir.Block:
            super().instruction(address, instruction)

    def edge(self, point: int, successor: Successor, place: Place) -> None:
        if successor[0] != self.exit:
            super().edge(point, successor, place)


class TopAbsorbsInPc(Rules):
    def raise_pc(self, pc: Label, condition: tree.Expression) -> Label:
        raised = super().raise_pc(pc, condition)
        return TOP if TOP_ATOM in raised else raised


ERRATA: dict[str, tuple[str, type]] = {
    "E1": (
        "The field-write rule substitutes for π.f even where f occurs in π.",
        without_premise("write.no-cycle"),
    ),
    "E2": (
        "The call rule substitutes the arguments, then the receiver.",
        ReceiverSubstitutedSecond,
    ),
    "E3": (
        "A flow test gives its fact to the target address, also when that is the next one.",
        FactGoesToTheAddress,
    ),
    "E4": ("Edges into the exit are not typed.", ExitEdgesUntyped),
    "E5": ("TOP absorbs the other atoms of the pc.", TopAbsorbsInPc),
}


_ALL_FIVE = [faulty for _, faulty in ERRATA.values()]

for _name, (_description, _faulty) in ERRATA.items():
    register(_name, _description, _faulty)
register("published", "All five errata at once.", *_ALL_FIVE)


def published() -> Toolchain:
    """The thesis read to the letter: all five errata at once."""
    return using(*_ALL_FIVE)

"""Mistakes in the IR's rules for branches, regions and temporaries."""

from dsd_base.diagnostics import Place
from dsd_core.ir import instructions as ir
from dsd_core.ir.checker import IrChecker
from dsd_core.ir.regions import Context, Regions, Successor
from dsd_core.labels.label import BOT, Label
from dsd_core.rules.assignments import Rules, Step
from dsd_core.rules.premises import REGION_CONDITIONS
from dsd_core.syntax import tree
from dsd_fuzz.mutants.parts import InIrAlone, mutant, register


def _without(*names: str) -> type[IrChecker]:
    class Without(IrChecker):
        def forbid(self, premise: str, detail: str, place: Place) -> None:
            if premise not in names:
                super().forbid(premise, detail, place)

    return Without


# Neither exit condition lets a leak through alone, but the verifier refuses what is then accepted.
for _name in ("ir.one-pc", "ir.one-stack", "ir.exit-pc", "ir.exit-stack"):
    _description = f"The IR checker forgets that {REGION_CONDITIONS[_name].statement}."
    _mutant = _name.replace("ir.", "ir.drop.")
    register(_mutant, _description, _without(_name))
register(
    "ir.drop.exit-context",
    "The exit may be reached with any pc and any confluence stack.",
    _without("ir.exit-pc", "ir.exit-stack"),
)


@mutant("ir.drop.cjmp-target")
class CjmpGoesAnywhere(Regions):
    """cjmp j closes the open region, whether or not it ends at j."""

    def close(self, instruction: ir.CloseRegion, context: Context) -> Context:
        top = context.confluence_stack
        return Context(top.pc, top.below) if top else super().close(instruction, context)


@mutant(
    "ir.drop.not-in-stack",
    equivalent="A pc keeps all its atoms, so it contains every label on the confluence stack, and"
    ' "not in pc" already says it. The condition matters only together with E5.',
)
class StackLabelsMayChange(Regions):
    """Assignments may change what the labels on the confluence stack mention."""

    def fixed_atoms(self, context: Context) -> Label:
        return context.pc


def _edge_keeps_pc(which: int) -> type[Regions]:
    class EdgeKeepsPc(Regions):
        def branch(self, address: int, branch: ir.Branch, context: Context) -> list[Successor]:
            edges = super().branch(address, branch, context)
            edges[which] = (edges[which][0], context, edges[which][2])
            return edges

    return EdgeKeepsPc


for _which, _name in enumerate(("jump", "fall-through")):
    _description = f"The {_name} edge of `if` does not raise the pc."
    register(f"ir.{_name}-keeps-pc", _description, _edge_keeps_pc(_which))


@mutant("ir.both-edges-assume-test")
class BothEdgesAssume(Regions):
    """The fall-through edge of a flow test learns the flow too."""

    def branch(self, address: int, branch: ir.Branch, context: Context) -> list[Successor]:
        jump, fall_through = super().branch(address, branch, context)
        return [jump, (fall_through[0], fall_through[1], jump[2])]


@mutant("ir.backward-branch-keeps-pc")
class LoopTestRaisesNothing(Regions):
    """A branch backward does not raise the pc."""

    def branch(self, address: int, branch: ir.Branch, context: Context) -> list[Successor]:
        edges = super().branch(address, branch, context)
        return (
            [(to, context, flows) for to, _, flows in edges] if branch.target <= address else edges
        )


@mutant("ir.cpush-lowers-pc")
class RegionStartsPublic(Regions):
    """cpush starts its region under the least pc."""

    def open(self, instruction: ir.OpenRegion, context: Context) -> Context:
        return Context(BOT, super().open(instruction, context).confluence_stack)


@mutant("ir.cjmp-restores-outermost-pc")
class RegionEndsTooLow(Regions):
    """cjmp restores the pc from the bottom of the confluence stack."""

    def close(self, instruction: ir.CloseRegion, context: Context) -> Context:
        closed = super().close(instruction, context)
        outermost = closed.confluence_stack
        while outermost and outermost.below:
            outermost = outermost.below
        return Context(outermost.pc, closed.confluence_stack) if outermost else closed


@mutant("ir.cjmp-keeps-pc")
class RegionNeverEnds(Regions):
    """cjmp does not restore the pc."""

    def close(self, instruction: ir.CloseRegion, context: Context) -> Context:
        return Context(context.pc, super().close(instruction, context).confluence_stack)


@mutant("ir.ignore-signature-pc")
class EntryUnderBottom(IrChecker):
    """A body is checked under the least pc, whatever its signature says."""

    def entry_context(self) -> Context:
        return Context(BOT, None)


@mutant("ir.saves-untyped")
class SavesUntyped(Rules, InIrAlone):
    """Saving a value in a temporary demands nothing."""

    def assign(self, step: Step, assign: tree.Assign, fixed: Label) -> None:
        if not assign.target.startswith("$"):
            super().assign(step, assign, fixed)


@mutant("ir.temporaries-are-public")
class TemporariesPublic(Rules, InIrAlone):
    """A temporary is read as public, whatever its type."""

    def variable_label(self, name: str) -> Label:
        return BOT if name.startswith("$") else super().variable_label(name)

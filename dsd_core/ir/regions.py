"""The IR's control-flow rules (thesis, Figure 5.3): the pc and confluence stack on each edge."""

from collections.abc import Sequence
from typing import NamedTuple, final

from dsd_core.ir import instructions as ir
from dsd_core.labels.label import BOT, Flow, Label
from dsd_core.rules.assignments import Rules
from dsd_core.rules.premises import RefusalError


@final
class Region:
    """The top of a confluence stack (Δ): where the branches meet, and the pc to restore there."""

    __slots__ = ("address", "atoms", "below", "pc")

    def __init__(self, address: int, pc: Label, below: "Region | None") -> None:
        self.address = address
        self.pc = pc
        self.below = below
        lower: Label = below.atoms if below else BOT
        self.atoms: Label = pc if lower <= pc else pc | lower


class Context(NamedTuple):
    pc: Label
    confluence_stack: Region | None


Successor = tuple[int, Context, Sequence[Flow]]
"""The address that an edge leads to, the context there, and what the edge may assume."""


class Regions:
    """The edges out of each instruction, within one method."""

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self._stacks: dict[tuple[int, Label, Region | None], Region] = {}

    def region(self, address: int, pc: Label, below: Region | None) -> Region:
        """Equal stacks are one object, so that comparing them costs nothing."""
        key = (address, pc, below)
        if key not in self._stacks:
            self._stacks[key] = Region(address, pc, below)
        return self._stacks[key]

    def successors(
        self, address: int, instruction: ir.IrInstruction, context: Context
    ) -> list[Successor]:
        if type(instruction) is ir.Block:
            return [(address + 1, context, ())]
        if type(instruction) is ir.Branch:
            return self.branch(address, instruction, context)
        if type(instruction) is ir.OpenRegion:
            return [(address + 1, self.open(instruction, context), ())]
        if type(instruction) is ir.CloseRegion:
            return [(instruction.target, self.close(instruction, context), ())]
        return [(instruction.target, context, ())]

    def branch(self, address: int, branch: ir.Branch, context: Context) -> list[Successor]:
        """Each edge learns only from its own outcome, even if both lead to one address."""
        inner = Context(self.rules.raise_pc(context.pc, branch.condition), context.confluence_stack)
        tested = self.rules.tested_flows(branch.condition)
        refuted = self.rules.refuted_flows(branch.condition)
        return [(branch.target, inner, tested), (address + 1, inner, refuted)]

    def open(self, instruction: ir.OpenRegion, context: Context) -> Context:
        pc, stack = context
        return Context(pc, self.region(instruction.target, pc, stack))

    def close(self, instruction: ir.CloseRegion, context: Context) -> Context:
        top = context.confluence_stack
        if top is None or top.address != instruction.target:
            found = "no region is open" if top is None else f"the open region ends at {top.address}"
            raise RefusalError("ir.cjmp-target", f"cjmp {instruction.target}, but {found}")
        return Context(top.pc, top.below)

    def fixed_atoms(self, context: Context) -> Label:
        """What assignments must leave alone: the pc, and every pc that waits to be restored."""
        pc, stack = context
        return pc if stack is None or stack.atoms <= pc else pc | stack.atoms

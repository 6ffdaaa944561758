"""Builds assembly an instruction at a time, with the types that the checker under test infers."""

from dataclasses import dataclass, field
from itertools import count

from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.checker import PremiseError, Scope
from dsd_calculi.talc.toolchain import Toolchain
from dsd_engine.plugin import Lattice


@dataclass(slots=True)
class Draft:
    """A block so far. `scope` is what the checker knows at its end."""

    name: str
    binders: tuple[str, ...]
    scope: Scope
    body: list[t.Instruction] = field(default_factory=list)

    @property
    def reference(self) -> t.Value:
        return t.reference(self.name, self.binders)


class Assembler:
    def __init__(self, lattice: Lattice, toolchain: Toolchain) -> None:
        self.lattice = lattice
        self.bottom = lattice.bottom.name
        self.heap_types: dict[str, t.Labelled] = {}
        self.checker = toolchain.target_checker(lattice, self.heap_types)
        self.drafts: list[Draft] = []
        self.numbers = count()

    def data(self, *fields: t.Type, level: str | None = None) -> t.Label:
        name = f"d{next(self.numbers)}"
        self.heap_types[name] = t.Labelled(t.TupleType(fields), level or self.bottom)
        return t.Label(name)

    def block(self, binders: tuple[str, ...], scope: Scope, name: str | None = None) -> Draft:
        draft = Draft(name or f"l{next(self.numbers)}", binders, scope)
        self.drafts.append(draft)
        self.annotate(draft, scope)
        return draft

    def annotate(self, draft: Draft, scope: Scope, level: str | None = None) -> None:
        """Set the type of a block that has no instructions yet."""
        registers = tuple(sorted(scope.registers.items()))
        shape = t.CodeType(draft.binders, scope.context, registers, scope.stack)
        self.heap_types[draft.name] = t.Labelled(shape, level or self.bottom)
        draft.scope = scope

    def outcome(self, scope: Scope, *instructions: t.Instruction) -> Scope | None:
        try:
            for instruction in instructions:
                scope = self.checker.after(scope, instruction)
        except PremiseError:
            return None
        return scope

    def offer(self, draft: Draft, *instructions: t.Instruction) -> bool:
        """Append all of the instructions if the checker takes them, or else none."""
        scope = self.outcome(draft.scope, *instructions)
        if scope is not None:
            draft.scope = scope
            draft.body += instructions
        return scope is not None

    def program(self) -> t.Program:
        """Blocks that were proposed and never filled are left out."""
        bodies = {each.name: tuple(each.body) for each in self.drafts if each.body}
        data, blocks = [], {}
        for name, held in self.heap_types.items():
            if isinstance(held.shape, t.TupleType):
                data.append(t.Data(name, held.shape, held.level))
            elif isinstance(held.shape, t.CodeType) and name in bodies:
                blocks[name] = t.Block(name, held.shape, held.level, bodies[name])
        start = blocks.pop(t.START)
        return t.Program(self.lattice, tuple(data), start, tuple(blocks.values()))

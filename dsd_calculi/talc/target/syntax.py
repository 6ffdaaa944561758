"""Types, values and code (Figure 6). A `level` is a security label (θ), by its name."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from dsd_calculi.trees import Placed
from dsd_engine.plugin import Lattice

REGISTER_NAME = re.compile(r"r[0-9]+")
RESULT_REGISTER = "r1"
STACK = "sp"
START = "start"


@dataclass(frozen=True, slots=True)
class Register:
    name: str


@dataclass(frozen=True, slots=True)
class Label:
    name: str


@dataclass(frozen=True, slots=True)
class Integer:
    """An integer has every level. `level` tells the checker which to take; None is the bottom."""

    value: int
    level: str | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Nonsense:
    """What a fresh stack slot holds, and also its type."""


@dataclass(frozen=True, slots=True)
class PostdominatorVariable:
    """α. Its name begins with `?`."""

    name: str


@dataclass(frozen=True, slots=True)
class Applied:
    code: "Value"
    argument: "Argument"


Value = Register | Label | Integer | Nonsense | PostdominatorVariable | Applied
"""A small value. One without a register is a word."""


@dataclass(frozen=True, slots=True)
class Context:
    """θ ▷ w. The empty context • is None."""

    level: str
    postdominator: Value


@dataclass(frozen=True, slots=True)
class IntType:
    pass


@dataclass(frozen=True, slots=True)
class TupleType:
    fields: tuple["Type", ...]


@dataclass(frozen=True, slots=True)
class StackType:
    """Slots, top first, on a variable (ρ, whose name begins with `$`) or else on nothing."""

    slots: tuple["Type", ...] = ()
    tail: str | None = None


@dataclass(frozen=True, slots=True)
class CodeType:
    """∀[Δ].⟨κ⟩Γ. Registers are sorted, so that their order in the text does not count."""

    binders: tuple[str, ...]
    context: Context | None
    registers: tuple[tuple[str, "Type"], ...]
    stack: StackType


@dataclass(frozen=True, slots=True)
class Labelled:
    shape: IntType | TupleType | CodeType
    level: str


Type = Labelled | Nonsense
Argument = Value | StackType
Typelike = Type | IntType | TupleType | CodeType | StackType
INT, NONSENSE = IntType(), Nonsense()


@dataclass(frozen=True, slots=True)
class Instruction(Placed):
    """`rule` names the method for it in the checker and in the machine."""

    mnemonic: ClassVar[str]
    rule: ClassVar[str]


@dataclass(frozen=True, slots=True)
class Add(Instruction):
    mnemonic = rule = "add"
    target: Register
    left: Register
    right: Value


@dataclass(frozen=True, slots=True)
class Load(Instruction):
    mnemonic, rule = "ld", "load"
    target: Register
    pointer: Register
    index: int


@dataclass(frozen=True, slots=True)
class Move(Instruction):
    mnemonic, rule = "mov", "move"
    target: Register
    value: Value


@dataclass(frozen=True, slots=True)
class Branch(Instruction):
    mnemonic, rule = "bnz", "branch"
    guard: Register
    code: Value


@dataclass(frozen=True, slots=True)
class Store(Instruction):
    mnemonic, rule = "st", "store"
    pointer: Register
    index: int
    value: Register


@dataclass(frozen=True, slots=True)
class Allocate(Instruction):
    mnemonic, rule = "salloc", "allocate"
    count: int


@dataclass(frozen=True, slots=True)
class Free(Instruction):
    mnemonic, rule = "sfree", "free"
    count: int


@dataclass(frozen=True, slots=True)
class StackLoad(Instruction):
    mnemonic, rule = "sld", "stack_load"
    target: Register
    index: int


@dataclass(frozen=True, slots=True)
class StackStore(Instruction):
    mnemonic, rule = "sst", "stack_store"
    index: int
    value: Register


@dataclass(frozen=True, slots=True)
class Raise(Instruction):
    mnemonic, rule = "raise", "raise_context"
    context: Context


@dataclass(frozen=True, slots=True)
class Lower(Instruction):
    mnemonic, rule = "lower", "lower_context"
    code: Value


@dataclass(frozen=True, slots=True)
class Jump(Instruction):
    mnemonic, rule = "jmp", "jump"
    code: Value


@dataclass(frozen=True, slots=True)
class Halt(Instruction):
    mnemonic = rule = "halt"
    result: Type


INSTRUCTIONS = (
    Add, Load, Move, Branch, Store, Allocate, Free, StackLoad, StackStore, Raise, Lower, Jump, Halt,
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Data(Placed):
    name: str
    shape: TupleType
    level: str


@dataclass(frozen=True, slots=True)
class Block(Placed):
    """The body ends, and only ends, with `lower`, `jmp` or `halt`."""

    name: str
    shape: CodeType
    level: str
    body: tuple[Instruction, ...]


@dataclass(frozen=True, slots=True)
class Program:
    """A program without its initial values. `start` has no binders and the empty context."""

    lattice: Lattice = field(compare=False)
    data: tuple[Data, ...]
    start: Block
    blocks: tuple[Block, ...]

    def heap_types(self) -> dict[str, Labelled]:
        """Ψ."""
        entries: tuple[Data | Block, ...] = (*self.data, *self.blocks)
        return {each.name: Labelled(each.shape, each.level) for each in entries}

    def state_types(self) -> dict[str, tuple[Type, ...]]:
        """The type of each word of an initial state."""
        types = {each.name: each.shape.fields for each in self.data}
        types |= {name: (held,) for name, held in self.start.shape.registers}
        return types | {STACK: self.start.shape.stack.slots}


State = Mapping[str, tuple[Value, ...]]
"""The words in each tuple, in each register (one), and on the stack (top first)."""


def applied(code: Value, arguments: Iterable[Argument]) -> Value:
    for argument in arguments:
        code = Applied(code, argument)
    return code


def unapplied(value: Value) -> tuple[Value, list[Argument]]:
    arguments = []
    while isinstance(value, Applied):
        arguments.append(value.argument)
        value = value.code
    return value, arguments[::-1]


def is_stack_variable(binder: str) -> bool:
    return binder.startswith("$")


def variable(binder: str) -> Argument:
    return StackType((), binder) if is_stack_variable(binder) else PostdominatorVariable(binder)


def reference(name: str, binders: Iterable[str]) -> Value:
    """A label of code with these binders, as seen from other code with the same ones."""
    return applied(Label(name), map(variable, binders))


def instructions_of(program: Program) -> Iterator[Instruction]:
    for block in (program.start, *program.blocks):
        yield from block.body

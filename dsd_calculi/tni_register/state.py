"""Values, memory, the call stack and the whole state. All are immutable."""

from typing import NamedTuple

from dsd_calculi.tni_register.instructions import Instruction, Register
from dsd_calculi.tni_register.labels import LABELS, Label


class LabelValue(NamedTuple):
    """A label as data. A bare `Label` would be equal to a number."""

    label: Label

    def __str__(self) -> str:
        return str(self.label)


LABEL_VALUES = tuple(LabelValue(each) for each in LABELS)


class Pointer(NamedTuple):
    """Cell `offset` of `memory[stamp][block]`."""

    stamp: Label
    block: int
    offset: int

    def __str__(self) -> str:
        return f"&{self.stamp}.{self.block}[{self.offset}]"


Value = int | LabelValue | Pointer


class Atom(NamedTuple):
    value: Value
    label: Label

    def __str__(self) -> str:
        return f"{self.value}@{self.label}"


Atoms = tuple[Atom, ...]


def _listed(atoms: Atoms) -> str:
    return f"[{', '.join(map(str, atoms))}]"


class Block(NamedTuple):
    """Its label guards its size, and its cells with their labels."""

    label: Label
    cells: Atoms

    def __str__(self) -> str:
        return f"{_listed(self.cells)}@{self.label}"


Blocks = tuple[Block, ...]


class Memory(NamedTuple):
    """For each label, the blocks that are stamped with it, oldest first. A label indexes it.

    A block's stamp is the label of the decision to allocate it. Each stamp numbers its own blocks,
    so a secret allocation does not move a public one.
    """

    L: Blocks = ()
    M1: Blocks = ()
    M2: Blocks = ()
    H: Blocks = ()

    def with_blocks(self, stamp: Label, blocks: Blocks) -> "Memory":
        by_stamp = list(self)
        by_stamp[stamp] = blocks
        return Memory(*by_stamp)


class Frame(NamedTuple):
    """What a call saves. The return puts its result in `into`, labelled `result_label`."""

    pc: int
    pc_label: Label
    registers: Atoms
    into: Register
    result_label: Label

    def __str__(self) -> str:
        result = f"r{self.into}@{self.result_label}"
        return f"(to {self.pc}@{self.pc_label}, {result}, {_listed(self.registers)})"


class State(NamedTuple):
    """The machine never reads `observer`. The newest frame is the last."""

    observer: Label
    program: tuple[Instruction, ...]
    pc: int
    pc_label: Label
    registers: Atoms
    memory: Memory
    stack: tuple[Frame, ...]

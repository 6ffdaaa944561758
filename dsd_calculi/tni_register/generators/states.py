"""Random states that are well stamped by construction."""

from collections.abc import Sequence

from dsd_calculi.tni_register.generators.palettes import PALETTES
from dsd_calculi.tni_register.generators.tuning import (
    BLOCKS,
    CELLS,
    FRAMES,
    NUMBERS,
    REGISTERS,
    Labelling,
    Runs,
    Values,
)
from dsd_calculi.tni_register.labels import LABELS, L, Label
from dsd_calculi.tni_register.state import (
    LABEL_VALUES,
    Atom,
    Atoms,
    Block,
    Frame,
    LabelValue,
    Memory,
    Pointer,
    State,
    Value,
)
from dsd_engine.plugin import Choices, Sizes

Kind = type[Value]
KINDS: tuple[Kind, ...] = (int, Pointer, LabelValue)

Shape = tuple[Label, int, Label, int]
"""A block without its contents: its stamp, number, label and size."""


class Drawing:
    """Draws the parts of one program's states.

    A `guard` is the join of all the labels that someone must pass to read a place. A pointer there
    names only a block whose stamp flows to the guard, which is enough to be well stamped.
    """

    def __init__(self, choices: Choices, sizes: Sizes, lines: int = 0) -> None:
        """With `lines`, some numbers are addresses in a program of that length."""
        self.pick, self.below, self.chance = choices.pick, choices.below, choices.chance
        self.sizes, self.lines, self.numbers = sizes, lines, sizes[NUMBERS]
        self.observer, self.public, self.secret, self.labels, self.quiet = self.pick(PALETTES)
        self.shapes: list[Shape] = []
        """The blocks that pointers may name. Any pointer may name the first."""
        self.add_shape(self.shapes, L)
        for _ in range(sizes[BLOCKS] - 1):
            is_stamped = self.chance(Labelling.STAMPED_BLOCK)
            self.add_shape(self.shapes, self.pick(self.labels) if is_stamped else L)

    def add_shape(self, shapes: list[Shape], stamp: Label) -> None:
        number = [shape[0] for shape in shapes].count(stamp)
        shapes.append((stamp, number, self.pick(self.labels), self.sizes[CELLS]))

    def state(self, pc_label: Label) -> State:
        """At line 0 of an empty program, with each kind of value in some register."""
        kinds = (*KINDS, *[self.pick(KINDS) for _ in range(self.sizes[REGISTERS] - len(KINDS))])
        stack = [self.frame(self.pick(self.labels), kinds) for _ in range(self.sizes[FRAMES])]
        registers = self.atoms(kinds, pc_label, self.labels)
        return State(self.observer, (), 0, pc_label, registers, self.memory(), tuple(stack))

    def memory(self) -> Memory:
        return memory_of(self.shapes, [self.block(shape) for shape in self.shapes])

    def block(self, shape: Shape) -> Block:
        stamp, _, label, size = shape
        kinds = [self.pick(KINDS) for _ in range(size)]
        return Block(label, self.atoms(kinds, stamp | label, self.labels))

    def frame(self, pc_label: Label, kinds: Sequence[Kind]) -> Frame:
        pc, registers = (
            self.below(self.lines or self.numbers),
            self.atoms(kinds, pc_label, self.labels),
        )
        return Frame(pc, pc_label, registers, self.below(len(kinds)), self.pick(self.labels))

    def atoms(self, kinds: Sequence[Kind], guard: int, labels: Sequence[Label]) -> Atoms:
        atoms = []
        for kind in kinds:
            label = self.pick(labels)
            atoms.append(Atom(self.value(kind, guard | label), label))
        return tuple(atoms)

    def value(self, kind: Kind, guard: int) -> Value:
        if kind is int:
            return self.number()
        if kind is LabelValue:
            return LABEL_VALUES[self.pick(self.labels)]
        stamp, number, _, size = self.pick(self.shapes)
        if stamp & ~guard:
            stamp, number, _, size = self.shapes[0]
        offset = self.number() if self.chance(Values.STRAY) else self.below(size or 1)
        return Pointer(stamp, number, offset)

    def number(self) -> int:
        if self.chance(Values.STRAY):
            return self.pick(Values.STRAY_NUMBERS)
        return self.below(self.lines if self.lines and self.chance(Runs.ADDRESS) else self.numbers)


def memory_of(shapes: Sequence[Shape], blocks: Sequence[Block]) -> Memory:
    by_stamp: list[tuple[Block, ...]] = [()] * len(LABELS)
    for at, shape in enumerate(shapes):
        by_stamp[shape[0]] += (blocks[at],)
    return Memory(*by_stamp)

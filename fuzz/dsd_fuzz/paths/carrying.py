"""Follows every difference between two runs, and keeps those that lead to the leak."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

from dsd_core.runtime.state import Reference, State, Value
from dsd_fuzz.paths.alignment import Moment
from dsd_fuzz.paths.recording import Cell, Event, Write
from dsd_oracles.case import Case
from dsd_oracles.definitions import Difference

Mark = tuple[int, Cell | None]
"""A moment's position, or START, and a cell that was written there, or None for a test."""
START = -1
_MISSING = object()


def cells_of(state: State) -> Iterator[tuple[Cell, Value | str]]:
    yield from ((("", name), value) for name, value in state.store.items())
    for address, fields in enumerate(state.heap):
        yield (address, ""), state.classes[address]
        yield from (((address, name), value) for name, value in fields.items())


class Differences:
    """Cells go by the left run's addresses. An object of the right run alone has a negative one."""

    def __init__(self, case: Case, moments: list[Moment]) -> None:
        self.partners = {right: left for left, right in case.bijection.items()}
        self.marks: list[Mark] = []
        self.why: dict[Cell, int] = {}
        """For each cell that differs, the marks that led to that, as a bit set."""
        self.last_write: dict[Cell, int] = {}
        left, right = (
            {self.named(side, cell): self.seen(side, value) for cell, value in cells_of(state)}
            for side, state in enumerate((case.left, case.right))
        )
        for cell in left | right:
            if left.get(cell, _MISSING) != right.get(cell, _MISSING):
                self.why[cell] = self.mark(START, cell)
        control = 0
        for position, (one, other, parted_at) in enumerate(moments):
            if parted_at is None and one and other:
                control = self.together(position, one, other)
            else:
                for side, event in enumerate((one, other)):
                    for each in event.writes if event else ():
                        self.alone(position, side, each, control)

    def named(self, side: int, cell: Cell) -> Cell:
        home, name = cell
        return (
            (self.partners.get(home, -1 - home), name) if side and isinstance(home, int) else cell
        )

    def seen(self, side: int, value: Value | str) -> object:
        return self.named(side, (value.address, "")) if isinstance(value, Reference) else value

    def mark(self, position: int, cell: Cell | None) -> int:
        self.marks.append((position, cell))
        return 1 << len(self.marks) - 1

    def causes(self, side: int, reads: Iterable[Cell]) -> int:
        found = 0
        for cell in reads:
            found |= self.why.get(self.named(side, cell), 0)
        return found

    def together(self, position: int, one: Event, other: Event) -> int:
        """Returns why the runs part here, if they do."""
        control = 0
        if one.way != other.way:
            causes = self.causes(0, one.deciding) | self.causes(1, other.deciding)
            control = causes | self.mark(position, None)
        for ours, theirs in zip_longest(one.writes, other.writes):
            if ours and theirs and ours.cell[1] == theirs.cell[1] == "":
                self.partners[int(theirs.cell[0])] = int(ours.cell[0])
            if ours and theirs and ours.cell == self.named(1, theirs.cell):
                self.last_write[ours.cell] = bit = self.mark(position, ours.cell)
                causes = control | self.causes(0, ours.reads) | self.causes(1, theirs.reads)
                is_same = self.seen(0, ours.value) == self.seen(1, theirs.value)
                self.why[ours.cell] = 0 if is_same else causes | bit
            else:
                for side, each in enumerate((ours, theirs)):
                    if each is not None:
                        self.alone(position, side, each, control)
        return control

    def alone(self, position: int, side: int, write: Write, control: int) -> None:
        cell = self.named(side, write.cell)
        self.last_write[cell] = bit = self.mark(position, cell)
        # The other run may have written it too, within the same test.
        earlier = old if (old := self.why.get(cell, 0)) & control else 0
        self.why[cell] = earlier | control | self.causes(side, write.reads) | bit

    def behind(self, leak: Difference, ends: tuple[State, State]) -> set[Mark]:
        name = "" if leak.name == "class" else leak.name
        homes: tuple[str | int, ...] = leak.objects or ("", "")
        found = 0
        for side, home in enumerate(homes):
            found |= self.causes(side, [(home, name)])
            # It may have come into view by a change of domain, or through a reference that differs.
            own = self.named(side, (home, "xdelta" if leak.objects is None else "fdelta"))
            if not any(position != START for position, _ in self.members(found)):
                found |= self.last_write.get(own, 0)
            ways = [
                c for c, v in cells_of(ends[side]) if isinstance(v, Reference) and v.address == home
            ]
            if leak.objects and self.named(1, (homes[1], "")) != (homes[0], ""):
                found |= self.causes(side, ways)
        return set(self.members(found))

    def members(self, marks: int) -> list[Mark]:
        return [
            mark for mark, bit in zip(self.marks, bin(marks)[:1:-1], strict=False) if bit == "1"
        ]

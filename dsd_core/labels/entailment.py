"""The label order under assumptions (thesis, Figure 3.1), decided exactly by a closure."""

from collections.abc import Iterable

from dsd_core.labels.label import TOP_ATOM, Atom, Flow, Label

EVERYTHING = -1
# Neighbouring questions mostly share their facts and their right side, and older ones seldom do.
_CLOSURES_KEPT = 64


class FlowTable:
    """Numbers flows, so that a set of them is an integer with one bit a flow."""

    __slots__ = ("bits", "by_right", "by_right_atom", "closures")

    def __init__(self, flows: Iterable[Flow] = ()) -> None:
        self.bits: dict[Flow, int] = {}
        # Flows into BOT wait for no atom, and are filed under None.
        self.by_right_atom: dict[Atom | None, list[Label]] = {}
        # A test of two wide joins gives many flows with one right side.
        self.by_right: dict[Label, list[tuple[int, Atom]]] = {}
        self.closures: dict[tuple[Label, int], set[Atom]] = {}
        self.add(flows)

    def add(self, flows: Iterable[Flow]) -> int:
        """Return the set of these flows, numbering those that are new."""
        members = 0
        self.closures.clear()
        for flow in flows:
            bit = self.bits.get(flow)
            if bit is None:
                bit = self.bits[flow] = 1 << len(self.bits)
                left, right = flow
                if right not in self.by_right:
                    self.by_right[right] = []
                    for atom in right or (None,):
                        self.by_right_atom.setdefault(atom, []).append(right)
                self.by_right[right].append((bit, left))
            members |= bit
        return members

    def members(self, known: int) -> list[Flow]:
        return [flow for flow, bit in self.bits.items() if bit & known]


class Entailment:
    """Decides `ℓ ⊑_Q ℓ'`."""

    def holds(self, flow: Flow, table: FlowTable, known: int = EVERYTHING) -> bool:
        """Does `flow` follow from the flows of `table` that are in the set `known`?"""
        goal, right = flow
        if self.covers(right, goal):
            return True
        if not known:
            return False
        if table.bits.get(flow, 0) & known:
            # Most obligations are a tested flow to the letter; thousands may share its right side.
            return True
        if (inside := table.closures.get((right, known))) is None:
            if len(table.closures) >= _CLOSURES_KEPT:
                table.closures.clear()
            inside = table.closures[right, known] = self.closure(right, table, known)
        return self.covers(inside, goal)

    def closure(self, right: Label, table: FlowTable, known: int) -> set[Atom]:
        """The atoms that flow to `right`."""
        inside = set(right)
        reached: list[Atom | None] = [None, *right]
        applied: set[Label] = set()
        for atom in reached:
            for needed in table.by_right_atom.get(atom, ()):
                if needed not in applied and self.applies(needed, inside):
                    applied.add(needed)
                    for bit, left in table.by_right[needed]:
                        if bit & known and left not in inside:
                            inside.add(left)
                            reached.append(left)
        return inside

    def covers(self, inside: Label | set[Atom], atom: Atom) -> bool:
        """An atom is below a join that contains it, or TOP."""
        return atom in inside or TOP_ATOM in inside

    def applies(self, right: Label, inside: set[Atom]) -> bool:
        """An assumed flow adds its left side once all of its right side is inside."""
        return right <= inside

    def entails(self, assumptions: Iterable[Flow], left: Label, right: Label) -> bool:
        table = FlowTable(assumptions)
        return all(self.holds((atom, right), table) for atom in left)

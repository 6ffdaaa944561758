"""When two symbolic states do not look alike under any γ ⊇ β.

They did at the start, so only variables and written cells can differ. A visible reference to an
object outside β forces a pair into γ, whose cells must then agree too. Two walks along such
references find every difference: one to a cell, or two to pairs that contradict each other.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from dsd_oracles.symbolic.heap import Heap
from dsd_oracles.symbolic.inputs import LEFT, Store
from dsd_oracles.symbolic.terms import TRUTH, Term
from dsd_oracles.symbolic.values import Value


class Moment(NamedTuple):
    """One run at one time."""

    store: Store
    heap: Heap
    time: int


class Cell(NamedTuple):
    is_seen: Term
    left: Value
    right: Value


class Equivalence:
    def __init__(self, types: Mapping[str, str], left: Moment, right: Moment) -> None:
        self.types, self.moments = types, (left, right)
        self.inputs, self.values, self.terms = left.heap.inputs, left.heap.values, left.heap.terms
        self.roots = [*self.variables(), *self.written()]

    def variables(self) -> Iterator[Cell]:
        left, right = (each.store for each in self.moments)
        for name, security_type in self.types.items():
            is_seen = self.values.is_visible(security_type, left["xdelta"])
            if name == "ret":
                # Callers go by the domain that they passed, whatever xdelta has become.
                passed = self.inputs.stores[LEFT]["xdelta"]
                is_seen = self.terms.any(is_seen, self.values.is_visible(security_type, passed))
            yield Cell(is_seen, left[name], right[name])

    def written(self) -> Iterator[Cell]:
        terms = self.terms
        guards: dict[tuple[Term, Term, str], list[Term]] = {}
        for _, heap, time in self.moments:
            for name, write in heap.writes(time):
                for each in self.uncovered_by(name):
                    key = (write.owner.address, write.owner.is_related, each)
                    guards.setdefault(key, []).append(write.guard)
        for (address, is_related, name), whens in guards.items():
            if (matters := terms.all(is_related, terms.any(*whens))) is not terms.false:
                owner = self.values.of_address(address, is_related)
                yield self.field(matters, owner, owner, name)

    def uncovered_by(self, name: str) -> list[str]:
        """An object's new domain may bring its other fields into view."""
        return list(self.inputs.field_types) if name == "fdelta" else [name]

    def field(self, matters: Term, ours: Value, theirs: Value, name: str) -> Cell:
        (_, left, now), (_, right, then) = self.moments
        own = left.read(ours, "fdelta", now)
        is_visible = self.values.is_visible(self.inputs.field_types[name], own)
        is_seen = self.terms.all(matters, is_visible, left.has(ours, name))
        if is_seen is self.terms.false:
            return Cell(is_seen, self.values.null, self.values.null)
        return Cell(is_seen, left.read(ours, name, now), right.read(theirs, name, then))

    def counts(self, cell: Cell) -> Term:
        excused = self.terms.any(cell.left.is_excused, cell.right.is_excused)
        return self.terms.all(cell.is_seen, self.terms.negation(excused))

    def forces_pair(self, cell: Cell) -> Term:
        terms, (_, left, right) = self.terms, cell
        are_strangers = terms.negation(terms.any(left.is_related, right.is_related))
        return terms.all(self.counts(cell), left.is_reference, right.is_reference, are_strangers)

    def differs(self, cell: Cell) -> Term:
        terms = self.terms
        if (counts := self.counts(cell)) is terms.false:
            return counts
        fine = terms.any(self.values.equal(cell.left, cell.right), self.forces_pair(cell))
        return terms.all(counts, terms.negation(fine))

    def apart(self, depth: int) -> tuple[Term, Term]:
        """Whether walks of this length find a difference, and whether one could go further."""
        terms = self.terms
        differences = [*map(self.differs, self.roots)]
        walks: list[list[Cell]] = [[], []]
        further = terms.false
        for number, walk in enumerate(walks):
            cells = self.roots
            for step in range(depth + (number == 0)):
                if (pair := self.next_pair((number, step), cells, walk)) is None:
                    break
                if step == depth:
                    further = pair.is_seen
                    break
                walk.append(pair)
                cells = [self.field(*pair, name) for name in self.inputs.field_types]
                differences += map(self.differs, cells if number == 0 else ())
        differences += [self.contradicts(one, other) for one in walks[0] for other in walks[1]]
        return terms.any(*differences), further

    def next_pair(self, key: object, cells: list[Cell], earlier: list[Cell]) -> Cell | None:
        """Any pair of objects that one of the cells forces, and that the walk has not met."""
        terms = self.terms
        forcing = [(t, c) for c in cells if (t := self.forces_pair(c)) is not terms.false]
        if not forcing:
            return None
        is_forced, (_, left, right) = forcing[0]
        for at, (forces, cell) in enumerate(forcing[1:]):
            is_taken = terms.unknown(("walk", key, at), TRUTH)
            is_forced = terms.choice(is_taken, forces, is_forced)
            left = self.values.merge(is_taken, cell.left, left)
            right = self.values.merge(is_taken, cell.right, right)
        pair = Cell(
            is_forced, *[self.values.of_address(v.address, v.is_related) for v in (left, right)]
        )
        are_met = [terms.all(*self.sameness(pair, each)) for each in earlier]
        return pair._replace(is_seen=terms.all(is_forced, terms.negation(terms.any(*are_met))))

    def sameness(self, one: Cell, other: Cell) -> tuple[Term, Term]:
        equal = self.terms.equal
        return equal(one.left.address, other.left.address), equal(
            one.right.address, other.right.address
        )

    def contradicts(self, one: Cell, other: Cell) -> Term:
        """γ is a bijection."""
        agree = self.terms.equal(*self.sameness(one, other))
        return self.terms.all(one.is_seen, other.is_seen, self.terms.negation(agree))

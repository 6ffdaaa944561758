"""One run's heap: its start, and a log of all that may have been written since.

Each entry has the condition under which the run makes it, so paths need not be merged.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from dsd_core.labels.label import TOP_ATOM, Label
from dsd_core.syntax.program import Constraint
from dsd_oracles.symbolic.inputs import CLASS, Inputs, Store
from dsd_oracles.symbolic.terms import Term
from dsd_oracles.symbolic.values import ADDRESS_BITS, FIRST_NEW_ADDRESS, Value


class Write(NamedTuple):
    time: int
    guard: Term
    owner: Value
    value: Value


class Upheaval(NamedTuple):
    """An external method may change any object. `change` takes one, a field and its old value."""

    time: int
    change: Callable[[Value, str, Value], Value]


class Heap:
    """A `time` picks the heap as it was earlier in the run."""

    def __init__(self, inputs: Inputs, side: int) -> None:
        self.inputs, self.side = inputs, side
        self.values, self.terms = inputs.values, inputs.terms
        self.log: defaultdict[str, list[Write | Upheaval]] = defaultdict(list)
        self.time = 0
        self.allocations: list[Term] = []
        """The condition under which each new object is made."""

    def read(self, owner: Value, name: str, time: int | None = None) -> Value:
        terms = self.terms
        if owner.is_reference is terms.false:
            return self.values.null
        later: list[tuple[Term, Write | Upheaval]] = []
        value = None
        for entry in reversed(self.log[name]):
            terms.spend()
            if time is not None and entry.time >= time:
                continue
            hits = terms.true
            if type(entry) is Write:
                hits = terms.all(entry.guard, self.is_same(entry.owner, owner))
                if hits is terms.true:
                    value = entry.value
                    break
            if hits is not terms.false:
                later.append((hits, entry))
        value = value or self.inputs.cell(owner, name)[self.side]
        for hits, entry in reversed(later):
            if isinstance(entry, Write):
                value = self.values.merge(hits, entry.value, value)
            else:
                value = entry.change(owner, name, value)
        return value

    def is_same(self, one: Value, other: Value) -> Term:
        return self.terms.equal(one.address, other.address)

    def has(self, owner: Value, name: str) -> Term:
        """Whether it is an object with that field."""
        return self.is_among(owner, self.inputs.owners_of(name))

    def is_among(self, owner: Value, classes: Sequence[str]) -> Term:
        """Whether it is an object of one of these very classes."""
        terms, values, numbers = self.terms, self.values, self.inputs.class_numbers
        if len(classes) == len(numbers):
            return owner.is_reference
        own = self.read(owner, CLASS)
        fitting = [values.equal(own, values.constant(numbers[each])) for each in classes]
        return terms.all(owner.is_reference, terms.any(*fitting))

    def write(self, guard: Term, owner: Value, name: str, value: Value) -> None:
        self.log[name].append(Write(self.time, guard, owner, value))
        self.time += 1

    def upheave(self, change: Callable[[Value, str, Value], Value]) -> None:
        for name in self.inputs.program.field_types.keys() - {"fdelta"}:
            self.log[name].append(Upheaval(self.time, change))
        self.time += 1

    def allocate(self, guard: Term, class_name: str, fields: dict[str, Value]) -> Value:
        made, needs = self.new_object(guard)
        self.allocations.append(guard)
        own = self.values.constant(self.inputs.class_numbers[class_name])
        for name, value in {CLASS: own, **fields}.items():
            self.write(needs, made, name, value)
        return made

    def new_object(self, guard: Term) -> tuple[Value, Term]:
        """And when its fields are set: always, since no other object can have its address."""
        address = self.terms.constant(FIRST_NEW_ADDRESS + len(self.allocations), ADDRESS_BITS)
        return self.values.of_address(address, self.relates(address)), self.terms.true

    def relates(self, new_address: Term) -> Term:
        return self.terms.false

    def writes(self, time: int | None = None) -> Iterator[tuple[str, Write]]:
        for name, entries in sorted(self.log.items()):
            for entry in entries:
                if type(entry) is Write and (time is None or entry.time < time):
                    yield name, entry

    def label(self, label: Label, store: Store) -> Term:
        """An atom whose path dangles counts as the least domain."""
        terms, values, joined = self.terms, self.values, self.values.bottom
        if TOP_ATOM in label:
            return values.top
        for first, *names in sorted(label):
            value, reaches = store[first], terms.true
            for name in names:
                reaches = terms.all(reaches, self.has(value, name))
                value = self.read(value, name)
            own = terms.choice(terms.all(reaches, value.is_domain), value.domain, values.bottom)
            joined = values.join(joined, own)
        return joined

    def satisfies(self, flows: Sequence[Constraint], store: Store) -> Term:
        sides = [(self.label(each.left, store), self.label(each.right, store)) for each in flows]
        return self.terms.all(*[self.values.flows(*each) for each in sides])

"""Any two states that look alike to the observer.

A heap is a function from addresses, so it has no size: only the cells that a run touches are
mentioned at all. Where a cell is visible, the right state has the very term that the left one has.
"""

from collections.abc import Callable
from typing import Any

from dsd_core.syntax.program import Method, Program
from dsd_oracles.symbolic.terms import TRUTH, Term
from dsd_oracles.symbolic.values import ADDRESS_BITS, NUMBER_BITS, Value, Values

LEFT, RIGHT = SIDES = 0, 1
CLASS = "$class"
"""A visible field that every object has: the number of its class."""

Store = dict[str, Value]
Both = tuple[Value, Value]


class Inputs:
    """`axioms` hold of every such pair of states."""

    def __init__(self, values: Values, program: Program[Any], method: Method[Any]) -> None:
        self.values, self.terms, self.program = values, values.terms, program
        self.field_types = {**program.field_types, CLASS: "BOT"}
        self.class_numbers = {each.name: at for at, each in enumerate(program.classes)}
        self._owners: dict[str, list[str]] = {}
        self.axioms: list[Term] = []
        self.addresses: list[Term] = []
        """Every address that the states hold."""
        self.domains: list[Term] = []
        self.cells: dict[tuple[Term, str], Both] = {}
        self.homes: dict[Term, Term] = {}
        """For each address with a cell, whether its object is related."""
        xdelta, types = values.of_domain(self.any_domain("xdelta")), method.variable_types()
        both = dict.fromkeys(types, (values.null, values.null)) | {"xdelta": (xdelta, xdelta)}
        for name in ("this", *[slot.name for slot in method.signature.parameters[1:]]):
            make = self.any_receiver if name == "this" else self.any_value
            both[name] = self.alike(make, name, values.is_visible(types[name], xdelta))
        self.stores = [{name: pair[side] for name, pair in both.items()} for side in SIDES]

    def is_related(self, address: Term) -> Term:
        return self.terms.unknown("related", TRUTH, address)

    def any_domain(self, key: object, *home: Term) -> Term:
        domain = self.terms.unknown((key, "domain"), self.values.domain_bits, *home)
        self.domains.append(domain)
        return domain

    def any_address(self, key: object, *home: Term) -> Term:
        """Of an object that is there from the start."""
        short = self.terms.unknown((key, "address"), ADDRESS_BITS - 1, *home)
        self.addresses.append(address := self.terms.widened(short, ADDRESS_BITS))
        return address

    def any_receiver(self, key: object) -> Value:
        return self.values.of_address(address := self.any_address(key), self.is_related(address))

    def any_value(self, key: object, *home: Term) -> Value:
        return self.any_value_with(self.any_address(key, *home), key, *home)

    def any_value_with(self, address: Term, key: object, *home: Term) -> Value:
        terms = self.terms
        first, second = (terms.unknown((key, "kind", bit), TRUTH, *home) for bit in (0, 1))
        return Value(
            terms.all(first, terms.negation(second)),
            terms.all(terms.negation(first), second),
            terms.all(first, second),
            terms.unknown((key, "number"), NUMBER_BITS, *home),
            self.any_domain(key, *home),
            address,
            self.is_related(address),
            terms.false,
        )

    def alike(self, make: Callable[..., Value], key: object, is_seen: Term, *home: Term) -> Both:
        """Two values that are the same if they are seen."""
        left = make((LEFT, key), *home)
        # The address of a value of another kind is free, so it may as well be related too.
        self.axioms.append(self.terms.implies(is_seen, left.is_related))
        if is_seen is self.terms.true:
            return (left := left._replace(is_related=is_seen)), left
        return left, self.values.merge(is_seen, left, make((RIGHT, key), *home))

    def cell(self, owner: Value, name: str) -> Both:
        """What a field of an object holds at the start, in each state."""
        terms, values, address = self.terms, self.values, owner.address
        if (address, name) not in self.cells:
            is_related = self.homes.setdefault(address, owner.is_related)
            if name == CLASS:
                self.cells[address, name] = self.header(self.any_class, is_related, address)
                return self.cells[address, name]
            if name == "fdelta":
                make = lambda key, at: values.of_domain(self.any_domain(key, at))  # noqa: E731
                self.cells[address, name] = self.header(make, is_related, address)
                return self.cells[address, name]
            own = self.cell(owner, "fdelta")[LEFT]
            is_seen = terms.all(is_related, values.is_visible(self.field_types[name], own))
            self.cells[address, name] = self.alike(self.any_value, (".", name), is_seen, address)
        return self.cells[address, name]

    def header(self, make: Callable[[object, Term], Value], is_related: Term, at: Term) -> Both:
        left = make((LEFT, "."), at)
        if is_related is self.terms.true:
            return left, left
        return left, self.values.merge(is_related, left, make((RIGHT, "."), at))

    def any_class(self, key: object, address: Term) -> Value:
        terms, count = self.terms, len(self.class_numbers)
        if count == 1:
            return self.values.constant(0)
        number = terms.unknown((key, "class"), (count - 1).bit_length(), address)
        self.axioms.append(terms.below(number, count))
        return self.values.of_number(terms.widened(number, NUMBER_BITS))

    def owners_of(self, name: str) -> list[str]:
        """The classes that have a field."""
        if name not in self._owners:
            layouts, classes = self.program.layouts, self.class_numbers
            self._owners[name] = [c for c in classes if name == CLASS or name in layouts[c]]
        return self._owners[name]

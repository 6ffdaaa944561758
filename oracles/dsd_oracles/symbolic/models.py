"""Reads a solver's model back as a case: a lattice, an observer and two states."""

from itertools import combinations

from dsd_base.lattice import Domain, Lattice
from dsd_base.limits import MAX_LATTICE_ELEMENTS
from dsd_core.runtime import state
from dsd_core.runtime.state import REFERENCES, Slots, State
from dsd_oracles.case import Case
from dsd_oracles.symbolic.encoding import Runs, embedded
from dsd_oracles.symbolic.inputs import CLASS, SIDES
from dsd_oracles.symbolic.solver import Answer
from dsd_oracles.symbolic.terms import Term, TooLargeError
from dsd_oracles.symbolic.values import FIRST_NEW_ADDRESS, Value, signed


def terms_to_read(runs: Runs) -> list[Term]:
    inputs = runs.inputs
    values = [
        value
        for both in (*inputs.cells.values(), *map(dict.values, inputs.stores))
        for value in both
    ]
    observer = [runs.observer] if runs.question.lattice else []
    return [*inputs.homes, *inputs.homes.values(), *observer, *[t for v in values for t in v]]


class Model:
    """What no run touches is null in both states, and objects out of reach are left out."""

    def __init__(self, runs: Runs, answer: Answer) -> None:
        """Raises TooLargeError if the lattice is."""
        self.runs, self.answer, inputs = runs, answer, runs.inputs
        self.cells: dict[int, dict[str, tuple[Value, Value]]] = {}
        for (home, name), both in inputs.cells.items():
            self.cells.setdefault(answer[home], {})[name] = both
        self.related = {answer[at] for at, is_related in inputs.homes.items() if answer[is_related]}
        self.addresses: dict[int, int] = {}
        reached = [value for store in inputs.stores for value in store.values()]
        for value in reached:
            if answer[value.is_reference]:
                self.related |= {answer[value.address]} if answer[value.is_related] else set()
                if (address := answer[value.address]) not in self.addresses:
                    assert address < FIRST_NEW_ADDRESS
                    self.addresses[address] = len(self.addresses)
                    reached += [v for both in self.cells.get(address, {}).values() for v in both]
        if (lattice := runs.question.lattice) is None:
            sets = {answer[each.domain] for each in reached if answer[each.is_domain]}
            lattice, self.domains = _lattice_of(sets | {0, runs.values.top.value or 0})
            self.observer = self.domains[max(each for each in self.domains if each % 2 == 0)]
        else:
            self.observer = lattice.domains[answer[runs.observer]]
            self.domains = {
                embedded(each, lattice, self.observer): each for each in lattice.domains
            }
        self.lattice = lattice

    def value(self, value: Value) -> state.Value:
        answer = self.answer
        if answer[value.is_reference]:
            return REFERENCES[self.addresses[answer[value.address]]]
        if answer[value.is_domain]:
            return self.domains[answer[value.domain]]
        return signed(answer[value.number]) if answer[value.is_number] else None

    def state(self, side: int) -> State:
        program = self.runs.question.program
        store = {name: self.value(each) for name, each in self.runs.inputs.stores[side].items()}
        made = State(store, [], [])
        for address in self.addresses:
            known = {name: self.value(v[side]) for name, v in self.cells.get(address, {}).items()}
            number = known.get(CLASS) or 0
            assert type(number) is int
            name = program.classes[number].name
            fields: Slots = {each: known.get(each) for each in program.layouts[name]}
            made.allocate(name, fields | {"fdelta": fields["fdelta"] or self.lattice.bottom})
        return made

    def case(self) -> Case:
        question, (left, right) = self.runs.question, map(self.state, SIDES)
        same = {new: new for old, new in self.addresses.items() if old in self.related}
        fuel = 1 + max(each.fuel for each in self.runs.machines)
        return Case(
            question.program, question.method, self.lattice, self.observer, left, right, same, fuel
        )


def _lattice_of(sets: set[int]) -> tuple[Lattice, dict[int, Domain]]:
    """The sets, and all their unions."""
    closed: set[int] = set()
    for each in sets:
        closed |= {each, *[each | other for other in closed]}
        if len(closed) > MAX_LATTICE_ELEMENTS:
            raise TooLargeError
    names = {each: f"D{at}" for at, each in enumerate(sorted(closed))}
    below = [(names[a], names[b]) for a, b in combinations(names, 2) if a | b == b]
    lattice = Lattice(list(names.values()), below)
    return lattice, {each: lattice.by_name[name] for each, name in names.items()}

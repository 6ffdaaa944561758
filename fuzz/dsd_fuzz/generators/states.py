"""Pairs of states that satisfy a precondition and that an observer cannot tell apart.

The left state is drawn freely and its domains are then moved until the precondition holds. The
right state is the left one at other addresses, with everything hidden changed.
"""

from collections.abc import Iterator
from typing import Any

from dsd_base.lattice import Domain, Lattice
from dsd_core.labels.label import TOP_ATOM, Label
from dsd_core.runtime.state import REFERENCES, Reference, Slots, State, Value
from dsd_core.syntax.program import Program
from dsd_engine.choices import Choices
from dsd_engine.random_lattices import POINT, any_lattice, named
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators.names import Kind, Kinds
from dsd_fuzz.generators.tuning import Effort, Pairing, Size
from dsd_oracles.case import FUEL, Case
from dsd_oracles.definitions import hidden_types, home_of, label_value, unsatisfied

Layout = list[tuple[str, str, Kind]]
"""The name, type and kind of each variable, or of each field of a class."""


def stateless_case(program: Program[Any], method: str) -> Case:
    """For properties that need no run. On one point, every precondition holds."""
    point = named(POINT)
    store: Slots = dict.fromkeys(program.methods[method].variable_types())
    store["xdelta"] = point.bottom
    return Case(program, method, point, point.bottom, state := State(store, [], []), state, {}, 0)


def pair_count(choices: Choices) -> int:
    return Effort.PAIRS + int(Effort.MORE_PAIRS_LATER * choices.maturity)


class StatePairs:
    def __init__(
        self,
        choices: Choices,
        program: Program[Any],
        method: str,
        kinds: Kinds,
        sizes: Sizes | None = None,
    ) -> None:
        self.sizes = sizes or Sizes(choices)
        self.choices = choices
        self.program = program
        self.method = method
        self.kinds = kinds
        declared = program.methods[method]
        self.precondition = declared.signature.precondition
        self.nulls: Slots = dict.fromkeys(["ret", *[slot.name for slot in declared.locals]])
        self.inputs: Layout = [
            (name, security_type, kinds.variables[name])
            for name, security_type in declared.variable_types().items()
            if name not in self.nulls
        ]
        self.reference_inputs = [name for name, _, kind in self.inputs if kind == "reference"]
        self.links = [name for name in program.field_types if kinds.fields[name] == "reference"]
        self.layouts: dict[str, Layout] = {
            name: [(f, program.field_types[f], kinds.fields[f]) for f in program.layouts[name]]
            for name in kinds.classes
        }
        self.pools: dict[Kind, Any] = {"number": kinds.numbers}

    def cases(self, attempts: int, fuel: int = FUEL) -> Iterator[Case]:
        for attempt in range(attempts):
            if attempt % Effort.PAIRS_PER_LATTICE == 0:
                lattice = any_lattice(self.choices)
            if (case := self.case(lattice, fuel)) is not None:
                yield case

    def case(self, lattice: Lattice, fuel: int) -> Case | None:
        """None if the precondition could not be met this time."""
        choices, domains = self.choices, lattice.domains
        observer = domains[choices.below(len(domains) - 1)] if len(domains) > 1 else domains[0]
        if choices.chance(Pairing.SEES_EVERYTHING):
            observer = lattice.top
        self.pools["domain"] = domains if len(domains) < 5 else (*domains, *[observer] * 2)
        left = self.state()
        if self.precondition and not self.satisfy(left, lattice):
            return None
        related = self.related_objects(left, observer)
        for bold in (True, False):
            right, bijection = self.twin(left, related, observer, bold=bold)
            if not (bold and unsatisfied(self.precondition, right, lattice)):
                break
        return Case(self.program, self.method, lattice, observer, left, right, bijection, fuel)

    def state(self) -> State:
        choices, pools = self.choices, self.pools
        pick = choices.pick
        size = self.sizes[Size.OBJECTS]
        references: list[Value] = [REFERENCES[address] for address in range(size)]
        pools["reference"] = references
        classes = [pick(self.kinds.classes) for _ in references]
        store: Slots = {name: pick(pools[kind]) for name, _, kind in self.inputs}
        if size > 1 and choices.chance(Pairing.SPREAD_OUT):
            for at, name in enumerate(self.reference_inputs):
                store[name] = references[at % size]
        store.update(dict.fromkeys(self.kinds.crowd, references[-1]), **self.nulls)
        heap = [{f: pick(pools[kind]) for f, _, kind in self.layouts[name]} for name in classes]
        if self.links and choices.chance(Pairing.SELF_LOOP):
            fields = heap[address := choices.below(size)]
            fields.update((name, references[address]) for name in self.links if name in fields)
        if choices.chance(Pairing.NULL):
            slots = pick((store, *heap))
            if names := [n for n, v in slots.items() if type(v) is Reference and n != "this"]:
                slots[pick(names)] = None
        return State(store, heap, classes)

    def satisfy(self, state: State, lattice: Lattice) -> bool:
        """Mend one broken flow at a time, by raising its right side or lowering its left."""
        choices = self.choices
        for _ in range(Effort.REPAIR_ROUNDS):
            flows = iter(self.precondition)
            if (broken := unsatisfied(flows, state, lattice)) is None:
                return True
            while broken is not None:
                uppers = _domain_slots(broken.right, state)
                if uppers and (
                    TOP_ATOM in broken.left or choices.chance(Pairing.RAISES_RIGHT_SIDE)
                ):
                    home, name, value = choices.pick(uppers)
                    home[name] = value.join(label_value(broken.left, state, lattice))
                elif TOP_ATOM in broken.left:
                    return False
                else:
                    room = label_value(broken.right, state, lattice)
                    for home, name, value in _domain_slots(broken.left, state):
                        if not value.flows_to(room):
                            home[name] = choices.pick((room, lattice.bottom))
                broken = unsatisfied(flows, state, lattice)
        return False

    def related_objects(self, state: State, observer: Domain) -> list[int]:
        """β's domain: what the observer can reach, and sometimes more."""
        related: list[int] = []

        def follow(slots: Slots, layout: Layout, own_domain: Value) -> None:
            hidden = hidden_types(own_domain, observer)
            for name, security_type, _ in layout:
                value = slots[name]
                visible = security_type not in hidden
                if visible and type(value) is Reference and value.address not in related:
                    related.append(value.address)

        if self.choices.chance(Pairing.RELATES_EVERY_OBJECT):
            return list(range(len(state.heap)))
        follow(state.store, self.inputs, state.store["xdelta"])
        for address in related:
            fields = state.heap[address]
            follow(fields, self.layouts[state.classes[address]], fields["fdelta"])
        return related

    def twin(
        self, left: State, related: list[int], observer: Domain, *, bold: bool
    ) -> tuple[State, dict[int, int]]:
        """Unless `bold`, references and the domains of objects stay, and so do all labels."""
        choices, pools = self.choices, self.pools
        size = len(left.heap) + choices.chance(Pairing.OBJECT_ON_ONE_SIDE)
        shift = choices.below(size)
        moved = pools["reference"] = [REFERENCES[(at + shift) % size] for at in range(size)]

        def vary(slots: Slots, layout: Layout, hidden: tuple[str, ...]) -> Slots:
            changed = slots.copy()
            for name, security_type, kind in layout:
                value = slots[name]
                if type(value) is Reference:
                    value = changed[name] = moved[value.address]
                if security_type in hidden and (
                    bold or not (kind == "reference" or name == "fdelta")
                ):
                    pool = pools[kind]
                    other = choices.pick(pool)
                    if other == value or (kind == "number" and value and other):
                        other = choices.pick(pool)
                    changed[name] = other
            return changed

        heap, classes = [], left.classes.copy()
        for address, fields in enumerate(left.heap):
            hidden = hidden_types(fields["fdelta"], observer) if address in related else _EVERYTHING
            heap.append(vary(fields, self.layouts[classes[address]], hidden))
        if size > len(heap):
            classes.append(choices.pick(self.kinds.classes))
            heap.append({f: choices.pick(pools[kind]) for f, _, kind in self.layouts[classes[-1]]})
        store = vary(left.store, self.inputs, hidden_types(left.store["xdelta"], observer))
        cut = size - shift
        right = State(store, heap[cut:] + heap[:cut], classes[cut:] + classes[:cut])
        return right, {address: moved[address].address for address in related}


_EVERYTHING = ("BOT", "FDELTA", "TOP")


def _domain_slots(label: Label, state: State) -> list[tuple[Slots, str, Domain]]:
    found = []
    for atom in sorted(label):
        home = home_of(atom, state)
        if home is not None and type(value := home.get(atom[-1])) is Domain:
            found.append((home, atom[-1], value))
    return found

"""Steps that make the lattice, the observer and the two states simpler."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from dsd_base.lattice import Domain, Lattice
from dsd_core.runtime.state import REFERENCES, Reference, Slots, State, Value
from dsd_core.toolchain import Toolchain
from dsd_engine.smaller_lattices import smaller_lattices
from dsd_oracles.case import Case

# An object that goes is tried with each of so many others in its place.
_MOST_HEIRS = 5

STORE = -1
Cell = tuple[int, str]
"""An address, or STORE, and a name there."""


def slots_at(state: State, address: int) -> Slots:
    return state.store if address == STORE else state.heap[address]


def map_values(state: State, change: Callable[[Value], Value]) -> State:
    def changed(slots: Slots) -> Slots:
        return {name: change(value) for name, value in slots.items()}

    return State(changed(state.store), [changed(fields) for fields in state.heap], state.classes)


def reachable_objects(state: State) -> set[int]:
    found: set[int] = set()
    values = list(state.store.values())
    for value in values:
        if type(value) is Reference and value.address not in found:
            found.add(value.address)
            values += state.heap[value.address].values()
    return found


def in_lattice(case: Case, lattice: Lattice, image: dict[Domain, Domain]) -> Case:
    left, right = (
        map_values(state, lambda value: image[value] if isinstance(value, Domain) else value)
        for state in (case.left, case.right)
    )
    return replace(case, lattice=lattice, observer=image[case.observer], left=left, right=right)


def collapse_lattice(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    return (in_lattice(case, *image) for image in smaller_lattices(case.lattice, case.observer))


def lower_observer(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    return (replace(case, observer=each) for each in case.lattice.domains[: case.observer.index])


def rearranged(state: State, order: list[int], heirs: dict[int, int | None]) -> State:
    """Keep the objects in `order`. References to any other go to its heir, or become null."""
    new_address = {old: new for new, old in enumerate(order)}

    def follow(value: Value) -> Value:
        if not isinstance(value, Reference):
            return value
        old = heirs.get(value.address, value.address)
        return REFERENCES[new_address[old]] if old in new_address else None

    kept = State(state.store, [state.heap[a] for a in order], [state.classes[a] for a in order])
    return map_values(kept, follow)


def with_objects(
    case: Case,
    orders: tuple[list[int], list[int]],
    heirs: tuple[dict[int, int | None], dict[int, int | None]] = ({}, {}),
) -> Case:
    left, right = orders
    return replace(
        case,
        left=rearranged(case.left, left, heirs[0]),
        right=rearranged(case.right, right, heirs[1]),
        bijection={
            left.index(a): right.index(b)
            for a, b in case.bijection.items()
            if a in left and b in right
        },
    )


def with_cell(
    case: Case, address: int, name: str, value: int | None, sides: tuple[int, ...]
) -> Case:
    """Sets a cell on the given sides, where it exists."""
    copies = case.left.copy(), case.right.copy()
    for state in (copies[side] for side in sides):
        if address < len(state.heap) and name in slots_at(state, address):
            slots_at(state, address)[name] = value
    return replace(case, left=copies[0], right=copies[1])


def cut_references(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """Drops all that hangs from a reference at once."""
    yield _without_garbage(case)
    for state in (case.left, case.right):
        for address in range(STORE, len(state.heap)):
            for name, value in slots_at(state, address).items():
                if type(value) is Reference:
                    yield _without_garbage(with_cell(case, address, name, None, (0, 1)))


def _without_garbage(case: Case) -> Case:
    lefts, rights = reachable_objects(case.left), reachable_objects(case.right)
    for a, b in case.bijection.items():
        if a in lefts or b in rights:
            lefts.add(a)
            rights.add(b)
    return with_objects(case, (sorted(lefts), sorted(rights)))


def delete_objects(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    lefts, rights = range(len(case.left.heap)), range(len(case.right.heap))
    pairs: list[tuple[int | None, int | None]] = [*case.bijection.items()]
    lonely_left = [a for a in lefts if a not in case.bijection]
    lonely_right = [b for b in rights if b not in case.bijection.values()]
    pairs += [(a, b) for a in (*lonely_left, None) for b in (*lonely_right[:_MOST_HEIRS], None)]
    for a, b in pairs:
        orders = [x for x in lefts if x != a], [y for y in rights if y != b]
        for x, y in (*pairs[:_MOST_HEIRS], (None, None)):
            heirs = ({} if a is None else {a: x}), ({} if b is None else {b: y})
            yield with_objects(case, orders, heirs)


def align_heaps(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """Make β the identity, and relate as many objects as can be."""
    lefts = sorted(range(len(case.left.heap)), key=lambda a: a not in case.bijection)
    partners = [case.bijection[a] for a in lefts if a in case.bijection]
    rights = partners + [b for b in range(len(case.right.heap)) if b not in partners]
    yield with_objects(case, (lefts, rights))
    yield replace(case, right=case.left, bijection={a: a for a in lefts})
    yield replace(case, left=case.right, bijection={b: b for b in rights})
    yield replace(case, left=case.right, right=case.left, bijection=_inverse(case.bijection))
    for a, b in zip(lefts[len(partners) :], rights[len(partners) :], strict=False):
        yield replace(case, bijection={**case.bijection, a: b})


def _inverse(bijection: dict[int, int]) -> dict[int, int]:
    return {b: a for a, b in bijection.items()}


def _simpler_values(value: Value, lattice: Lattice) -> list[Value]:
    if isinstance(value, Domain):
        return [None, *lattice.domains[: value.index]]
    if isinstance(value, Reference):
        return [None, *[REFERENCES[address] for address in range(value.address)]]
    return [] if value is None else [None, 0, 1, 2, abs(value) // 2]


def simplify_values(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """One place at a time: on both sides together, then on each alone."""
    sides = (case.left, case.right)
    homes: list[tuple[int | None, int | None]] = [(STORE, STORE), *case.bijection.items()]
    homes += [(a, None) for a in range(len(case.left.heap)) if a not in case.bijection]
    homes += [(None, b) for b in range(len(case.right.heap)) if b not in case.bijection.values()]

    def changed(home: tuple[int | None, int | None], name: str, *values: Value) -> Case:
        left, right = copies = case.left.copy(), case.right.copy()
        for state, address, value in zip(copies, home, values, strict=True):
            if address is not None:
                slots_at(state, address)[name] = value
        return replace(case, left=left, right=right)

    for home in homes:
        here = [
            {} if at is None else slots_at(side, at) for side, at in zip(sides, home, strict=True)
        ]
        for name in here[0] | here[1]:
            ours, theirs = here[0].get(name), here[1].get(name)
            for value in _simpler_values(ours, case.lattice):
                yield changed(home, name, value, value)
                yield changed(home, name, value, theirs)
            yield changed(home, name, ours, ours)
            yield changed(home, name, theirs, theirs)
            yield changed(home, name, 0, 1)
            for value in _simpler_values(theirs, case.lattice):
                yield changed(home, name, ours, value)

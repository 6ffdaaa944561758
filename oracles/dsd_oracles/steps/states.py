"""Fills a sketch in: pairs of real states that an observer cannot tell apart."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from dsd_base.lattice import Domain, Lattice, parse_lattice
from dsd_core.labels.label import TOP_ATOM, Path, atoms_of
from dsd_core.runtime.operators import wrap
from dsd_core.runtime.state import REFERENCES, Reference, Slots, State, Value
from dsd_core.syntax import tree
from dsd_core.syntax.program import Program
from dsd_engine.choices import Choices, SeededChoices
from dsd_oracles.definitions import hidden_types
from dsd_oracles.steps.claims import Branching, Claim
from dsd_oracles.steps.doubts import RESULT, Doubt, followed, lowered, paths_in

_TWO_POINTS, _DIAMOND = parse_lattice("L<H"), parse_lattice("L<A<H, L<B<H")

# The first few pairs are the worst case as sketched. The rest vary it, for a test that has to come
# out one way, or an expression that hides most differences.
_PAIRS, _AS_SKETCHED = 64, 4
_NUMBERS = (0, 1, 0, 1, 2, 3, -1, 7)
_CHANGES_A_SECRET = 0.8
_LOWERS_MORE = 0.3


class Pair(NamedTuple):
    """Each address is related to itself."""

    lattice: Lattice
    observer: Domain
    left: State
    right: State


def pairs_for(program: Program[Any], claim: Claim, doubt: Doubt) -> Iterator[Pair]:
    """The same for the same doubt, so that a finding replays."""
    layout, choices = _Layout(program, claim, doubt), SeededChoices(0)

    def lowered_at_random(least: Iterable[Path]) -> set[Path]:
        more = [each for each in sorted(layout.domains) if choices.chance(_LOWERS_MORE)]
        return lowered([*least, *more], doubt.known)

    worst = lowered(doubt.low, doubt.known)
    for number in range(_PAIRS):
        low, is_varied = worst, number >= _AS_SKETCHED
        if is_varied and not doubt.high <= (lower := lowered_at_random(worst)):
            low = lower
        lattice, observer = _TWO_POINTS, _TWO_POINTS.bottom
        domains = {each: lattice.domains[each not in low] for each in layout.domains}
        if isinstance(claim.action, Branching) and number >= _PAIRS // 2:
            # For a test to fail while the claims fail too, two domains may have to be incomparable.
            lattice, observer, beside = _DIAMOND, _DIAMOND.by_name["A"], lowered_at_random(())
            domains = {
                each: lattice.domains[2 * (each not in low) + (each not in beside)]
                for each in layout.domains
            }
        left = layout.state(choices, domains, varies_copies=is_varied)
        yield Pair(lattice, observer, left, layout.twin(choices, left, lattice, observer))


class _Layout:
    """An object for each path that the step mentions, and a copy for secret references to take."""

    def __init__(self, program: Program[Any], claim: Claim, doubt: Doubt) -> None:
        self.program, self.alias = program, doubt.alias
        self.types = {**claim.types, RESULT: "TOP"}
        action = claim.action
        operands: tuple[tree.Expression, ...] = ()
        if isinstance(action, Branching):
            operands = (action.condition,)
        elif action is not None:
            operands = tree.operands_of(action)
        nodes = list(tree.walk_expressions(operands))
        literals = [n.value for n in nodes if type(n) is tree.Constant and type(n.value) is int]
        self.numbers = (*_NUMBERS, *[wrap(each + near) for each in literals for near in (0, 1)])
        as_domains = [*action.arguments[:1]] if isinstance(action, tree.New | tree.Call) else []
        for node in nodes:
            if type(node) is tree.Binary and node.operator in ("~>", "\\/"):
                as_domains += (node.left, node.right)
        if isinstance(action, tree.Assign | tree.Write):
            changed = action.target if isinstance(action, tree.Assign) else action.name
            as_domains += [action.value] * (changed in ("xdelta", "fdelta"))
        atoms = {atom for flow in doubt.known for atom in atoms_of(flow)}
        atoms |= doubt.low | doubt.high | claim.pc | {("xdelta",)}
        atoms |= {path for each in as_domains for path in paths_in(each)}
        self.domains = {followed(atom, self.alias) for atom in atoms - {TOP_ATOM}}
        paths = [*self.domains, *[path for each in operands for path in paths_in(each)]]
        if isinstance(action, tree.Write | tree.Call) and (owner := tree.path_of(operands[0])):
            paths.append((*owner, action.name if isinstance(action, tree.Write) else "fdelta"))
        if self.alias:
            paths.append((*self.alias[0], "fdelta"))
        needs: dict[Path, set[str]] = {}
        for path in sorted(paths):
            for length in range(1, len(path)):
                needs.setdefault(followed(path[:length], self.alias), set()).add(path[length])
        self.addresses = {path: address for address, path in enumerate(needs)}
        self.classes = [self.class_with(names) for names in needs.values()]
        self.domains |= {(*path, "fdelta") for path in needs}

    def class_with(self, names: set[str]) -> str:
        layouts = self.program.layouts
        return min(self.program.classes, key=lambda c: len(names - set(layouts[c.name]))).name

    def state(self, choices: Choices, domains: dict[Path, Domain], *, varies_copies: bool) -> State:
        def value(place: Path, shift: int) -> Value:
            place = followed(place, self.alias)
            if place in self.addresses:
                return REFERENCES[self.addresses[place] + shift]
            if place not in domains:
                return choices.pick(self.numbers)
            is_changed = shift and varies_copies and choices.chance(_LOWERS_MORE)
            return domains[choices.pick(sorted(domains)) if is_changed else place]

        store = {name: value((name,), 0) for name in self.types}
        heap = [
            {name: value((*path, name), shift) for name in self.program.layouts[class_name]}
            for shift in (0, len(self.classes))
            for path, class_name in zip(self.addresses, self.classes, strict=True)
        ]
        return State(store, heap, self.classes * 2)

    def twin(self, choices: Choices, left: State, lattice: Lattice, observer: Domain) -> State:
        def changed(value: Value) -> Value:
            if type(value) is Reference:
                return REFERENCES[(value.address + len(self.classes)) % len(left.heap)]
            if type(value) is Domain:
                return lattice.top if value is lattice.bottom else lattice.bottom
            return choices.pick([each for each in self.numbers if each != value])

        def varied(slots: Slots, types: dict[str, str], own: str) -> Slots:
            hidden = hidden_types(slots[own], observer)
            return {
                name: changed(v)
                if types[name] in hidden and choices.chance(_CHANGES_A_SECRET)
                else v
                for name, v in slots.items()
            }

        heap = [varied(fields, self.program.field_types, "fdelta") for fields in left.heap]
        return State(varied(left.store, self.types, "xdelta"), heap, left.classes.copy())

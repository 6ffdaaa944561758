"""Finite lattices of security domains (thesis, section 2.1.2)."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, pairwise
from typing import TYPE_CHECKING, final

from dsd_base.diagnostics import NOWHERE, Diagnostic, InputError, Place, SourceText, shorten
from dsd_base.lexical import COMMENT, ZERO_WIDTH, is_unclosed, tidy_code
from dsd_base.limits import MAX_LATTICE_CHARACTERS, MAX_LATTICE_ELEMENTS

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_NAME = re.compile(r"\w+")
_TOKEN = re.compile(rf"{COMMENT}|\w+|\n|[^\s{ZERO_WIDTH}]")


class NotALatticeError(ValueError):
    """An order with a cycle, no least element or a missing join."""

    def __init__(self, message: str, element: str = "") -> None:
        super().__init__(message)
        self.element = element


@final
class Domain:
    """An element of one lattice, with its `name` and its `index` among the lattice's domains.

    `upset` has a bit, by index, for each element at or above it.
    """

    __slots__ = ("_by_upset", "index", "name", "upset")

    def __init__(self, name: str, index: int, upset: int, by_upset: dict[int, "Domain"]) -> None:
        self.name = name
        self.index = index
        self.upset = upset
        self._by_upset = by_upset

    @property
    def is_top(self) -> bool:
        """Nothing but itself is at or above it."""
        return self.upset == 1 << self.index

    @property
    def fellows(self) -> tuple["Domain", ...]:
        """All the elements of its lattice, each after those below it."""
        return tuple(self._by_upset.values())

    def flows_to(self, other: "Domain") -> bool:
        return self.upset & other.upset == other.upset

    def join(self, other: "Domain") -> "Domain":
        return self._by_upset[self.upset & other.upset]

    def __repr__(self) -> str:
        return self.name


class Lattice:
    """A validated lattice. `domains` lists each element after all those below it.

    `bottom` is the least domain and `top` the greatest. `by_name` maps each name to its domain.
    """

    def __init__(self, names: Sequence[str], below: Iterable[tuple[str, str]]) -> None:
        """Order `names` by the reflexive, transitive closure of the (lower, upper) pairs."""
        if not names:
            raise NotALatticeError("the lattice has no elements")
        if len(names) > MAX_LATTICE_ELEMENTS:
            raise NotALatticeError(
                f"the lattice has {len(names):,} elements; the limit is {MAX_LATTICE_ELEMENTS:,}"
            )
        lower: dict[str, list[str]] = {name: [] for name in names}
        for low, high in below:
            lower[high].append(low)
        ranked = _ranked(lower)
        upsets = {name: 1 << index for index, name in enumerate(ranked)}
        for name in reversed(ranked):
            for low in lower[name]:
                upsets[low] |= upsets[name]
        by_upset: dict[int, Domain] = {}
        self.domains = tuple(Domain(n, i, upsets[n], by_upset) for i, n in enumerate(ranked))
        by_upset.update((domain.upset, domain) for domain in self.domains)
        self.by_name = {domain.name: domain for domain in self.domains}
        self.bottom, self.top = self.domains[0], self.domains[-1]
        for first, second in combinations(self.domains, 2):
            if first.upset & second.upset not in by_upset:
                raise NotALatticeError(self._why_no_join(first, second), second.name)

    def _why_no_join(self, first: Domain, second: Domain) -> str:
        bounds = [d for d in self.domains if first.flows_to(d) and second.flows_to(d)]
        problem = f"{first} and {second} have no join"
        if not bounds:
            return f"{problem}: nothing is above both"
        rival = next(bound for bound in bounds if not bounds[0].flows_to(bound))
        return f"{problem}: {bounds[0]} and {rival} are above both, and neither is below the other"

    @cached_property
    def order_table(self) -> "NDArray[np.bool_]":
        """`order_table[i, j]`: may `domains[i]` flow to `domains[j]`?"""
        import numpy as np

        return np.array([[a.flows_to(b) for b in self.domains] for a in self.domains])

    @cached_property
    def join_table(self) -> "NDArray[np.intp]":
        """`join_table[i, j]`: the index of the join of `domains[i]` and `domains[j]`."""
        import numpy as np

        return np.array([[a.join(b).index for b in self.domains] for a in self.domains])

    @cached_property
    def covers(self) -> tuple[tuple[Domain, Domain], ...]:
        """The edges of the Hasse diagram, as (lower, upper)."""
        edges = []
        for low in self.domains:
            rest = low.upset & ~(1 << low.index)
            while rest:
                high = self.domains[(rest & -rest).bit_length() - 1]
                edges.append((low, high))
                rest &= ~high.upset
        return tuple(edges)

    def __len__(self) -> int:
        return len(self.domains)

    def __str__(self) -> str:
        chains: list[list[str]] = []
        for low, high in sorted(self.covers, key=lambda e: (e[0].index, e[1].name)):
            chain = next((chain for chain in chains if chain[-1] == low.name), None)
            if chain is None:
                chains.append(chain := [low.name])
            chain.append(high.name)
        return ", ".join("<".join(chain) for chain in chains) or self.bottom.name

    def __repr__(self) -> str:
        return f"Lattice({str(self)!r})"


def _ranked(lower: dict[str, list[str]]) -> list[str]:
    sorter = TopologicalSorter(lower)
    try:
        sorter.prepare()
    except CycleError as error:
        cycle = error.args[1]
        raise NotALatticeError(f"the order has a cycle: {' < '.join(cycle)}", cycle[0]) from None
    ranked: list[str] = []
    while sorter.is_active():
        level = sorted(sorter.get_ready())
        if not ranked and len(level) > 1:
            raise NotALatticeError(
                f"there is no least element: nothing is below both {level[0]} and {level[1]}",
                level[1],
            )
        ranked += level
        sorter.done(*level)
    return ranked


def parse_lattice(text: str, name: str = "lattice") -> Lattice:
    """Read chains such as `L<A<H, L<B<H`. A line break after an element also ends a chain."""
    if len(text) > MAX_LATTICE_CHARACTERS:
        message = f"the lattice has more than {MAX_LATTICE_CHARACTERS:,} characters"
        raise InputError.about(name, message)
    source = SourceText(name, tidy_code(text))
    places: dict[str, Place] = {}
    below: list[tuple[str, str]] = []
    for chain in _chains(source):
        for element, place in chain:
            places.setdefault(element, place)
        below += pairwise(element for element, _ in chain)
    try:
        return Lattice(list(places), below)
    except NotALatticeError as error:
        place = places.get(error.element, NOWHERE)
        raise InputError(source, [Diagnostic(str(error), place)]) from None


def _chains(source: SourceText) -> Iterator[list[tuple[str, Place]]]:
    def refuse(message: str, place: Place) -> InputError:
        hint = "write chains from low to high, with commas between them: L<A<H, L<B<H"
        return InputError(source, [Diagnostic(message, place, hints=(hint,))])

    chain: list[tuple[str, Place]] = []
    previous, previous_place = ",", NOWHERE
    for token, place in _tokens(source.text):
        after_name = previous not in ("<", ",")
        if _NAME.fullmatch(token):
            if after_name and place.line == previous_place.line:
                raise refuse(f"expected '<' or ',' before '{shorten(token)}'", place)
            if previous != "<":
                yield chain
                chain = []
            chain.append((token, place))
        elif token == "/*":
            raise InputError(source, [Diagnostic("this comment is never closed", place)])
        elif token not in ("<", ","):
            raise refuse(f"unexpected '{token}' in a lattice", place)
        elif not after_name:
            raise refuse(f"expected the name of a domain before '{token}'", place)
        previous, previous_place = token, place
    if previous == "<":
        raise refuse("expected the name of a domain after '<'", previous_place)
    yield chain


def _tokens(text: str) -> Iterator[tuple[str, Place]]:
    line, line_start = 1, 0
    for match in _TOKEN.finditer(text):
        token = match.group()
        if is_unclosed(token):
            yield "/*", Place(line, match.start() - line_start + 1)
        elif "\n" in token:
            line += token.count("\n")
            line_start = match.start() + token.rindex("\n") + 1
        elif not token.startswith(("//", "/*")):
            yield token, Place(line, match.start() - line_start + 1)

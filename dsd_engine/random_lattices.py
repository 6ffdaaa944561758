"""Lattices: the well-known small ones, and random ones."""

from functools import cache, lru_cache

from dsd_base.lattice import Lattice, parse_lattice
from dsd_base.limits import MAX_LATTICE_ELEMENTS
from dsd_engine.choices import Choices
from dsd_engine.sizes import Dimension

# A lattice is validated pair by pair, so large ones are kept rare.
_LIKELY_ELEMENTS = 32
_ELEMENTS = Dimension((_LIKELY_ELEMENTS,), span=64, limit=MAX_LATTICE_ELEMENTS, degree=2)
_LARGE_CHANCE = 0.05
_LETTERS = "abcdefghijklmnopqrstuvwxyz"

POINT = "DEF"
DIAMOND = "L<A<H, L<B<H"
M3 = "L<A<H, L<B<H, L<C<H"
N5 = "L<A<B<H, L<C<H"

named = cache(parse_lattice)


@lru_cache(maxsize=16)
def chain(length: int) -> Lattice:
    middle = ["M"] if length == 3 else [f"M{step}" for step in range(1, length - 1)]
    return parse_lattice("<".join(["L", *middle, "H"]))


@cache
def powerset(members: int) -> Lattice:
    return _of_sets(set(range(2**members)))


def _of_sets(sets: set[int]) -> Lattice:
    """Sets ordered by inclusion. Each finite lattice is some union-closed family of them."""
    names = {
        members: "".join(c for bit, c in enumerate(_LETTERS) if members >> bit & 1) or "L"
        for members in sorted(sets)
    }
    below = [(names[a], names[b]) for a in names for b in names if a != b and a & b == a]
    return Lattice(list(names.values()), below)


def random_lattice(choices: Choices, most: int = _LIKELY_ELEMENTS) -> Lattice:
    """One with at most so many elements."""
    bits = most.bit_length()
    universe = 2 ** (bits - 3 + choices.below(5))
    sets = {0}
    for _ in range(bits - 4 + choices.below(7) if most <= _LIKELY_ELEMENTS else 3 * bits):
        extra = 1 + choices.below(universe - 1)
        if choices.chance(0.6):
            extra &= 1 + choices.below(universe - 1)
        grown = sets | {members | extra for members in sets}
        if len(grown) <= most:
            sets = grown
    return _of_sets(sets)


_FAMILIES = (
    *["two points"] * 20, *["chain"] * 10, *[DIAMOND] * 10,
    *[M3] * 2, *[N5] * 2, *["powerset"] * 3, *["random"] * 2, POINT,
)  # fmt: skip


def any_lattice(choices: Choices) -> Lattice:
    """Mostly small ones, in which two random domains are often related and often not."""
    family = choices.pick(_FAMILIES)
    if family == "two points":
        return chain(2)
    if family == "chain":
        return chain(choices.pick((3, 3, 3, 4, 6)))
    if family == "powerset":
        return powerset(choices.pick((3, 3, 4, 5)))
    if family != "random":
        return named(family)
    if choices.reach > 1 and choices.chance(_LARGE_CHANCE):
        most = _ELEMENTS.large(choices)
        return chain(most) if choices.chance(0.5) else random_lattice(choices, most)
    return random_lattice(choices)


def family_of(lattice: Lattice) -> str:
    """A lattice's kind, from its shape alone."""
    size, edges = len(lattice), len(lattice.covers)
    if edges == size - 1:
        return "one point" if size == 1 else f"chain of {size}" if size < 4 else "longer chain"
    atoms = sum(low is lattice.bottom for low, _ in lattice.covers)
    if atoms > 2 and size == 2**atoms and edges == atoms * size // 2:
        return "powerset"
    if (size, edges) == (5, 5) and atoms == 2:
        coatoms = sum(high is lattice.top for _, high in lattice.covers)
        return "N5" if coatoms == 2 else "other"
    return {(4, 4): "diamond", (5, 6): "M3"}.get((size, edges), "other")

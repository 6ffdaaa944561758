"""Smaller lattices and standard names for their elements, for any calculus that has lattices."""

from collections.abc import Iterator
from itertools import chain as concatenate
from itertools import count

from dsd_base.lattice import Domain, Lattice, NotALatticeError
from dsd_engine.exhibit import Policy
from dsd_engine.random_lattices import POINT, chain, named

Image = tuple[Lattice, dict[Domain, Domain]]
"""Another lattice, and where each element of the old one goes in it."""


def smaller_lattices(lattice: Lattice, observer: Domain) -> Iterator[Image]:
    """One point, then two split at the observer or elsewhere, then each with one element fewer."""
    domains, point, two = lattice.domains, named(POINT), chain(2)
    yield point, dict.fromkeys(domains, point.bottom)
    for cut in (observer, *domains):
        yield two, {each: two.bottom if each.flows_to(cut) else two.top for each in domains}
    for low, high in lattice.covers:
        for gone, heir in ((low, high), (high, low)):
            kept = [each for each in domains if each is not gone]
            below = [(a.name, b.name) for a in kept for b in kept if a is not b and a.flows_to(b)]
            try:
                smaller = Lattice([each.name for each in kept], below)
            except NotALatticeError:
                continue
            yield smaller, {d: smaller.by_name[(heir if d is gone else d).name] for d in domains}


def standard_lattice(lattice: Lattice) -> Image:
    """The same order, with L at the bottom, H at the top and other letters between."""
    domains = lattice.domains
    letters = concatenate("ABCDEFG", (f"X{number:02}" for number in count(8)))
    names = dict(zip(domains[1:-1], "M" if len(domains) == 3 else letters, strict=False))
    names |= {lattice.top: "H", lattice.bottom: "L"}
    renamed = Lattice(list(names.values()), [(names[a], names[b]) for a, b in lattice.covers])
    return renamed, {each: renamed.by_name[names[each]] for each in domains}


def policy_of(lattice: Lattice, observer: Domain) -> Policy:
    edges = tuple((low.name, high.name) for low, high in lattice.covers)
    return Policy(str(lattice), tuple(lattice.by_name), edges, observer.name)

"""The lattices that the search tries."""

from collections.abc import Callable
from functools import lru_cache

from dsd_base.lattice import Lattice
from dsd_engine.choices import Choices
from dsd_engine.random_lattices import any_lattice
from dsd_engine.smaller_lattices import Image


def lattices(fixed: Lattice | None, *, for_python: bool) -> Callable[[Choices], Lattice]:
    if fixed is not None:
        return lambda _: fixed
    return (
        (lambda choices: with_usual_names(any_lattice(choices))[0]) if for_python else any_lattice
    )


@lru_cache(maxsize=32)
def with_usual_names(lattice: Lattice) -> Image:
    """External methods may ask for domains by name, and most often by these."""
    names = {each: each.name for each in lattice.domains}
    names |= dict.fromkeys(lattice.domains[1:2], "MED")
    names |= {lattice.top: "HIGH", lattice.bottom: "LOW"}
    renamed = Lattice(list(names.values()), [(names[a], names[b]) for a, b in lattice.covers])
    return renamed, {each: renamed.by_name[name] for each, name in names.items()}

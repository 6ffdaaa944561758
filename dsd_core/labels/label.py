"""Labels: sets of atoms that stand for their join (thesis, section 3.1).

An atom is written as the path that names it: `("TOP",)`, `("xdelta",)`, `("p", "next", "fdelta")`.
"""

from collections.abc import Iterable

Path = tuple[str, ...]
Atom = Path
Label = frozenset[Atom]
Flow = tuple[Atom, Label]
"""`atom ~> label`. A join on the left is the same as one flow for each of its atoms."""

TOP_ATOM: Atom = ("TOP",)
XDELTA_ATOM: Atom = ("xdelta",)

BOT: Label = frozenset()
TOP: Label = frozenset([TOP_ATOM])
XDELTA: Label = frozenset([XDELTA_ATOM])

VARIABLE_TYPES: dict[str, Label] = {"BOT": BOT, "XDELTA": XDELTA, "TOP": TOP}


def domain_of(path: Path) -> Label:
    """The label `path.fdelta`."""
    return frozenset([(*path, "fdelta")])


def atoms_of(flow: Flow) -> tuple[Atom, ...]:
    return (flow[0], *flow[1])


def mentions_variable(atoms: Iterable[Atom], name: str) -> bool:
    return any(atom[0] == name for atom in atoms)


def mentions_field(atoms: Iterable[Atom], name: str) -> bool:
    return any(name in atom[1:] for atom in atoms)


def mentions_mutable_field(atoms: Iterable[Atom]) -> bool:
    return any(field != "fdelta" for atom in atoms for field in atom[1:])


def show_label(label: Iterable[Atom]) -> str:
    return " \\/ ".join(sorted(".".join(atom) for atom in label)) or "BOT"


def show_flow(flow: Flow) -> str:
    return f"{'.'.join(flow[0])} ~> {show_label(flow[1])}"


def sorted_flows(flows: Iterable[Flow]) -> list[Flow]:
    """An order that does not depend on string hashes, which differ between processes."""
    return sorted(flows, key=lambda flow: (flow[0], sorted(flow[1])))

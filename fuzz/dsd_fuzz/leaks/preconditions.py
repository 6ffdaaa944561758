"""Moves a state's domains until a precondition holds, however many flows it has."""

from collections.abc import Sequence

from dsd_base.lattice import Domain, Lattice
from dsd_core.labels.label import Label
from dsd_core.runtime.state import Slots, State
from dsd_core.syntax.program import Constraint
from dsd_engine.choices import Choices
from dsd_oracles.definitions import home_of, label_value, unsatisfied


def satisfy(flows: Sequence[Constraint], state: State, lattice: Lattice, choices: Choices) -> bool:
    """Each pass moves domains one way only, and so ends. The last starts from the very bottom."""
    if choices.chance(0.5):
        _lower(flows, state, lattice)
    _raise(flows, state, lattice, choices)
    if unsatisfied(flows, state, lattice):
        for flow in flows:
            for home, name, _ in _domains(flow.left, state):
                home[name] = lattice.bottom
        _raise(flows, state, lattice, choices)
    return unsatisfied(flows, state, lattice) is None


def _raise(flows: Sequence[Constraint], state: State, lattice: Lattice, choices: Choices) -> None:
    moved = True
    while moved:
        moved = False
        for flow in flows:
            if unsatisfied([flow], state, lattice) and (uppers := _domains(flow.right, state)):
                home, name, value = choices.pick(uppers)
                home[name], moved = value.join(label_value(flow.left, state, lattice)), True


def _lower(flows: Sequence[Constraint], state: State, lattice: Lattice) -> None:
    moved = True
    while moved:
        moved = False
        for flow in reversed(flows):
            room = label_value(flow.right, state, lattice)
            for home, name, value in _domains(flow.left, state):
                if not value.flows_to(room):
                    below = [d for d in lattice.domains if d.flows_to(room) and d.flows_to(value)]
                    home[name], moved = below[-1], True


def _domains(label: Label, state: State) -> list[tuple[Slots, str, Domain]]:
    return [
        (home, atom[-1], value)
        for atom in sorted(label)
        if (home := home_of(atom, state)) and type(value := home.get(atom[-1])) is Domain
    ]

"""Varies a state's secrets, knowing only what the observer can tell apart."""

from collections.abc import Callable, Collection
from typing import Any

from dsd_base.lattice import Domain
from dsd_engine.choices import Choices
from dsd_engine.kit.annotations import options_of
from dsd_engine.kit.spots import Spot, inner_spots, put_at, spots_under

# A secret that keeps its value now and then lets the runs agree on a test, and differ after it.
_CHANGED_SHARE = 0.6
# Most tests are against zero or a neighbour.
_NEAR, _BORROWED = 0.6, 0.7
_BIT_WIDTHS = (2, 4, 8, 16, 32, 64)


def varied(
    choices: Choices, state: Any, fields: Collection[str], is_alike: Callable[[Any], bool]
) -> Any:
    """Changes leaves within `fields` one by one, and keeps each change that cannot be seen."""
    root = Spot(state, None, "", None, None, type(state))
    every = [s for top in inner_spots(root) for s in spots_under(top)]
    numbers = [each.value for each in every if type(each.value) is int]
    is_changed = False
    for spot in choices.shuffled(each for each in every if each.path[0] in fields):
        if is_changed and not choices.chance(_CHANGED_SHARE):
            continue
        if others := _other_values(choices, spot, numbers):
            candidate = put_at(state, spot.path, choices.pick(others))
            if is_alike(candidate):
                state, is_changed = candidate, True
    return state


def _other_values(choices: Choices, spot: Spot, numbers: list[int]) -> list[Any]:
    value = spot.value
    if isinstance(value, Domain):
        return [each for each in value.fellows if each is not value]
    if same := [each for each in options_of(spot.annotation) if type(each) is type(value)]:
        return [each for each in same if each != value]
    if type(value) is str:
        return [f"{value}'"]
    if type(value) not in (int, float):
        return []
    options = [0, 1, value + 1, abs(value - 1)]
    if not choices.chance(_NEAR):
        wide = choices.below(2 ** choices.pick(_BIT_WIDTHS))
        # A program may compare a secret with any number that it holds.
        options = numbers if choices.chance(_BORROWED) else [wide, -wide]
    return [each for each in options if each != value] or [value + 1]

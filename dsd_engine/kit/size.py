"""The order in which one value is simpler than another."""

from collections.abc import Mapping, Set
from enum import Enum
from typing import Any

from dsd_base.lattice import Domain
from dsd_engine.kit.spots import is_sequence, values_in

# Also for infinities, and for what is not a number.
_LARGEST = 2**200


def is_collection(value: Any) -> bool:
    return is_sequence(value) or isinstance(value, Mapping | Set)


def magnitude(value: Any) -> int:
    """How far a leaf is from the simplest one of its type."""
    if isinstance(value, Enum):
        members = list(type(value))
        return members.index(value) if value in members else len(members)
    if isinstance(value, int | float):
        return int(2 * abs(value)) + (value < 0) if abs(value) < _LARGEST else 2 * _LARGEST
    if isinstance(value, str):
        return sum(map(ord, value))
    return value.index if isinstance(value, Domain) else 0


def structural_size(value: Any) -> tuple[int, ...]:
    """How many items its containers hold, how many parts it has, and how large its leaves are."""
    values = values_in(value)
    items = sum(len(each) for each in values if is_collection(each))
    return items, sum(each is not None for each in values), sum(map(magnitude, values))

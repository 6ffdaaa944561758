"""The order in which one value is simpler than another."""

from collections.abc import Mapping, Set
from enum import Enum
from functools import cache
from typing import Any

from dsd_base.lattice import Domain
from dsd_engine.kit.annotations import field_names
from dsd_engine.kit.spots import parts

# Also for infinities, and for what is not a number.
_LARGEST = 2**200


@cache
def _is_collection_class(kind: Any) -> bool:
    return kind in (tuple, list) or issubclass(kind, Mapping | Set)


def is_collection(value: Any) -> bool:
    kind: type = type(value)
    return _is_collection_class(kind)


def magnitude(value: Any) -> int:
    """How far a leaf is from the simplest one of its type."""
    if isinstance(value, Enum):
        members = list(type(value))
        return members.index(value) if value in members else len(members)
    if isinstance(value, (int, float)):
        return int(2 * abs(value)) + (value < 0) if abs(value) < _LARGEST else 2 * _LARGEST
    if isinstance(value, str):
        return sum(map(ord, value))
    return value.index if isinstance(value, Domain) else 0


def structural_size(value: Any) -> tuple[int, ...]:
    """How many items its containers hold, how many parts it has, and how large its leaves are."""
    values, items, magnitudes, absent = [value], 0, 0, 0
    for each in values:
        kind: type = type(each)
        if (names := field_names(kind)) is not None:
            values += [getattr(each, name) for name in names]
        elif _is_collection_class(kind):
            items += len(each)
            values += each if kind is tuple else [inner for _, inner in parts(each)]
        elif each is None:
            absent += 1
        else:
            magnitudes += magnitude(each)
    return items, len(values) - absent, magnitudes

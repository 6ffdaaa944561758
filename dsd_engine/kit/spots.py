"""Every spot in a value that is made of records, sequences and mappings."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from dsd_engine.kit.annotations import (
    SCALARS,
    alternative_for,
    class_of,
    field_annotations,
    field_names,
    is_fixed_tuple,
    item_annotation,
)


class Spot(NamedTuple):
    """`value` is in `field` of the record `owner`, perhaps inside containers.

    `key` is the last step to it from its `parent`, and `annotation` says what may be there.
    """

    value: Any
    owner: Any
    field: str
    key: Any
    parent: "Spot | None"
    annotation: Any = Any

    @property
    def path(self) -> list[Any]:
        """The keys that lead here from the root."""
        keys, spot = [], self
        while spot.parent is not None:
            keys.append(spot.key)
            spot = spot.parent
        return keys[::-1]

    @property
    def is_fixed_tuple(self) -> bool:
        """Whether its annotation says how many items it has."""
        return is_fixed_tuple(alternative_for(self.value, self.annotation))


def parts(value: Any) -> list[tuple[Any, Any]]:
    """What is directly inside a value, each with its key."""
    kind: type = type(value)
    if kind in SCALARS:
        return []
    if kind is tuple or kind is list:
        return list(enumerate(value))
    if (names := field_names(kind)) is not None:
        return [(name, getattr(value, name)) for name in names]
    return list(value.items()) if isinstance(value, Mapping) else []


def is_sequence(value: Any) -> bool:
    return type(value) in (tuple, list)


def inner_spots(spot: Spot) -> list[Spot]:
    value = spot.value
    if not (inside := parts(value)):
        return []
    form = None if spot.annotation is Any else alternative_for(value, spot.annotation)
    kind: type = type(value)
    if field_names(kind) is None:
        owner, field = spot.owner, spot.field
        return [Spot(v, owner, field, k, spot, item_annotation(form, k)) for k, v in inside]
    try:
        declared = field_annotations(form if class_of(form) is kind else kind)
    except NameError:
        declared = {}
    return [Spot(v, value, name, name, spot, declared.get(name, Any)) for name, v in inside]


def spots_under(top: Spot) -> Iterator[Spot]:
    pending = [top]
    while pending:
        yield (spot := pending.pop())
        pending += reversed(inner_spots(spot))


def spots(tree: Any, annotation: Any = Any) -> Iterator[Spot]:
    """Every spot in reading order, parents before their children."""
    return spots_under(Spot(tree, None, "", None, None, annotation))


def values_in(tree: Any) -> list[Any]:
    """The values at all spots, in no useful order. It is much quicker than `spots`."""
    values = [tree]
    for value in values:
        if type(value) not in (int, str, bool):
            values += [inner for _, inner in parts(value)]
    return values


def part_at(value: Any, path: list[Any]) -> Any:
    """Raises LookupError, AttributeError or TypeError if the path leads nowhere."""
    for key in path:
        kind: type = type(value)
        value = value[key] if field_names(kind) is None else getattr(value, key)
    return value


def with_part(whole: Any, key: Any, new: Any) -> Any:
    if is_sequence(whole):
        return type(whole)([*whole[:key], new, *whole[key + 1 :]])
    if isinstance(whole, tuple):
        return whole._replace(**{key: new})  # type: ignore[attr-defined]
    if isinstance(whole, Mapping):
        return {**whole, key: new}
    return dataclasses.replace(whole, **{key: new})


def put(spot: Spot, new: Any) -> Any:
    """The whole tree, with `new` at this spot."""
    while (parent := spot.parent) is not None:
        new, spot = with_part(parent.value, spot.key, new), parent
    return new


def put_at(tree: Any, path: list[Any], new: Any) -> Any:
    outer = [tree]
    for key in path[:-1]:
        outer.append(part_at(outer[-1], [key]))
    for whole, key in zip(reversed(outer), reversed(path), strict=False):
        new = with_part(whole, key, new)
    return new

"""Every spot in a program of any companion language, which is made of dataclasses and tuples."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple


class Spot(NamedTuple):
    """`value` is in `field` of the node `owner`, perhaps inside tuples. `key` is the last step."""

    value: Any
    owner: Any
    field: str
    key: Any
    parent: "Spot | None"


@cache
def fields_of(kind: type) -> tuple[str, ...]:
    """Places in the text are no fields, and lattices are leaves."""
    is_ours = kind.__module__.startswith(f"{__package__}.")
    return getattr(kind, "__match_args__", ()) if is_ours else ()


def spots(tree: Any) -> Iterator[Spot]:
    """Parents come before their children."""
    pending = [Spot(tree, None, "", None, None)]
    while pending:
        yield (spot := pending.pop())
        value = spot.value
        kind: type = type(value)
        if kind is tuple:
            pending += [Spot(e, spot.owner, spot.field, n, spot) for n, e in enumerate(value)]
        else:
            pending += [Spot(getattr(value, f), value, f, f, spot) for f in fields_of(kind)]


def put(spot: Spot, new: Any) -> Any:
    """The whole tree, with `new` at this spot."""
    while (parent := spot.parent) is not None:
        old, key = parent.value, spot.key
        if type(old) is tuple:
            new = (*old[:key], new, *old[key + 1 :])
        else:
            new = replace(old, **{key: new})
        spot = parent
    return new


def literals_in(tree: Any) -> list[int]:
    return [s.value for s in spots(tree) if s.field == "value" and type(s.value) is int]


def nesting(tree: Any, *groups: Any) -> list[int]:
    """For each group of classes, the most of its nodes that lie on one path from the root."""
    deepest = [0] * len(groups)
    pending = [(tree, tuple(deepest))]
    while pending:
        node, depths = pending.pop()
        kind: type = type(node)
        if kind is tuple:
            pending += [(each, depths) for each in node]
        elif fields := fields_of(kind):
            depths = tuple([n + isinstance(node, g) for n, g in zip(depths, groups, strict=True)])
            deepest = list(map(max, deepest, depths))
            pending += [(getattr(node, field), depths) for field in fields]
    return deepest

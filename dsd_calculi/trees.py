"""Quick walks over the syntax trees of every companion language: dataclasses and tuples.

Generators and checkers use these. Unlike the kit's walks they read no annotations, and they see
the fields that equality ignores.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar

from dsd_engine.plugin import NOWHERE, Place, Spot

Tree = TypeVar("Tree")


@dataclass(frozen=True, slots=True)
class Placed:
    """A node that a message can point at."""

    place: Place = field(default=NOWHERE, kw_only=True, compare=False, repr=False)


@cache
def fields_of(kind: Any) -> tuple[str, ...]:
    """Places in the text are no fields, and lattices are leaves."""
    is_ours = kind.__module__.startswith(f"{__package__}.")
    return getattr(kind, "__match_args__", ()) if is_ours else ()


def children(tree: Any) -> list[Any]:
    kind: type = type(tree)
    return list(tree) if kind is tuple else [getattr(tree, name) for name in fields_of(kind)]


def map_children(tree: Any, change: Callable[[Any], Any]) -> Any:
    """A node that is rebuilt forgets its place."""
    if not (parts := [change(part) for part in children(tree)]):
        return tree
    return tuple(parts) if type(tree) is tuple else type(tree)(*parts)


def rewrite(tree: Tree, change: Callable[[Any], Any]) -> Tree:
    """Apply `change` to every node, tuple and leaf, children first."""
    changed: Tree = change(map_children(tree, lambda part: rewrite(part, change)))
    return changed


def walk(tree: Any) -> Iterator[Any]:
    """Every node, in the order of the text."""
    pending = [tree]
    while pending:
        tree = pending.pop()
        if type(tree) is tuple:
            pending += reversed(tree)
        elif hasattr(tree, "__match_args__"):
            yield tree
            pending += reversed(children(tree))


def spots_last_first(tree: Any) -> Iterator[Spot]:
    """Parents come before their children. What a seed generates depends on this order."""
    pending = [Spot(tree, None, "", None, None)]
    while pending:
        yield (spot := pending.pop())
        value = spot.value
        kind: type = type(value)
        if kind is tuple:
            pending += [Spot(e, spot.owner, spot.field, n, spot) for n, e in enumerate(value)]
        else:
            pending += [Spot(getattr(value, f), value, f, f, spot) for f in fields_of(kind)]


def literals_in(tree: Any) -> list[int]:
    return [s.value for s in spots_last_first(tree) if s.field == "value" and type(s.value) is int]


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

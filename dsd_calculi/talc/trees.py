"""Walking and rebuilding the syntax trees of both languages."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeVar

from dsd_engine.plugin import NOWHERE, Place

Tree = TypeVar("Tree")


@dataclass(frozen=True, slots=True)
class Node:
    """Its children are its positional fields."""


@dataclass(frozen=True, slots=True)
class Placed(Node):
    """A node that a message can point at. Rebuilding it forgets the place."""

    place: Place = field(default=NOWHERE, kw_only=True, compare=False, repr=False)


def children(tree: Any) -> list[Any]:
    if type(tree) is tuple:
        return list(tree)
    if isinstance(tree, Node):
        names: tuple[str, ...] = tree.__match_args__
        return [getattr(tree, name) for name in names]
    return []


def with_children(tree: Any, parts: list[Any]) -> Any:
    return tuple(parts) if type(tree) is tuple else type(tree)(*parts)


def map_children(tree: Any, change: Callable[[Any], Any]) -> Any:
    parts = children(tree)
    return with_children(tree, [change(part) for part in parts]) if parts else tree


def rewrite(tree: Tree, change: Callable[[Any], Any]) -> Tree:
    """Apply `change` to every node, children first."""
    rebuilt = map_children(tree, lambda part: rewrite(part, change))
    changed: Tree = change(rebuilt) if isinstance(rebuilt, Node) else rebuilt
    return changed


def walk(tree: Any) -> Iterator[Node]:
    """Every node, in the order of the text."""
    pending = [tree]
    while pending:
        tree = pending.pop()
        if isinstance(tree, Node):
            yield tree
        pending += reversed(children(tree))


def variants(tree: Tree, options: Callable[[Any], Iterator[Any]]) -> Iterator[Tree]:
    """The tree with one node or tuple replaced by one of its `options`, outermost first."""
    yield from options(tree)
    parts = children(tree)
    for index, part in enumerate(parts):
        for other in variants(part, options):
            yield with_children(tree, [*parts[:index], other, *parts[index + 1 :]])

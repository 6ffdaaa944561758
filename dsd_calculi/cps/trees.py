"""Walks that treat all nodes alike."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from dsd_calculi.cps.scopes import extended
from dsd_calculi.cps.syntax import Node, Program
from dsd_engine.plugin import Domain, Lattice

Tree = TypeVar("Tree", bound=Node)


def parts(node: Node) -> dict[str, Any]:
    names: tuple[str, ...] = node.__match_args__
    return {name: getattr(node, name) for name in names}


def map_parts(node: Tree, change: Callable[[str, Any], Any]) -> Tree:
    changed = [change(name, part) for name, part in parts(node).items()]
    return type(node)(*changed, place=node.place)


def binders(node: Node) -> dict[str, str]:
    """The names that a node binds in its body, by the field that holds each."""
    own = parts(node)
    if "body" not in own:
        return {}
    return {field: own[field] for field in ("name", "parameter", "linear") if field in own}


def walk_scopes(root: Node, outer: Mapping[str, str]) -> Iterator[tuple[Node, Mapping[str, str]]]:
    """Each node with the names in scope there, and for each name the field that bound it."""
    pending = [(root, outer)]
    while pending:
        node, scope = pending.pop()
        yield node, scope
        bound = binders(node)
        inner = extended(scope, {name: at for at, name in bound.items()}) if bound else scope
        for field, part in reversed(parts(node).items()):
            if isinstance(part, Node):
                pending.append((part, inner if field == "body" else scope))


def relabel(program: Program, lattice: Lattice, image: Callable[[Any], Domain]) -> Program:
    """Move a program to another lattice."""

    def change(field: str, part: Any) -> Any:
        if isinstance(part, Node):
            return map_parts(part, change)
        return image(part) if field in ("label", "pc") else part

    return replace(
        program,
        lattice=lattice,
        inputs=tuple([map_parts(each, change) for each in program.inputs]),
        result=map_parts(program.result, change),
        body=map_parts(program.body, change),
    )

"""Type variables: substitution without capture, and equality up to the names of binders."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import repeat
from typing import Any

from dsd_calculi.talc.target import syntax as t
from dsd_calculi.trees import Tree, children, map_children


def free_variables(tree: Any) -> set[str]:
    found: set[str] = set()
    for part in children(tree):
        found |= free_variables(part)
    match tree:
        case t.PostdominatorVariable(name) | t.StackType(_, str(name)):
            found.add(name)
        case t.CodeType(binders):
            found.difference_update(binders)
    return found


def substitute(tree: Tree, arguments: Mapping[str, t.Argument]) -> Tree:
    def visit(node: Any) -> Any:
        kind = type(node)
        if kind in _CLOSED:
            return node
        if kind is t.PostdominatorVariable:
            return arguments.get(node.name, node)
        if kind is t.StackType and isinstance(rest := arguments.get(node.tail), t.StackType):
            return t.StackType(visit(node.slots) + rest.slots, rest.tail)
        if kind is t.CodeType and node.binders:
            return _under_binders(node, arguments)
        return map_children(node, visit)

    result: Tree = visit(tree) if arguments else tree
    return result


_CLOSED = frozenset({str, int, type(None), t.Register, t.Label, t.Integer, t.IntType, t.Nonsense})


def _under_binders(code: t.CodeType, arguments: Mapping[str, t.Argument]) -> t.CodeType:
    inner = {name: each for name, each in arguments.items() if name not in code.binders}
    captured = free_variables(tuple(inner.values()))
    binders: list[str] = []
    for binder in code.binders:
        fresh = binder
        if binder in captured:
            taken = captured | free_variables(code) | {*code.binders, *binders}
            while fresh in taken:
                fresh += "'"
            inner[binder] = t.variable(fresh)
        binders.append(fresh)
    return replace(substitute(replace(code, binders=()), inner), binders=tuple(binders))


def same(first: Any, second: Any, depth: int = 0) -> bool:
    """Equal, if the `depth` binders around them and those within are renamed alike."""
    if first == second:
        return True
    if type(first) is not type(second):
        return False
    if isinstance(first, t.CodeType) and first.binders:
        # No text can have these names, so they capture nothing.
        ours, theirs = (
            [f"{binder[0]}{depth + index}" for index, binder in enumerate(code.binders)]
            for code in (first, second)
        )
        return ours == theirs and same(
            _opened(first, ours), _opened(second, ours), depth + len(ours)
        )
    left, right = children(first), children(second)
    return 0 < len(left) == len(right) and all(map(same, left, right, repeat(depth)))


def _opened(code: t.CodeType, names: list[str]) -> t.CodeType:
    renaming = dict(zip(code.binders, map(t.variable, names), strict=True))
    return substitute(replace(code, binders=()), renaming)

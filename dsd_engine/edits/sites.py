"""The places in a Python file that may be edited, and how an operator says what to put there."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from dsd_engine.edits.runtime import RUNTIME

Function = ast.FunctionDef | ast.AsyncFunctionDef

_ANNOTATIONS = ("annotation", "returns", "type_params")
# Patterns only look like expressions, and the rest is the text of messages.
_LEFT_ALONE = (ast.Assert, ast.JoinedStr, ast.pattern)
_COMPOUND = (ast.BoolOp, ast.BinOp, ast.UnaryOp, ast.Compare, ast.IfExp, ast.Lambda, ast.NamedExpr)
_CONTAINERS = ("frozenset", "set", "tuple", "list", "dict")


@dataclass(frozen=True, slots=True)
class Change:
    """Characters `start` to `end` read as `shown`, and run as `run`, which notes that it ran.

    `subject`, if set, identifies the change in place of the whole text that it replaces.
    """

    operator: str
    start: int
    end: int
    shown: str
    run: str
    subject: str = ""


class Module:
    """A parsed file. Raises SyntaxError."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tree = ast.parse(text)
        self._lines = text.split("\n")
        self._starts = [0, *accumulate(len(line) + 1 for line in self._lines)]

    def span(self, node: Any) -> tuple[int, int]:
        start = self._offset(node.lineno, node.col_offset)
        return start, self._offset(node.end_lineno, node.end_col_offset)

    def _offset(self, line: int, column: int) -> int:
        # Python counts columns in bytes.
        return self._starts[line - 1] + len(self._lines[line - 1].encode()[:column].decode())


@dataclass(frozen=True, slots=True)
class Site:
    """`scope` names the function or the constant around `node`."""

    module: Module
    node: ast.AST
    parent: ast.AST
    scope: str
    function: Function | None

    def text(self, node: ast.AST) -> str:
        return self.module.text[slice(*self.module.span(node))]

    def operand(self, node: ast.AST) -> str:
        """Text that keeps its meaning beside an operator."""
        return f"({self.text(node)})" if isinstance(node, _COMPOUND) else self.text(node)

    def spliced(self, start: int, end: int, new: str) -> str:
        """This node's text, with characters `start` to `end` of the file replaced."""
        first, last = self.module.span(self.node)
        return self.module.text[first:start] + new + self.module.text[end:last]

    def replacing(self, part: ast.AST, new: str) -> str:
        return self.spliced(*self.module.span(part), new)

    def becomes(self, operator: str, new: str, part: ast.AST | None = None) -> Change:
        """Replaces this expression or simple statement, or else a `part` of it."""
        node = part or self.node
        reach = f"{RUNTIME}.reach()"
        run = f"{reach}; {new}" if isinstance(node, ast.stmt) else f"({reach} or ({new}))"
        return Change(operator, *self.module.span(node), new, run)

    def line_break(self, statement: ast.stmt) -> str | None:
        """What ends a line put in before `statement`. None if that does not begin its own line."""
        start = self.module.span(statement)[0]
        indent = self.module.text[self.module.text.rfind("\n", 0, start) + 1 : start]
        return None if indent.strip() else f"\n{indent}"


def sites(module: Module) -> Iterator[Site]:
    """Every function and every node of its body, and the nodes of simple constants and tables."""

    def walk(node: ast.AST, parent: ast.AST, scope: str, inside: Function | None) -> Iterator[Site]:
        if isinstance(node, Function | ast.ClassDef):
            scope = f"{scope}.{node.name}".lstrip(".")
            inside = node if isinstance(node, Function) else None
            if inside:
                yield Site(module, node, parent, scope, inside)
            for statement in node.body:
                yield from declared(statement, node, scope, inside)
        elif not isinstance(node, _LEFT_ALONE) and not is_message(node):
            yield Site(module, node, parent, scope, inside)
            for child in () if isinstance(node, ast.Raise) else _children(node):
                yield from walk(child, node, scope, inside)

    def declared(
        node: ast.AST, parent: ast.AST, scope: str, inside: Function | None
    ) -> Iterator[Site]:
        if inside or isinstance(node, Function | ast.ClassDef):
            yield from walk(node, parent, scope, inside)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            name = assigned_name(node)
            if name and not name.startswith("__") and node.value and _is_table(node.value):
                yield from walk(node.value, node, f"{scope}.{name}".lstrip("."), None)
        elif not isinstance(node, ast.expr):
            for child in _children(node):
                yield from declared(child, node, scope, None)

    return declared(module.tree, module.tree, "", None)


def _children(node: ast.AST) -> Iterator[ast.AST]:
    for name, value in ast.iter_fields(node):
        if name not in _ANNOTATIONS:
            values = value if isinstance(value, list) else [value]
            yield from (each for each in values if isinstance(each, ast.AST))


def assigned_name(node: ast.Assign | ast.AnnAssign) -> str | None:
    target = node.targets[0] if isinstance(node, ast.Assign) else node.target
    return target.id if isinstance(target, ast.Name) else None


def _is_table(node: ast.expr) -> bool:
    match node:
        case ast.BinOp(left, _, right):
            # Without a number or a table in it, `A | B` is most likely a type.
            return any(_is_table(each) for each in (left, right))
        case ast.Constant(value):
            return value is not None
        case ast.Call(ast.Name(name)):
            return name in _CONTAINERS
    return isinstance(node, ast.UnaryOp | ast.Tuple | ast.List | ast.Set | ast.Dict)


def is_message(node: ast.AST) -> bool:
    """Whether a node only puts words together. A docstring does."""
    match node:
        case ast.Constant(str(text)):
            return " " in text.strip()
        case ast.Expr(ast.Constant()) | ast.JoinedStr():
            return True
        case ast.BinOp(left, ast.Add() | ast.Mod(), right):
            return is_message(left) or is_message(right)
        case ast.IfExp(_, body, orelse):
            return is_message(body) and is_message(orelse)
    return False


def own_nodes(function: ast.AST) -> Iterator[ast.AST]:
    """The nodes of a function, without those of the functions inside it."""
    for child in ast.iter_child_nodes(function):
        yield child
        if not isinstance(child, Function | ast.Lambda | ast.ClassDef):
            yield from own_nodes(child)


def is_generator(function: Function) -> bool:
    return any(isinstance(each, ast.Yield | ast.YieldFrom) for each in own_nodes(function))


def returned(function: Function) -> list[ast.expr]:
    """What a function returns, apart from a plain None."""
    values = [each.value for each in own_nodes(function) if isinstance(each, ast.Return)]
    return [v for v in values if v and not (isinstance(v, ast.Constant) and v.value is None)]

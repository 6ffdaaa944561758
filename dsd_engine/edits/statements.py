"""Operators that delete a statement, or change where control goes."""

import ast
from collections.abc import Iterator

from dsd_engine.edits.runtime import RUNTIME
from dsd_engine.edits.sites import Change, Function, Site, is_generator, own_nodes, returned

# By the name of a type, or of a node that makes a value of it.
_EMPTY = {
    name: values
    for names, values in {
        "bool Compare any all isinstance": ("True", "False"),
        "int len sum": ("0",),
        "list List ListComp Sequence Iterable sorted": ("[]",),
        "dict Dict DictComp Mapping": ("{}",),
        "set Set SetComp": ("set()",),
        "frozenset": ("frozenset()",),
        "tuple": ("()",),
        "Iterator GeneratorExp": ("iter(())",),
        "Optional": ("None",),
    }.items()
    for name in names.split()
}


def deletions(site: Site) -> Iterator[Change]:
    function = site.function
    match site.node:
        case ast.Expr(ast.Yield() | ast.YieldFrom()):
            # The function must stay a generator.
            yield site.becomes("delete", "yield from ()")
        case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
            if function and _bindings(function, name) > 1:
                yield site.becomes("delete", "pass")
        case ast.Assign([ast.Attribute() | ast.Subscript(), *_]) | ast.AugAssign() | ast.Delete():
            yield site.becomes("delete", "pass")
        case ast.Expr() | ast.Raise() | ast.Break() | ast.Continue() | ast.Return():
            if site.parent is not function or not isinstance(site.node, ast.Return):
                yield site.becomes("delete", "pass")


def _bindings(function: Function, name: str) -> int:
    """To delete a name's only binding would make a NameError, which tells nothing."""
    return sum(
        (isinstance(each, ast.Name) and each.id == name and isinstance(each.ctx, ast.Store))
        or (isinstance(each, ast.arg) and each.arg == name)
        or (isinstance(each, ast.Nonlocal | ast.Global) and name in each.names)
        for each in own_nodes(function)
    )


def jumps(site: Site) -> Iterator[Change]:
    if isinstance(site.node, ast.Break | ast.Continue):
        other = "continue" if isinstance(site.node, ast.Break) else "break"
        yield site.becomes("break-continue", other)


def empty_returns(site: Site) -> Iterator[Change]:
    match site.node:
        case ast.Return(ast.expr() as value) if site.function:
            for empty in () if isinstance(value, ast.Constant) else _empties(site.function):
                if empty != site.text(value):
                    yield site.becomes("return-empty", f"return {empty}")


def early_returns(site: Site) -> Iterator[Change]:
    function = site.node
    if not isinstance(function, Function) or function.name == "__init__":
        return
    body = function.body[ast.get_docstring(function) is not None :]
    # In a body of one simple statement, other operators make the same edit.
    if not body or (len(body) == 1 and not isinstance(body[0], ast.If | ast.For | ast.While)):
        return
    line_break, start = site.line_break(body[0]), site.module.span(body[0])[0]
    if line_break and not getattr(body[0], "decorator_list", None):
        for empty in _empties(function) if returned(function) else ("",):
            shown = f"return {empty}".strip() + line_break
            yield Change("return-early", start, start, shown, f"{RUNTIME}.reach(); {shown}")


def _empties(function: Function) -> tuple[str, ...]:
    """The emptiest values of a function's type, going by its annotation or else by its code."""
    if is_generator(function):
        return ()
    kinds = [_annotated_kind(function.returns), *map(_made_kind, returned(function))]
    return next((_EMPTY[kind] for kind in kinds if kind in _EMPTY), ())


def _annotated_kind(annotation: ast.expr | None) -> str:
    match annotation:
        case ast.BinOp(right=ast.Constant(None)):
            return "Optional"
        case ast.Subscript(ast.Name("tuple"), ast.Tuple([*_, last])):
            return "tuple" if isinstance(last, ast.Constant) and last.value is ... else ""
        case ast.Name(name) | ast.Subscript(ast.Name(name)):
            return name
    return ""


def _made_kind(value: ast.expr) -> str:
    match value:
        case ast.Call(ast.Name(name)):
            return name
        case ast.Constant(bool()):
            return "bool"
    return type(value).__name__


OPERATORS = (deletions, jumps, empty_returns, early_returns)

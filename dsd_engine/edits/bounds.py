"""Operators whose bugs hide from small inputs: loops and recursions cut short, and stale caches."""

import ast
from collections.abc import Iterator
from functools import lru_cache

from dsd_engine.edits.runtime import RUNTIME
from dsd_engine.edits.sites import (
    Change,
    Function,
    Module,
    Site,
    assigned_name,
    is_generator,
    returned,
)

LIMITS = (1, 2, 3, 8, 32)


def loops(site: Site) -> Iterator[Change]:
    match site.node:
        case ast.For(iter=items) | ast.comprehension(iter=items, is_async=0):
            text, span = site.text(items), site.module.span(items)
            if isinstance(items, ast.Tuple):
                text = f"[{', '.join(map(site.text, items.elts))}]"
            limits = [k for k in LIMITS if k < _most_turns(items)]
            calls = [("stop-loop", f"first_turns({k}, {text})") for k in limits]
            calls += [("skip-turn", f"without_{end}({text})") for end in ("first", "last")]
            for operator, call in calls:
                yield Change(operator, *span, call, f"{RUNTIME}.{call}")
        case ast.While(test) as loop:
            start, (test_start, end) = site.module.span(loop)[0], site.module.span(test)
            head = f"{site.module.text[start:test_start]}{site.operand(test)} and"
            for k in LIMITS:
                # The count is a local variable, so that each run of the loop has its own.
                counter = f"__turns__ = {RUNTIME}.allowance({k}){site.line_break(loop)}"
                shown, run = f"{head} turns < {k}", f"{counter}{head} __turns__()"
                yield Change("stop-loop", start, end, shown, run)


def _most_turns(items: ast.expr) -> float:
    match items:
        case ast.Tuple(parts) | ast.List(parts):
            if not any(isinstance(each, ast.Starred) for each in parts):
                return len(parts)
    return float("inf")


def recursions(site: Site) -> Iterator[Change]:
    if isinstance(node := site.node, ast.FunctionDef) and _is_recursive(site.module, node.name):
        nothing = "" if returned(node) or is_generator(node) else ", returning=None"
        for k in LIMITS:
            yield _decorated(site, node, "stop-recursion", f"stops_at_depth({k}{nothing})")


def caches(site: Site) -> Iterator[Change]:
    node = site.node
    if not isinstance(node, ast.FunctionDef) or not returned(node) or is_generator(node):
        return
    names = [each.arg for each in (*node.args.posonlyargs, *node.args.args, *node.args.kwonlyargs)]
    is_static = any(getattr(each, "id", "") == "staticmethod" for each in node.decorator_list)
    is_method = isinstance(site.parent, ast.ClassDef) and not is_static
    # With nothing left of the key, the function would be a constant.
    for name in names[is_method:] if len(names) > 1 else ():
        call = f'cached(ignoring="{name}"{", per_self=True" * is_method})'
        yield _decorated(site, node, "cache", call)


def _decorated(site: Site, function: ast.FunctionDef, operator: str, call: str) -> Change:
    start, line = site.module.span(function)[0], f"{call}{site.line_break(function)}"
    return Change(operator, start, start, f"@{line}", f"@{RUNTIME}.{line}")


def _is_recursive(module: Module, name: str) -> bool:
    mentions = _mentions(module)
    seen: set[str] = set()
    waiting = [] if name.startswith("__") else [name]
    while waiting:
        new = mentions.get(waiting.pop(), set()) - seen
        seen |= new
        waiting += new
    return name in seen


@lru_cache(maxsize=1)
def _mentions(module: Module) -> dict[str, set[str]]:
    """What each function or dispatch table of a file may call. It goes by names, so it may err."""
    nodes = list(ast.walk(module.tree))
    members = [each for node in nodes if isinstance(node, ast.ClassDef) for each in node.body]
    methods = {each.name for each in members if isinstance(each, Function)}
    functions = [each for each in nodes if isinstance(each, Function)]
    # A bare name inside a function never means a method.
    only_methods = methods - {each.name for each in functions if each not in members}
    mentions: dict[str, set[str]] = {}
    for function in functions:
        names = mentions.setdefault(function.name, set())
        for node in (each for statement in function.body for each in ast.walk(statement)):
            match node:
                case ast.Call(ast.Name("getattr"), [ast.Name("self"), *_]):
                    names |= methods
                case ast.Attribute(ast.Name("self" | "cls"), name) | ast.Call(
                    ast.Attribute(ast.Name() | ast.Attribute() | ast.Subscript(), name)
                ):
                    names.add(name)
                case ast.Name(name) if name not in only_methods:
                    names.add(name)
    for table in (*module.tree.body, *members):
        if isinstance(table, ast.Assign | ast.AnnAssign) and (own := assigned_name(table)):
            used = {getattr(n, "id", None) or getattr(n, "attr", "") for n in ast.walk(table)}
            mentions.setdefault(own, set()).update(used)
    return mentions


OPERATORS = (loops, recursions, caches)

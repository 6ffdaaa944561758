"""Operators that edit one expression."""

import ast
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from dsd_engine.edits.sites import Change, Site, is_message

# Each comparison's opposite, and for an order also its neighbour, which is off by one.
_COMPARISONS: dict[type, tuple[str, ...]] = {
    ast.Eq: ("!=",), ast.NotEq: ("==",), ast.Is: ("is not",), ast.IsNot: ("is",),
    ast.In: ("not in",), ast.NotIn: ("in",),
    ast.Lt: (">=", "<="), ast.LtE: (">", "<"), ast.Gt: ("<=", ">="), ast.GtE: ("<", ">"),
}  # fmt: skip
_ARITHMETIC: dict[type, str] = {
    ast.Add: "-", ast.Sub: "+", ast.Mult: "+", ast.Div: "*", ast.FloorDiv: "*", ast.Mod: "//",
    ast.Pow: "*", ast.LShift: ">>", ast.RShift: "<<", ast.BitOr: "&", ast.BitAnd: "|",
    ast.BitXor: "|",
}  # fmt: skip
_PAIRS = (("any", "all"), ("min", "max"), ("union", "intersection"), ("issubset", "issuperset"))
_COUNTERPARTS = {one: other for pair in _PAIRS for one, other in (pair, pair[::-1])}
# Swapping these functions' arguments changes nothing, or fails at once.
_ORDER_IS_NO_BUG = ("isinstance", "issubclass", "min", "max", "getattr", "hasattr", "cast", "map")
_LARGEST_SMALL_NUMBER = 64

_COMMENT_OR_OPERATOR = re.compile(r"#.*|(is\s+not|not\s+in|[^\s()#\\]+)")


def _operator_span(site: Site, left: ast.AST, right: ast.AST) -> tuple[int, int]:
    gap = site.module.span(left)[1], site.module.span(right)[0]
    return next(m.span() for m in _COMMENT_OR_OPERATOR.finditer(site.module.text, *gap) if m[1])


def _with_operator(site: Site, left: ast.AST, right: ast.AST, symbol: str) -> str:
    return site.spliced(*_operator_span(site, left, right), symbol)


def comparisons(site: Site) -> Iterator[Change]:
    if isinstance(node := site.node, ast.Compare):
        for operator, sides in zip(node.ops, pairwise([node.left, *node.comparators]), strict=True):
            symbols = _COMPARISONS[type(operator)]
            for name, symbol in zip(("comparison", "off-by-one"), symbols, strict=False):
                yield site.becomes(name, _with_operator(site, *sides, symbol))


def connectives(site: Site) -> Iterator[Change]:
    match site.node:
        case ast.BoolOp(operator, values):
            own, other = ("and", "or") if isinstance(operator, ast.And) else ("or", "and")
            for sides in pairwise(values):
                yield site.becomes("and-or", _with_operator(site, *sides, other))
            for dropped in values:
                kept = [each for each in values if each is not dropped]
                # Only these bind less tightly than a connective.
                loose = (ast.BoolOp, ast.IfExp, ast.Lambda, ast.NamedExpr)
                texts = [site.operand(v) if isinstance(v, loose) else site.text(v) for v in kept]
                yield site.becomes("drop-condition", f" {own} ".join(texts))
        case ast.UnaryOp(ast.Not(), operand):
            yield site.becomes("drop-not", site.operand(operand))


def conditions(site: Site) -> Iterator[Change]:
    match site.node:
        case ast.comprehension(ifs=filters):
            for test in filters:
                yield site.becomes("drop-filter", _forced(site, test, True), test)
        case (
            ast.If(test)
            | ast.IfExp(test)
            | ast.While(test)
            | ast.match_case(guard=ast.expr() as test)
        ) if not isinstance(test, ast.Constant):
            # Other operators already negate a comparison and a `not`.
            if not isinstance(test, ast.Compare | ast.UnaryOp):
                yield site.becomes("negate", f"not {site.operand(test)}", test)
            for value in (False,) if isinstance(site.node, ast.While) else (True, False):
                yield site.becomes("force", _forced(site, test, value), test)


def _forced(site: Site, test: ast.expr, value: bool) -> str:
    """A test that binds a name still runs, or the edit would only be a NameError."""
    if any(isinstance(each, ast.NamedExpr) for each in ast.walk(test)):
        return f"{site.operand(test)} {'or' if value else 'and'} {value}"
    return str(value)


def arithmetic(site: Site) -> Iterator[Change]:
    match site.node:
        case ast.BinOp(left, operator, right) if type(operator) in _ARITHMETIC:
            # Between classes, `|` is a list of entries and `&` means nothing.
            if not _tests_class(site.parent):
                symbol = _ARITHMETIC[type(operator)]
                yield site.becomes("arithmetic", _with_operator(site, left, right, symbol))
            for kept in (left, right):
                yield site.becomes("drop-operand", site.operand(kept))
        case ast.AugAssign(target, operator, value) if type(operator) in _ARITHMETIC:
            symbol = f"{_ARITHMETIC[type(operator)]}="
            yield site.becomes("arithmetic", _with_operator(site, target, value, symbol))
            yield site.becomes("drop-operand", _with_operator(site, target, value, "="))
        case ast.UnaryOp(ast.USub() | ast.Invert(), operand):
            yield site.becomes("arithmetic", site.operand(operand))


def _tests_class(node: ast.AST) -> bool:
    return isinstance(node, ast.Call) and getattr(node.func, "id", "") == "isinstance"


def constants(site: Site) -> Iterator[Change]:
    match site.node:
        case ast.Constant(bool(value)):
            # Whether `zip` is strict is an assertion.
            if getattr(site.parent, "arg", None) != "strict":
                yield site.becomes("true-false", str(not value))
        case ast.Constant(int(value)) if value <= _LARGEST_SMALL_NUMBER or not site.function:
            for new in (value + 1, value - 1):
                yield site.becomes("constant", str(new))


def calls(site: Site) -> Iterator[Change]:
    if not isinstance(node := site.node, ast.Call):
        return
    name = getattr(node.func, "id", None) or getattr(node.func, "attr", "")
    if name in _COUNTERPARTS:
        end = site.module.span(node.func)[1]
        yield site.becomes("counterpart", site.spliced(end - len(name), end, _COUNTERPARTS[name]))
    for pair in () if name in _ORDER_IS_NO_BUG else pairwise(node.args):
        first, second = map(site.text, pair)
        if first != second and not any(isinstance(a, ast.Starred) or is_message(a) for a in pair):
            (start, gap_start), (gap_end, end) = map(site.module.span, pair)
            swapped = second + site.module.text[gap_start:gap_end] + first
            yield site.becomes("swap-arguments", site.spliced(start, end, swapped))


def slices(site: Site) -> Iterator[Change]:
    match site.node:
        case ast.Subscript(value, ast.Slice(lower, upper, None) as part, ast.Load()):
            start, stop = (site.text(each) if each else "" for each in (lower, upper))
            later = f"{site.operand(lower)} + 1" if lower else "1"
            sooner = f"{site.operand(upper)} - 1" if upper else "-1"
            # A bound that is a number is shifted as a constant.
            if not isinstance(lower, ast.Constant):
                yield site.becomes("slice", site.replacing(part, f"{later}:{stop}"))
            if not isinstance(upper, ast.Constant):
                yield site.becomes("slice", site.replacing(part, f"{start}:{sooner}"))
            yield site.becomes("slice", site.operand(value))


def entries(site: Site) -> Iterator[Change]:
    """Drops one entry of a table. A tuple is one only where its length is free to vary."""
    span = site.module.span
    match site.node:
        case ast.Dict(keys, values) if all(keys):
            spans = [(span(k)[0], span(v)[1]) for k, v in zip(keys, values, strict=True)]
        case ast.Set(items) | ast.List(items, ast.Load()):
            spans = [span(each) for each in items]
        case ast.Tuple(items, ast.Load()) if _is_collection(site, items):
            spans = [span(each) for each in items]
        case _:
            return
    for at, (start, end) in enumerate(spans if len(spans) > 1 else ()):
        if at + 1 < len(spans):
            new = site.spliced(start, spans[at + 1][0], "")
        else:
            new = site.spliced(spans[at - 1][1], end, "")
        if isinstance(site.node, ast.Tuple) and len(spans) == 2:
            new = f"({site.module.text[slice(*spans[1 - at])]},)"
        # An entry's own parentheses lie outside its span, and may be left unpaired.
        if _parses(new):
            yield replace(site.becomes("drop-entry", new), subject=site.module.text[start:end])


def _is_collection(site: Site, items: list[ast.expr]) -> bool:
    if isinstance(site.parent, ast.Subscript):
        return False
    return (
        isinstance(site.parent, ast.Compare | ast.For | ast.comprehension)
        or (site.function is None and isinstance(site.parent, ast.Assign | ast.AnnAssign))
        or _tests_class(site.parent)
        or any(isinstance(each, ast.Starred) for each in items)
    )


def _parses(expression: str) -> bool:
    try:
        ast.parse(f"({expression})")
    except SyntaxError:
        return False
    return True


OPERATORS = (comparisons, connectives, conditions, arithmetic, constants, calls, slices, entries)

"""Expressions as labels, and simultaneous substitution into labels (thesis, section 3.4.1)."""

from collections.abc import Mapping

from dsd_core.labels.label import BOT, TOP, XDELTA_ATOM, Atom, Flow, Label, Path
from dsd_core.rules.premises import RefusalError
from dsd_core.syntax.printer import show_expression
from dsd_core.syntax.tree import Binary, Constant, Expression, Read, path_of

Substitution = Mapping[Path, Expression]
"""Replaces paths, all of one length, by expressions."""


def as_label(expression: Expression) -> Label | None:
    """The label that an expression is, if it is one. This is not its type."""
    if type(expression) is Constant:
        return TOP if expression.value == "TOP" else BOT if expression.value == "BOT" else None
    if type(expression) is Binary:
        if expression.operator != "\\/":
            return None
        left, right = as_label(expression.left), as_label(expression.right)
        return None if left is None or right is None else left | right
    path = path_of(expression)
    if path == XDELTA_ATOM or (path and len(path) > 1 and path[-1] == "fdelta"):
        return frozenset([path])
    return None


def require_label(expression: Expression) -> Label:
    label = as_label(expression)
    if label is None:
        raise RefusalError("label.substitution", f"{show_expression(expression)} is not a label")
    return label


def substitute(label: Label, substitution: Substitution) -> Label:
    length = len(next(iter(substitution), ()))
    result: set[Atom] = set()
    for atom in label:
        replacement = substitution.get(atom[:length])
        if replacement is None:
            result.add(atom)
        elif len(atom) == length:
            result |= require_label(replacement)
        elif path := path_of(replacement):
            result.add(path + atom[length:])
        else:
            text = show_expression(Read(replacement, ".".join(atom[length:])))
            raise RefusalError("label.substitution", f"{text} is not a label")
    return frozenset(result)


def substitute_flow(flow: Flow, substitution: Substitution) -> list[Flow]:
    right = substitute(flow[1], substitution)
    return [(atom, right) for atom in substitute(frozenset(flow[:1]), substitution)]

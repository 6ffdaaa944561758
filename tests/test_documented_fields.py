"""Every field of every public type, and of the types that those fields hold, is explained."""

import ast
import inspect
import re
import sys
import textwrap
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, get_args, get_origin

import dsd_harness
from dsd_harness import plugin, strategies

SCOPES = (ast.ClassDef, ast.FunctionDef)


def is_ours(kind):
    return inspect.isclass(kind) and kind.__module__.startswith(("dsd_", __name__))


def definition_of(kind):
    return ast.parse(textwrap.dedent(inspect.getsource(kind))).body[0]


def assigned_by(node):
    targets = node.targets if isinstance(node, ast.Assign) else [getattr(node, "target", None)]
    return [part for each in targets for part in getattr(each, "elts", [each])]


def fields_of(definition):
    """Those that the class declares or that its `__init__` sets, and its properties."""
    for node in definition.body:
        if isinstance(node, ast.AnnAssign):
            yield node.target.id, node.annotation
        elif isinstance(node, ast.FunctionDef) and node.name == "__init__":
            parameters = {each.arg: each.annotation for each in node.args.args}
            for statement in ast.walk(node):
                for target in assigned_by(statement):
                    if isinstance(target, ast.Attribute) and ast.unparse(target.value) == "self":
                        hint = getattr(statement, "annotation", parameters.get(target.attr))
                        yield target.attr, hint
        elif isinstance(node, ast.FunctionDef) and is_property(node):
            yield node.name, node.returns


def is_property(function):
    return {"property", "cached_property"} & set(map(ast.unparse, function.decorator_list))


def explained_in(definition):
    """Named in backticks by the class's docstring, or given a docstring of their own."""
    names = set(re.findall(r"`(\w+)[`\[(]", ast.get_docstring(definition) or ""))
    for node in ast.walk(definition):
        if isinstance(node, ast.FunctionDef) and ast.get_docstring(node):
            names.add(node.name)
        for first, second in pairwise(node.body if isinstance(node, SCOPES) else ()):
            if isinstance(second, ast.Expr) and isinstance(second.value, ast.Constant):
                names.update(ast.unparse(t).removeprefix("self.") for t in assigned_by(first) if t)
    return names


def classes_in(hint):
    yield from filter(is_ours, [get_origin(hint) or hint])
    for part in hint if isinstance(hint, list) else get_args(hint):
        yield from classes_in(part)


def unexplained(roots):
    kinds, missing = list(dict.fromkeys(filter(is_ours, roots))), []
    for kind in kinds:
        lineage = list(filter(is_ours, kind.__mro__))
        explained = {name for each in lineage for name in explained_in(definition_of(each))}
        scope, reached = vars(sys.modules[kind.__module__]), list(lineage)
        for name, hint in fields_of(definition_of(kind)):
            if not name.startswith("_"):
                missing += [f"{kind.__module__}.{kind.__name__}.{name}"] * (name not in explained)
                words = re.findall(r"\w+", ast.unparse(hint) if hint else "")
                reached += [each for word in words for each in classes_in(scope.get(word))]
        kinds += [each for each in dict.fromkeys(reached) if each not in kinds]
    return sorted(set(missing))


def test_every_public_field_is_explained():
    modules = (dsd_harness, plugin, strategies)
    assert unexplained(getattr(each, name) for each in modules for name in each.__all__) == []


class Inner(NamedTuple):
    """It names `told`, and says untold only as a word."""

    told: int
    untold: int


class Plain:
    def __init__(self, inner: tuple[Inner, ...]):
        self.inner, self._hidden = inner, 0

    @cached_property
    def derived(self):
        return 0


@dataclass
class Outer:
    plain: Plain | None
    """It has its own."""
    bare: int


def test_the_walk_finds_each_kind_of_gap():
    gaps = [name.removeprefix(f"{__name__}.") for name in unexplained([Outer])]
    assert gaps == ["Inner.untold", "Outer.bare", "Plain.derived", "Plain.inner"]

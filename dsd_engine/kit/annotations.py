"""What a type annotation says that a value may be.

A *record* is a dataclass or a named tuple.
"""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence, Set
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from dsd_base.lattice import Domain, Lattice

SCALARS = (NoneType, bool, int, float, str)
_STORABLE_LEAVES = (*SCALARS, bytes, Enum, Lattice, Domain)


def class_of(annotation: Any) -> Any:
    return get_origin(annotation) or annotation


def is_a(annotation: Any, kinds: type | tuple[type, ...]) -> bool:
    kind = class_of(annotation)
    return isinstance(kind, type) and issubclass(kind, kinds)


@cache
def field_names(kind: Any) -> tuple[str, ...] | None:
    """None unless `kind` is a record. What equality ignores, such as a place, is left out."""
    if dataclasses.is_dataclass(kind):
        return tuple(each.name for each in dataclasses.fields(kind) if each.init and each.compare)
    return getattr(kind, "_fields", None) if is_a(kind, tuple) else None


def is_record(annotation: Any) -> bool:
    return field_names(class_of(annotation)) is not None


@cache
def field_annotations(record: Any) -> dict[str, Any]:
    """With the arguments of a generic record filled in. Raises NameError for an unknown name."""
    kind = class_of(record)
    hints = get_type_hints(kind, localns={kind.__name__: kind})
    bound = dict(zip(getattr(kind, "__parameters__", ()), get_args(record), strict=False))
    return {name: filled_in(hints.get(name, Any), bound) for name in field_names(kind) or ()}


def filled_in(annotation: Any, bound: Mapping[Any, Any]) -> Any:
    if isinstance(annotation, TypeVar):
        return bound.get(annotation, annotation)
    variables = getattr(annotation, "__parameters__", ()) if get_origin(annotation) else ()
    return annotation[tuple(bound.get(v, v) for v in variables)] if variables else annotation


@cache
def alternatives(annotation: Any) -> tuple[Any, ...]:
    """The members of a union, or the records that descend from a class."""
    if get_origin(annotation) in (Union, UnionType):
        return tuple(dict.fromkeys(a for each in get_args(annotation) for a in alternatives(each)))
    # A NewType, and an alias from a `type` statement.
    for attribute in ("__supertype__", "__value__"):
        if not isinstance(annotation, type) and hasattr(annotation, attribute):
            return alternatives(getattr(annotation, attribute))
    if annotation is None:
        return (NoneType,)
    if isinstance(annotation, type) and not annotation.__module__.startswith(_OF_PYTHON):
        return tuple(_records_under(annotation)) or (annotation,)
    return (annotation,)


_OF_PYTHON = ("builtins", "typing", "collections.abc")


def _records_under(kind: type) -> Iterator[type]:
    if is_record(kind):
        yield kind
    # `slots=True` makes a class twice, and the later one counts.
    heirs: list[type] = kind.__subclasses__()
    for each in {heir.__qualname__: heir for heir in heirs}.values():
        yield from _records_under(each)


def alternative_for(value: Any, annotation: Any) -> Any:
    """The alternative that has a value's own form, whatever is inside it; or None."""
    kind: type = type(value)
    literals, of_its_class = _alternatives_for(kind, annotation)
    return literals.get(value, of_its_class) if literals else of_its_class


@cache
def _alternatives_for(kind: type, annotation: Any) -> tuple[dict[Any, Any], Any]:
    """For the values of a class that are spelled out, and for all its others."""
    literals: dict[Any, Any] = {}
    near = None
    for each in alternatives(annotation):
        if get_origin(each) is Literal:
            literals = {e: each for e in get_args(each) if type(e) is kind} | literals
        elif class_of(each) is kind:
            return literals, each
        elif near is None and _may_stand_for(kind, class_of(each)):
            near = each
    return literals, near


def _may_stand_for(kind: type, declared: Any) -> bool:
    if declared in (float, int):
        return issubclass(kind, int) and (declared is float or not issubclass(kind, Enum))
    if issubclass(kind, str) or is_record(kind) or declared is Any:
        return False
    return isinstance(declared, type) and issubclass(kind, declared)


@cache
def is_fixed_tuple(annotation: Any) -> bool:
    arguments = get_args(annotation)
    return get_origin(annotation) is tuple and bool(arguments) and arguments[-1] is not ...


def item_annotation(container: Any, key: Any) -> Any:
    """Of the item at a position, or of a mapping's values."""
    arguments = get_args(container)
    if is_fixed_tuple(container):
        return arguments[key] if key < len(arguments) else Any
    return arguments[-1 if is_a(container, Mapping) else 0] if arguments else Any


def options_of(annotation: Any) -> list[Any]:
    """The values that an annotation spells out, simplest first."""
    options: list[Any] = []
    for each in alternatives(annotation):
        if get_origin(each) is Literal:
            options += get_args(each)
        elif is_a(each, Enum):
            options += each
        elif each is bool:
            options += [False, True]
        elif each is NoneType:
            options.insert(0, None)
        # A base class of statements is not one itself.
        elif field_names(class_of(each)) == () and not class_of(each).__subclasses__():
            options.append(each())
    return options


def reachable(annotation: Any, where: str = "the case") -> Iterator[tuple[str, Any]]:
    """Each annotation within one, once, with the field where it was first met."""
    pending, seen = [(where, annotation)], set()
    for where, outer in pending:
        for each in alternatives(outer):
            if each not in seen:
                seen.add(each)
                yield where, each
                if is_record(each):
                    owner = class_of(each).__name__
                    pending += [(f"{owner}.{n}", a) for n, a in field_annotations(each).items()]
                elif get_origin(each) is not Literal:
                    pending += [(where, inner) for inner in get_args(each) if inner is not ...]


def require_storable(annotation: Any) -> None:
    """Raises TypeError unless the annotations say enough to read a case back from JSON."""
    try:
        everything = list(reachable(annotation))
    except NameError as error:
        hint = "define the classes of a case at the top level of their file"
        raise TypeError(f"an annotation cannot be resolved: {error}; {hint}") from None
    for where, each in everything:
        is_container = is_a(each, (Sequence, Mapping, Set)) and bool(get_args(each))
        is_leaf = is_a(each, _STORABLE_LEAVES) or get_origin(each) is Literal
        if not (is_container or is_leaf or is_record(each)):
            raise TypeError(
                f"{where} is annotated with `{getattr(each, '__name__', each)}`, which does not say"
                " how to store it: use dataclasses, enums, numbers, strings and containers such as"
                " `tuple[int, ...]`, or write `encode` and `decode`"
            )

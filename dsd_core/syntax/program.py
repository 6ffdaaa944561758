"""Declarations. They are the same on all three levels; only method bodies differ."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from dsd_base.diagnostics import NOWHERE, Place, SourceText
from dsd_core.labels.label import BOT, Flow, Label
from dsd_core.syntax.tree import Statements

Body = TypeVar("Body")
Other = TypeVar("Other")


@dataclass(frozen=True, slots=True)
class Slot:
    """A field, parameter or local variable with its security type."""

    name: str
    type: str
    place: Place = field(default=NOWHERE, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Constraint:
    """`left ~> right` in a precondition or a postcondition."""

    left: Label
    right: Label
    place: Place = field(default=NOWHERE, compare=False, repr=False)


def flows_of(constraints: Iterable[Constraint]) -> list[Flow]:
    return [(atom, each.right) for each in constraints for atom in sorted(each.left)]


def constraints_of(flows: Iterable[Flow]) -> tuple[Constraint, ...]:
    return tuple([Constraint(frozenset([atom]), right) for atom, right in flows])


@dataclass(frozen=True, slots=True)
class Signature:
    """What a caller knows of a method: msig and margs in the thesis."""

    parameters: tuple[Slot, ...]
    this_type: str = "BOT"
    return_type: str = "BOT"
    pc: Label = BOT
    precondition: tuple[Constraint, ...] = ()
    postcondition: tuple[Constraint, ...] = ()
    place: Place = field(default=NOWHERE, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Method(Generic[Body]):
    """A method. One without a body is external.

    One that overrides has its class in its `name`, as in `Loud.mark`, so that names are unique.
    """

    name: str
    signature: Signature
    locals: tuple[Slot, ...]
    body: Body | None
    place: Place = field(default=NOWHERE, compare=False, repr=False)

    @property
    def called_as(self) -> str:
        """Its name in the text."""
        return self.name.rpartition(".")[2]

    def variable_types(self) -> dict[str, str]:
        """Γ: the type of every variable in the method's store."""
        types = {"this": self.signature.this_type}
        for slot in self.signature.parameters + self.locals:
            types[slot.name] = slot.type
        types["ret"] = self.signature.return_type
        return types

    def with_body(self, body: Other | None) -> "Method[Other]":
        return Method(self.name, self.signature, self.locals, body, self.place)


@dataclass(frozen=True, slots=True)
class Class(Generic[Body]):
    name: str
    parent: str | None
    fields: tuple[Slot, ...]
    methods: tuple[Method[Body], ...]
    place: Place = field(default=NOWHERE, compare=False, repr=False)


class Layouts(dict[str, tuple[str, ...]]):
    """All field names of each class, inherited ones first. Filled on demand."""

    def __init__(self, classes: Iterable[Class[Any]]) -> None:
        self._classes = {each.name: each for each in classes}

    def __missing__(self, name: str) -> tuple[str, ...]:
        lineage = [self._classes[name]]
        inherited: tuple[str, ...] = ()
        # The bound keeps a cycle, which the well-formedness check reports, from hanging us.
        while (parent := lineage[-1].parent) in self._classes and parent is not None:
            if parent in self or len(lineage) > len(self._classes):
                inherited = self.get(parent, ())
                break
            lineage.append(self._classes[parent])
        own = [slot.name for each in reversed(lineage) for slot in each.fields]
        self[name] = (*inherited, *own)
        return self[name]


class Dispatch:
    """Which method a call runs, where a subclass overrides it."""

    def __init__(self, classes: tuple[Class[Any], ...]) -> None:
        self._parents = {each.name: each.parent for each in classes}
        self._declared = {(c.name, method.called_as) for c in classes for method in c.methods}
        self._nearest: dict[tuple[str, str], str] = {}

    def _declaring(self, class_name: str | None, called: str) -> Iterator[str]:
        """Nearest first. The bound keeps a cycle, which is reported elsewhere, from hanging us."""
        for _ in self._parents:
            if class_name is None:
                return
            if (class_name, called) in self._declared:
                yield class_name
            class_name = self._parents.get(class_name)

    def name_of(self, called: str, class_name: str) -> str:
        """For a receiver of this class. One that inherits no override gets the first method."""
        if (key := (called, class_name)) not in self._nearest:
            declaring = self._declaring(class_name, called)
            nearest, overridden = next(declaring, None), next(declaring, None)
            self._nearest[key] = f"{nearest}.{called}" if overridden else called
        return self._nearest[key]

    def named(self, owner: Class[Body]) -> Class[Body]:
        methods = [
            m
            if m.name == (name := self.name_of(m.called_as, owner.name))
            else replace(m, name=name)
            for m in owner.methods
        ]
        return replace(owner, methods=tuple(methods))


class Program(Generic[Body]):
    """Classes, with the tables that look their members up by name. Treat it as immutable.

    It gives each method that overrides its name. `overrides` lists them, by the name they override.
    """

    __slots__ = (
        "_dispatch", "classes", "derived", "field_types", "layouts", "methods", "overrides",
        "source",
    )  # fmt: skip

    def __init__(self, classes: Iterable[Class[Body]], source: SourceText | None = None) -> None:
        self.classes = tuple(classes)
        self.source = source or _NO_SOURCE
        self.overrides: dict[str, list[Method[Body]]] = {}
        methods = [method for each in self.classes for method in each.methods]
        self.methods = {method.name: method for method in methods}
        if len(self.methods) < len(methods) or "." in "".join(self.methods):
            self._name_overrides()
        self.layouts = Layouts(self.classes)
        self.field_types = {slot.name: slot.type for c in self.classes for slot in c.fields}
        self.derived: dict[Any, Any] = {}
        """For what others work out from the whole program, and need for each of its methods."""

    def _name_overrides(self) -> None:
        self._dispatch = Dispatch(self.classes)
        self.classes = tuple(map(self._dispatch.named, self.classes))
        self.methods = {method.name: method for c in self.classes for method in c.methods}
        for method in self.methods.values():
            if method.name != method.called_as:
                self.overrides.setdefault(method.called_as, []).append(method)

    def implementations(self, called: str) -> list[Method[Body]]:
        """Every method that a call may run, the overridden one first."""
        return [self.methods[called], *self.overrides.get(called, ())]

    def callee(self, called: str, receiver_class: str) -> Method[Body]:
        if called in self.overrides:
            return self.methods[self._dispatch.name_of(called, receiver_class)]
        return self.methods[called]

    def map_methods(self, change: Callable[[Method[Body]], Method[Other]]) -> "Program[Other]":
        return Program(
            [
                Class(c.name, c.parent, c.fields, tuple([change(m) for m in c.methods]), c.place)
                for c in self.classes
            ],
            self.source,
        )

    def with_method(self, method: Method[Body]) -> "Program[Body]":
        """A copy in which `method` replaces the method of its name."""
        return self.map_methods(lambda old: method if old.name == method.name else old)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Program) and self.classes == other.classes

    def __hash__(self) -> int:
        return hash(self.classes)

    def __repr__(self) -> str:
        return f"<Program {self.source.name}: {', '.join(self.methods)}>"


_NO_SOURCE = SourceText("<generated>")

SourceProgram = Program[Statements]

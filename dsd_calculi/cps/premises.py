"""What the two checkers share: named premises, and the errors that they collect."""

from typing import ClassVar, TypeVar

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.printing import Printer
from dsd_calculi.cps.subtyping import Subtyping
from dsd_engine.plugin import Diagnostic, Domain, Lattice

Kind = TypeVar("Kind", s.IntType, s.RefType, s.CodeType)

_KINDS: dict[type, str] = {s.IntType: "a number", s.RefType: "a reference", s.CodeType: "code"}


class ShapeError(Exception):
    """A value of the wrong kind, after which nothing has a type."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic.message)
        self.diagnostic = diagnostic


class Checker:
    printer: ClassVar[type[Printer]]
    premises: ClassVar[dict[str, str]]
    """What each premise demands, in words."""

    def __init__(self, lattice: Lattice, subtyping: Subtyping) -> None:
        self.bottom = lattice.bottom
        self.subtyping = subtyping
        self._printer = self.printer(lattice)
        self.errors: list[Diagnostic] = []

    def text(self, type_: s.Type) -> str:
        return self._printer.type_text(type_)

    def fail(self, premise: str, node: s.Node, detail: str, flow: str | None = None) -> None:
        message = f"{self.premises[premise]}, but {detail}"
        notes = (f"premise: {premise}",)
        self.errors.append(Diagnostic(message, node.place, notes, premise=premise, flow=flow))

    def flows(self, premise: str, lower: Domain, upper: Domain, node: s.Node) -> None:
        if not lower.flows_to(upper):
            self.fail(premise, node, f"{lower} does not flow to {upper}", f"{lower} <= {upper}")

    def fits(self, premise: str, lower: s.Type, upper: s.Type, node: s.Node) -> None:
        if not self.subtyping.holds(lower, upper):
            self.fail(premise, node, f"{self.text(lower)} is no subtype of {self.text(upper)}")

    def expect(self, rule: str, kind: type[Kind], found: s.Type, node: s.Node) -> Kind:
        if isinstance(found, kind):
            return found
        message = f"expected {_KINDS[kind]}, but this has type {self.text(found)}"
        raise self.wrong_shape(rule, message, node)

    def wrong_shape(self, rule: str, message: str, node: s.Node) -> ShapeError:
        premise = f"{rule}.shape"
        notes = (f"premise: {premise}",)
        return ShapeError(Diagnostic(message, node.place, notes, premise=premise))

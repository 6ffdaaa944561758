"""Bugs in the solver's encoding, for the calculus `dsd-solver`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from dsd_base.diagnostics import Place
from dsd_core.labels.label import Label
from dsd_core.syntax.program import Method
from dsd_engine.catalogue import Catalogue, with_part
from dsd_oracles.symbolic.bytecode import BytecodeMachine, Path
from dsd_oracles.symbolic.equivalence import Cell, Equivalence
from dsd_oracles.symbolic.fidelity import WithEncoding
from dsd_oracles.symbolic.heap import Heap
from dsd_oracles.symbolic.inputs import Both, Inputs, Store
from dsd_oracles.symbolic.source import SourceMachine
from dsd_oracles.symbolic.terms import Term
from dsd_oracles.symbolic.values import Value, Values


def _install(toolchain: Any, faulty: type) -> Any:
    return replace(toolchain, encoding=with_part(toolchain.encoding, faulty))


CATALOGUE: Catalogue[Any] = Catalogue(WithEncoding, _install)
mutant = CATALOGUE.mutant


def _using(wrong: str, instead_of: str) -> type[Values]:
    class WrongOperator(Values):
        def applied(self, name: str, width: int, left: Term, right: Term) -> Term:
            return super().applied(wrong if name == instead_of else name, width, left, right)

    return WrongOperator


for _right, _wrong in {"bvslt": "bvult", "bvsdiv": "bvudiv", "bvsrem": "bvsmod"}.items():
    CATALOGUE.add(f"values.{_wrong}", f"{_wrong} stands for {_right}.", _using(_wrong, _right))


@mutant("values.divides-by-zero")
class DividesByZero(Values):
    """Division by zero has a result."""

    def may_divide(self, divisor: Value) -> Term:
        return self.terms.true


@mutant("values.flow-reversed")
class FlowReversed(Values):
    """A flow is read from right to left."""

    def flows(self, low: Term, high: Term) -> Term:
        return super().flows(high, low)


@mutant("values.equal-as-numbers")
class EqualAsNumbers(Values):
    """Values of any kind are compared as numbers."""

    def equal(self, one: Value, other: Value) -> Term:
        return self.terms.equal(one.number, other.number)


@mutant("values.dependent-is-public")
class DependentIsPublic(Values):
    """Whatever has a dependent type is visible."""

    def is_visible(self, security_type: str, own: Value) -> Term:
        return self.terms.truth(security_type != "TOP")


@mutant("inputs.all-related")
class AllRelated(Inputs):
    """β relates every object."""

    def is_related(self, address: Term) -> Term:
        return self.terms.true


@mutant("inputs.visible-but-unrelated")
class VisibleButUnrelated(Inputs):
    """A visible reference need not lead to related objects."""

    def alike(self, *arguments: Any) -> Both:
        known = len(self.axioms)
        both = super().alike(*arguments)
        del self.axioms[known:]
        return both


@mutant("heap.no-aliases")
class NoAliases(Heap):
    """Different paths lead to different objects."""

    def is_same(self, one: Value, other: Value) -> Term:
        return self.terms.truth(one.address is other.address)


@mutant("heap.unguarded-writes")
class UnguardedWrites(Heap):
    """A write happens whether or not its arm is taken."""

    def write(self, guard: Term, owner: Value, name: str, value: Value) -> None:
        super().write(self.terms.true, owner, name, value)


@mutant("heap.every-field")
class EveryField(Heap):
    """Each object has every field."""

    def has(self, owner: Value, name: str) -> Term:
        return owner.is_reference


@mutant("heap.first-atom")
class FirstAtom(Heap):
    """A join stands for its first atom."""

    def label(self, label: Label, store: Store) -> Term:
        return super().label(frozenset(sorted(label)[:1]), store)


@mutant("source.silent-cut")
class SilentCut(SourceMachine):
    """A run that turns too often is dropped, and the bounds are said to lose nothing."""

    def cut(self, what: str, place: Place) -> None:
        self.require(self.terms.false)


@mutant("source.any-domain-for-new")
class AnyDomainForNew(SourceMachine):
    """`new` takes any value for a domain."""

    def new(self, class_name: str, arguments: Sequence[Value], place: Place) -> Value:
        own = self.values.of_domain(arguments[0].domain)
        return super().new(class_name, [own, *arguments[1:]], place)


@mutant("source.stuck-in-any-arm")
class StuckInAnyArm(SourceMachine):
    """A run is stuck if either arm of a test would be."""

    def require(self, holds: Term) -> None:
        self.alive = self.terms.all(self.alive, holds)


@mutant("source.static-calls")
class StaticCalls(SourceMachine):
    """A call runs the overridden method, whatever its receiver."""

    def picks(self, receiver: Value, callee: Method[Any]) -> Term:
        return self.terms.truth(callee.name == callee.called_as)


@mutant("heap.override-not-inherited")
class OverrideNotInherited(Heap):
    """Of the classes that run one method, only the first is known."""

    def has(self, owner: Value, name: str) -> Term:
        return super().is_among(owner, self.inputs.owners_of(name))

    def is_among(self, owner: Value, classes: Sequence[str]) -> Term:
        return super().is_among(owner, classes[:1])


@mutant("bytecode.first-store-wins")
class FirstStoreWins(BytecodeMachine):
    """Where paths meet, the variables are those of the first."""

    def met(self, one: Path, other: Path) -> Path:
        return replace(super().met(one, other), store=one.store)


@mutant("bytecode.first-guard-wins")
class FirstGuardWins(BytecodeMachine):
    """Where paths meet, what follows counts only for the first."""

    def met(self, one: Path, other: Path) -> Path:
        return replace(super().met(one, other), tests=one.tests, guards=one.guards)


@mutant("equivalence.only-variables")
class OnlyVariables(Equivalence):
    """Written fields are not compared."""

    def written(self) -> Iterator[Cell]:
        return iter(())


@mutant("equivalence.domains-stay")
class DomainsStay(Equivalence):
    """An object's new domain brings none of its fields into view."""

    def uncovered_by(self, name: str) -> list[str]:
        return [name]


@mutant("equivalence.no-walk")
class NoWalk(Equivalence):
    """Two new objects look alike, whatever they hold."""

    def next_pair(self, key: object, cells: list[Cell], earlier: list[Cell]) -> Cell | None:
        return None


@mutant("equivalence.same-addresses")
class SameAddresses(Equivalence):
    """New objects correspond only if the same step made them."""

    def forces_pair(self, cell: Cell) -> Term:
        same = self.terms.equal(cell.left.address, cell.right.address)
        return self.terms.all(super().forces_pair(cell), same)

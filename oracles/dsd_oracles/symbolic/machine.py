"""What symbolic runs of source and of bytecode share: conditions, objects, calls and bounds."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from dsd_base.diagnostics import Place
from dsd_core.syntax.program import Method
from dsd_oracles.symbolic.heap import Heap
from dsd_oracles.symbolic.inputs import Store
from dsd_oracles.symbolic.terms import Term, TooLargeError
from dsd_oracles.symbolic.values import Value
from dsd_oracles.user_case import receivers_of

# Calls run on Python's stack.
_MOST_NESTED_CALLS = 120

Sink = tuple[str, int]
"""A variable, or a dot and a field, and the line that last stored into it."""
External = Callable[["Machine", Method[Any], Store], Value]


@dataclass(frozen=True, slots=True)
class Bounds:
    """`turns` is for a loop whose test depends on the inputs, and for the depth of a recursion.

    A loop whose test is the same in all runs is cheap to follow, and has `fixed_turns`.
    """

    turns: int
    fixed_turns: int
    objects: int | None = None
    domain_bits: int = 6


class Cut(NamedTuple):
    """Runs for which `happens` holds were not followed past this place."""

    happens: Term
    what: str
    place: Place


def too_many_turns(bound: int) -> str:
    return f"a loop turns over {bound:,} times"


class Machine:
    """`guard` holds of the runs that are here, and `alive` of all that are not stuck or cut off."""

    def __init__(
        self, heap: Heap, bounds: Bounds, external: External, excused: Collection[Sink] = ()
    ) -> None:
        self.heap, self.bounds, self.external, self.excused = heap, bounds, external, excused
        self.values, self.terms, self.program = heap.values, heap.terms, heap.inputs.program
        self.guard = self.alive = self.terms.true
        self.cuts: list[Cut] = []
        self.active: Counter[str] = Counter()
        """Overrides count as one method, or each would multiply the depth of a recursion."""
        self.fuel = 0
        """At least what any of these runs needs on a real interpreter."""

    def body(self, body: Any, store: Store) -> Store:
        """The store at the end. `guard` is afterwards as it was."""
        raise NotImplementedError

    def run(self, method: Method[Any], store: Store) -> Store:
        if self.active.total() > _MOST_NESTED_CALLS:
            raise TooLargeError
        self.active[method.called_as] += 1
        store = self.body(method.body, dict(store))
        self.active[method.called_as] -= 1
        return store

    @property
    def is_dead(self) -> bool:
        return self.terms.false in (self.guard, self.alive)

    def require(self, holds: Term) -> None:
        if holds is not self.terms.true:
            self.alive = self.terms.all(self.alive, self.terms.implies(self.guard, holds))

    def cut(self, what: str, place: Place) -> None:
        # What comes later must have no say in whether a run gets here.
        self.cuts.append(Cut(self.terms.all(self.alive, self.guard), what, place))
        self.require(self.terms.false)

    def may_turn(self, open_turns: int, turns: int, place: Place) -> bool:
        """The counts include the turn that is asked for."""
        self.fuel += 1
        if open_turns > self.bounds.turns:
            self.cut(too_many_turns(self.bounds.turns), place)
        elif turns > self.bounds.fixed_turns:
            self.cut(too_many_turns(self.bounds.fixed_turns), place)
        else:
            return True
        return False

    def merged(self, condition: Term, then: Store, otherwise: Store) -> Store:
        merge = self.values.merge
        return {name: merge(condition, value, otherwise[name]) for name, value in then.items()}

    def stored(self, value: Value, name: str, place: Place) -> Value:
        if not self.excused:
            return value
        return value._replace(is_excused=self.terms.truth((name, place.line) in self.excused))

    def test(self, value: Value) -> Term:
        self.require(value.is_number)
        return self.values.is_true(value)

    def operate(self, operator: str, left: Value, right: Value) -> Value:
        result, is_defined = self.values.operate(operator, left, right)
        self.require(is_defined)
        return result

    def read(self, owner: Value, name: str) -> Value:
        self.require(self.heap.has(owner, name))
        return self.heap.read(owner, name)

    def write(self, owner: Value, name: str, value: Value, place: Place) -> None:
        self.require(self.heap.has(owner, name))
        self.heap.write(self.guard, owner, name, self.stored(value, f".{name}", place))

    def new(self, class_name: str, arguments: Sequence[Value], place: Place) -> Value:
        self.require(arguments[0].is_domain)
        given = zip(self.program.layouts[class_name], arguments, strict=True)
        fields = {name: self.stored(value, f".{name}", place) for name, value in given}
        return self.heap.allocate(self.guard, class_name, fields)

    def call(self, name: str, operands: Sequence[Value], place: Place) -> Value:
        """The receiver's class is a test, and the methods that it may pick are the arms."""
        terms, outer, result = self.terms, self.guard, None
        self.require(terms.all(operands[0].is_reference, operands[1].is_domain))
        self.fuel += 1
        for callee in self.program.implementations(name):
            terms.spend()
            if (is_picked := self.picks(operands[0], callee)) is not terms.false:
                self.guard = terms.all(outer, is_picked)
                value = self.enter(callee, operands, place)
                result = value if result is None else self.values.merge(is_picked, value, result)
        self.guard = outer
        return result or self.values.null

    def picks(self, receiver: Value, callee: Method[Any]) -> Term:
        classes = receivers_of(self.program, callee.name)
        return self.terms.true if classes is None else self.heap.is_among(receiver, classes)

    def enter(self, callee: Method[Any], operands: Sequence[Value], place: Place) -> Value:
        name, null = callee.called_as, self.values.null
        names = ["this", *[slot.name for slot in callee.signature.parameters]]
        store = dict.fromkeys(callee.variable_types(), null) | dict(
            zip(names, operands, strict=True)
        )
        if self.is_dead:
            return null
        if callee.body is None:
            return self.external(self, callee, store)
        if self.active[name] > self.bounds.turns:
            self.cut(f"'{name}' calls itself over {self.bounds.turns:,} deep", place)
            return null
        return self.run(callee, store)["ret"]

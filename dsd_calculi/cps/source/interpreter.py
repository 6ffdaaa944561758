"""Runs source programs: call by value, left to right, stamping values with the pc."""

from collections.abc import Generator, Mapping
from typing import Any

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps import values as v
from dsd_calculi.cps.scopes import extended
from dsd_calculi.cps.source import syntax as src
from dsd_calculi.cps.values import Value
from dsd_engine.plugin import Domain

Environment = Mapping[str, Value]
Rule = Generator[tuple[s.Node, Environment, Domain], Value, Value]
"""A rule yields each subexpression and is sent its value, so Python's stack stays flat."""


class Interpreter:
    def __init__(self, program: s.Program, initial: Mapping[str, s.Initial], fuel: int) -> None:
        self.program = program
        self.store = v.Store(program, initial, fuel)
        self.pending: list[Rule] = []

    def run(self) -> v.Outcome:
        store, pending = self.store, self.pending
        try:
            value: Any = self.begin(self.program.body, store.inputs, store.bottom)
            while pending:
                try:
                    value = self.begin(*pending[-1].send(value))
                except StopIteration as finished:
                    pending.pop()
                    value = finished.value
        except (v.StuckError, v.OutOfFuelError) as error:
            return store.failure(error)
        return v.Outcome("finished", store.memory, value)

    def begin(self, node: s.Node, names: Environment, pc: Domain) -> Value | None:
        """The value, or None if a rule has been started that will give it."""
        match node:
            case s.Variable(name):
                return names[name].stamped(pc)
            case s.Number(number, label):
                return Value(number, label.join(pc))
            case src.Function():
                return Value(v.Closure(node, names), node.label.join(pc))
        self.pending.append(getattr(self, _RULES[type(node)])(node, names, pc))
        return None

    def binary(self, node: s.Binary, names: Environment, pc: Domain) -> Rule:
        left = yield node.left, names, pc
        right = yield node.right, names, pc
        return Value(v.calculate(node, left, right), left.label.join(right.label))

    def let(self, node: s.Let, names: Environment, pc: Domain) -> Rule:
        bound = yield node.bound, names, pc
        return (yield node.body, extended(names, {node.name: bound}), pc)

    def if_zero(self, node: s.IfZero, names: Environment, pc: Domain) -> Rule:
        condition = yield node.condition, names, pc
        branch = node.then if v.number_in(condition, node) == 0 else node.otherwise
        return (yield branch, names, pc.join(condition.label))

    def apply(self, node: src.Apply, names: Environment, pc: Domain) -> Rule:
        function = yield node.function, names, pc
        argument = yield node.argument, names, pc
        closure = v.closure_in(function, node)
        self.store.pay_for_call(len(self.pending))
        code = closure.code
        itself = Value(closure, self.store.bottom)
        inner = extended(closure.environment, {code.name: itself, code.parameter: argument})
        return (yield code.body, inner, pc.join(code.pc).join(function.label))

    def new_ref(self, node: src.NewRef, names: Environment, pc: Domain) -> Rule:
        content = yield node.value, names, pc
        return Value(self.store.allocate(node.content, content), pc)

    def deref(self, node: s.Deref, names: Environment, pc: Domain) -> Rule:
        reference = yield node.reference, names, pc
        return v.cell_in(reference, node).content.stamped(reference.label)

    def assign(self, node: src.Assign, names: Environment, pc: Domain) -> Rule:
        reference = yield node.reference, names, pc
        value = yield node.value, names, pc
        v.cell_in(reference, node).content = value.stamped(reference.label)
        return value


_RULES: dict[type, str] = {
    s.Binary: "binary", s.Let: "let", s.IfZero: "if_zero", src.Apply: "apply",
    src.NewRef: "new_ref", s.Deref: "deref", src.Assign: "assign",
}  # fmt: skip

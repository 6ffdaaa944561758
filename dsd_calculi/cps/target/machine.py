"""The target's small-step machine (Figure 3). An environment stands for each substitution."""

from collections.abc import Mapping
from typing import Any

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps import values as v
from dsd_calculi.cps.scopes import extended
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.target.syntax import OpenLinear
from dsd_calculi.cps.values import Closure, Value
from dsd_engine.plugin import Domain


class Machine:
    """A configuration ⟨M, pc, e⟩. Unless `monitored`, E2 and E3 skip their label checks."""

    def __init__(
        self,
        program: s.Program,
        initial: Mapping[str, s.Initial],
        fuel: int,
        *,
        monitored: bool = True,
    ) -> None:
        self.store = v.Store(program, initial, fuel)
        self.monitored = monitored
        self.halt = OpenLinear(tgt.HALT, program.result)
        self.names: Mapping[str, Any] = {**self.store.inputs, tgt.HALT: self.halt}
        self.pc = program.lattice.bottom
        self.term = program.body
        self.pending = 0
        self.outcome: v.Outcome | None = None

    def run(self) -> v.Outcome:
        while self.outcome is None:
            self.step()
        return self.outcome

    def step(self) -> None:
        try:
            getattr(self, tgt.RULES[type(self.term)])(self.term)
        except (v.StuckError, v.OutOfFuelError) as error:
            self.outcome = self.store.failure(error)

    def value(self, node: s.Node) -> Value:
        match node:
            case s.Variable(name):
                found: Value = self.names[name]
                return found
            case s.Number(number, label):
                return Value(number, label)
            case tgt.Unit(label):
                return Value(None, label)
            case tgt.Continuation():
                return Value(Closure(node, self.names), node.label)
        raise TypeError(f"{type(node).__name__} is no value")

    def linear_value(self, node: s.Node) -> Closure | OpenLinear:
        if isinstance(node, tgt.LinearVariable):
            found: Closure | OpenLinear = self.names[node.name]
            return found
        self.pending += 1
        return Closure(node, self.names)

    def copy(self, node: s.Node) -> Value:
        """P1"""
        return self.value(node).stamped(self.pc)

    def binary(self, node: s.Binary) -> Value:
        """P2"""
        left, right = self.value(node.left), self.value(node.right)
        return Value(v.calculate(node, left, right), left.label.join(right.label).join(self.pc))

    def deref(self, node: s.Deref) -> Value:
        """P3"""
        reference = self.value(node.reference)
        return v.cell_in(reference, node).content.stamped(reference.label.join(self.pc))

    def let(self, node: s.Let) -> None:
        """E1"""
        match node.bound:
            case s.Binary():
                value = self.binary(node.bound)
            case s.Deref():
                value = self.deref(node.bound)
            case _:
                value = self.copy(node.bound)
        self.names, self.term = extended(self.names, {node.name: value}), node.body

    def let_ref(self, node: tgt.LetRef) -> None:
        """E2"""
        content = self.value(node.value).stamped(self.pc)
        self.check_store("E2", content, node.content, node)
        reference = Value(self.store.allocate(node.content, content), node.label.join(self.pc))
        self.names, self.term = extended(self.names, {node.name: reference}), node.body

    def set(self, node: tgt.Set) -> None:
        """E3"""
        reference = self.value(node.reference)
        cell = v.cell_in(reference, node)
        content = self.value(node.value).stamped(reference.label.join(self.pc))
        self.check_store("E3", content, cell.type, node)
        cell.content, self.term = content, node.body

    def check_store(self, rule: str, content: Value, type_: s.Type, node: s.Node) -> None:
        if self.monitored and not content.label.flows_to(type_.label):
            reason = f"{rule} refuses to put {content.label} data in a cell for {type_.label}"
            raise v.StuckError(reason, node)

    def let_linear(self, node: tgt.LetLinear) -> None:
        """E4"""
        self.names = extended(self.names, {node.linear: self.linear_value(node.bound)})
        self.term = node.body

    def if_zero(self, node: s.IfZero) -> None:
        """E5 and E6"""
        condition = self.value(node.condition)
        self.term = node.then if v.number_in(condition, node) == 0 else node.otherwise
        self.pc = self.pc.join(condition.label)

    def goto(self, node: tgt.Goto) -> None:
        """E7"""
        target = self.value(node.target)
        closure = v.closure_in(target, node)
        self.store.pay_for_call(self.pending)
        code = closure.code
        self.names = extended(
            closure.environment,
            {
                code.name: self.itself(target),
                code.parameter: self.call_argument(node.argument),
                code.linear: self.linear_value(node.returns_to),
            },
        )
        self.pc, self.term = self.entry_pc(code, target.label), code.body

    def itself(self, target: Value) -> Value:
        """Without its stamps, which the body was not typed for and the pc now carries."""
        return Value(target.base, self.store.bottom)

    def call_argument(self, node: s.Node) -> Value:
        return self.value(node).stamped(self.pc)

    def entry_pc(self, code: tgt.Continuation, label: Domain) -> Domain:
        return self.pc.join(code.pc).join(label)

    def linear_goto(self, node: tgt.LinearGoto) -> None:
        """E8"""
        target, argument = self.linear_value(node.target), self.returned(node.argument)
        if isinstance(target, OpenLinear):
            self.outcome = v.Outcome("finished", self.store.memory, argument)
            return
        self.pending -= 1
        self.names = extended(target.environment, {target.code.parameter: argument})
        self.pc, self.term = self.restored_pc(target.code), target.code.body

    def returned(self, node: s.Node) -> Value:
        return self.value(node).stamped(self.pc)

    def restored_pc(self, code: tgt.Linear) -> Domain:
        return code.pc

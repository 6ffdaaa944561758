"""The target type system (Figures 5 to 9), for programs and for the machine's configurations."""

from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.premises import Checker, ShapeError
from dsd_calculi.cps.scopes import extended
from dsd_calculi.cps.subtyping import Subtyping
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.target.machine import Machine
from dsd_calculi.cps.target.printer import TargetPrinter
from dsd_calculi.cps.target.syntax import OpenLinear
from dsd_calculi.cps.values import Cell, Closure, Value
from dsd_engine.plugin import Domain, Lattice


class Context(NamedTuple):
    """Γ ‖ top [pc]. In a configuration a name may have a value, typed as if substituted for it."""

    names: Mapping[str, Any]
    top: OpenLinear
    pc: Domain

    def binding(self, name: str, type_: s.Type) -> "Context":
        return Context(extended(self.names, {name: type_}), self.top, self.pc)


Goal = tuple[s.Node, Context]

_IN_ORDER = "only the innermost pending linear continuation may be used"
_NAMED = "a program must introduce each linear continuation with letlin"


class TargetChecker(Checker):
    """A rule checks its side conditions, and leaves its subterms in `goals`."""

    printer = TargetPrinter
    premises: ClassVar[dict[str, str]] = {
        "TE2.value": "a new cell's value must fit its content type",
        "TE2.content": "the pc must flow to the label of a new cell's content",
        "TE2.reference": "the pc must flow to the label of a new reference",
        "TE3.value": "a stored value must fit the cell",
        "TE3.pc": "the pc must flow to the label of the cell's content",
        "TE3.reference": "a reference's label must flow to the label of what it holds",
        "TE5.pc": "the pc must flow to the pc that a linear continuation restores",
        "TE5.order": _IN_ORDER,
        "TE6.pc": "the pc must flow to the continuation's pc",
        "TE6.label": "a continuation's label must flow to its pc",
        "TE6.argument": "an argument must fit its parameter",
        "TE6.stamp": "the pc must flow to the parameter's label",
        "TE6.linear": "a linear argument must have exactly its parameter's type",
        "TE6.order": _IN_ORDER,
        "TE6.initial": _NAMED,
        "TE7.argument": "an argument must fit its parameter",
        "TE7.stamp": "the pc must flow to the parameter's label",
        "TE7.order": _IN_ORDER,
        "TE7.initial": _NAMED,
        "memory": "a cell must hold a value of its type",
    }

    def __init__(self, lattice: Lattice, subtyping: Subtyping) -> None:
        super().__init__(lattice, subtyping)
        self.goals: list[Goal] = []
        self._visited: set[tuple[Closure, object]] = set()

    def initial_context(self, program: s.Program) -> Context:
        halt = OpenLinear(tgt.HALT, program.result)
        return Context({**program.input_types, tgt.HALT: halt}, halt, self.bottom)

    def check(self, program: s.Program) -> None:
        """Fills `errors`."""
        self.goals.append((program.body, self.initial_context(program)))
        self._discharge()
        self.errors.sort(key=lambda error: error.place)

    def check_configuration(self, machine: Machine) -> None:
        """Fills `errors`. Closures that an earlier call has checked are not checked again."""
        for cell in machine.store.memory:
            self.fits("memory", self.closed_value(cell.content), cell.type, machine.term)
        self.goals.append((machine.term, Context(machine.names, machine.halt, machine.pc)))
        self._discharge()

    def _discharge(self) -> None:
        while self.goals:
            self.apply_rule(*self.goals.pop())

    def apply_rule(self, node: s.Node, context: Context) -> None:
        try:
            getattr(self, tgt.RULES[type(node)])(node, context)
        except ShapeError as error:
            self.errors.append(error.diagnostic)

    def _is_new(self, closure: Closure, setting: object) -> bool:
        is_new = (closure, setting) not in self._visited
        self._visited.add((closure, setting))
        return is_new

    def value(self, node: s.Node, context: Context) -> s.Type:
        """TV1 to TV5: the least type. Subsumption, TV6, is applied where a value is used."""
        match node:
            case s.Variable(name):
                found: s.Type | Value = context.names[name]
                return self.closed_value(found) if isinstance(found, Value) else found
            case s.Number():
                return s.IntType(node.label)
            case tgt.Unit(label):
                return s.UnitType(label)
            case tgt.Continuation():
                self.goals.append((node.body, self.body_context(node, node.label, context.names)))
                return s.CodeType(node.pc, node.argument, node.answer, node.label)
        raise TypeError(f"{type(node).__name__} is no value")

    def closed_value(self, value: Value) -> s.Type:
        base, label = value
        if isinstance(base, Cell):
            return s.RefType(base.type, label)
        if isinstance(base, Closure):
            code = base.code
            if self._is_new(base, label):
                self.goals.append((code.body, self.body_context(code, label, base.environment)))
            return s.CodeType(code.pc, code.argument, code.answer, label)
        return s.UnitType(label) if base is None else s.IntType(label)

    def body_context(
        self, code: tgt.Continuation, label: Domain, names: Mapping[str, Any]
    ) -> Context:
        """TV5"""
        own = s.CodeType(code.pc, code.argument, code.answer, self.own_label(label))
        top = OpenLinear(code.linear, code.answer)
        inner = extended(names, {code.name: own, code.parameter: code.argument, code.linear: top})
        return Context(inner, top, code.pc)

    def own_label(self, label: Domain) -> Domain:
        """Of a continuation's name within its body. It must not change when a stamp is added."""
        return self.bottom

    def linear_value(self, rule: str, node: s.Node, context: Context) -> s.Type:
        """TL1 and TL2: the type of the argument."""
        if isinstance(node, tgt.Linear):
            self.goals.append((node.body, self.linear_context(node, context.names, context.top)))
            return node.argument
        assert isinstance(node, tgt.LinearVariable)
        found: OpenLinear | Closure = context.names[node.name]
        if isinstance(found, Closure):
            code: tgt.Linear = found.code
            if self._is_new(found, context.top):
                inner = self.linear_context(code, found.environment, context.top)
                self.goals.append((code.body, inner))
            return code.argument
        if found is not context.top:
            self.fail(f"{rule}.order", node, f"'{context.top.name}' comes before '{node.name}'")
        return found.argument

    def linear_context(
        self, code: tgt.Linear, names: Mapping[str, Any], top: OpenLinear
    ) -> Context:
        return Context(extended(names, {code.parameter: code.argument}), top, code.pc)

    def named_linear_value(self, rule: str, node: s.Node, context: Context) -> s.Type:
        if isinstance(node, tgt.Linear):
            self.fail(f"{rule}.initial", node, "this one has no name")
        return self.linear_value(rule, node, context)

    def copy(self, node: s.Node, context: Context) -> s.Type:
        """TP1"""
        return s.raised(self.value(node, context), context.pc)

    def binary(self, node: s.Binary, context: Context) -> s.Type:
        """TP2"""
        left = self.expect("TP2", s.IntType, self.value(node.left, context), node.left)
        right = self.expect("TP2", s.IntType, self.value(node.right, context), node.right)
        return s.IntType(left.label.join(right.label).join(context.pc))

    def deref(self, node: s.Deref, context: Context) -> s.Type:
        """TP3"""
        cell = self.expect("TP3", s.RefType, self.value(node.reference, context), node.reference)
        return s.raised(cell.content, cell.label.join(context.pc))

    def let(self, node: s.Let, context: Context) -> None:
        """TE1"""
        match node.bound:
            case s.Binary():
                type_ = self.binary(node.bound, context)
            case s.Deref():
                type_ = self.deref(node.bound, context)
            case _:
                type_ = self.copy(node.bound, context)
        self.goals.append((node.body, context.binding(node.name, type_)))

    def let_ref(self, node: tgt.LetRef, context: Context) -> None:
        """TE2"""
        self.fits("TE2.value", self.value(node.value, context), node.content, node)
        self.allocation_pc(node, context.pc)
        reference = s.RefType(node.content, node.label)
        self.goals.append((node.body, context.binding(node.name, reference)))

    def allocation_pc(self, node: tgt.LetRef, pc: Domain) -> None:
        self.flows("TE2.content", pc, node.content.label, node)
        self.flows("TE2.reference", pc, node.label, node)

    def set(self, node: tgt.Set, context: Context) -> None:
        """TE3"""
        cell = self.expect("TE3", s.RefType, self.value(node.reference, context), node.reference)
        self.fits("TE3.value", self.value(node.value, context), cell.content, node)
        self.flows("TE3.pc", context.pc, cell.content.label, node)
        self.flows("TE3.reference", cell.label, cell.content.label, node)
        self.goals.append((node.body, context))

    def if_zero(self, node: s.IfZero, context: Context) -> None:
        """TE4"""
        tested = self.expect("TE4", s.IntType, self.value(node.condition, context), node.condition)
        inner = Context(context.names, context.top, self.branch_pc(context.pc, tested.label))
        self.goals += [(node.then, inner), (node.otherwise, inner)]

    def branch_pc(self, pc: Domain, condition: Domain) -> Domain:
        return pc.join(condition)

    def let_linear(self, node: tgt.LetLinear, context: Context) -> None:
        """TE5"""
        top = OpenLinear(node.linear, self.linear_value("TE5", node.bound, context))
        if isinstance(node.bound, tgt.Linear):
            self.flows("TE5.pc", context.pc, node.bound.pc, node)
        inner = Context(extended(context.names, {node.linear: top}), top, context.pc)
        self.goals.append((node.body, inner))

    def goto(self, node: tgt.Goto, context: Context) -> None:
        """TE6"""
        code = self.expect("TE6", s.CodeType, self.value(node.target, context), node.target)
        self.flows("TE6.pc", context.pc, code.pc, node)
        self.flows("TE6.label", code.label, code.pc, node)
        self.fits("TE6.argument", self.value(node.argument, context), code.argument, node)
        self.flows("TE6.stamp", context.pc, code.argument.label, node)
        answer = self.named_linear_value("TE6", node.returns_to, context)
        if answer != code.answer:
            detail = f"lin({self.text(answer)}) is not lin({self.text(code.answer)})"
            self.fail("TE6.linear", node, detail)

    def linear_goto(self, node: tgt.LinearGoto, context: Context) -> None:
        """TE7"""
        parameter = self.named_linear_value("TE7", node.target, context)
        self.fits("TE7.argument", self.value(node.argument, context), parameter, node)
        self.flows("TE7.stamp", context.pc, parameter.label, node)

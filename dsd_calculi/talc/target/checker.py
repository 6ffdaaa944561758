"""The typing rules of Figures 9 and 10, one method each."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.printer import show, show_context, show_instruction
from dsd_calculi.talc.target.substitution import same, substitute
from dsd_engine.plugin import Diagnostic, Lattice

PREMISES = (
    "add.integers", "sfree.depth",
    "st.context", "st.pointer", "st.value", "st.shape",
    "bnz.integer", "bnz.guard", "bnz.pointer", "bnz.context", "bnz.registers", "bnz.stack",
    "jmp.pointer", "jmp.context", "jmp.registers", "jmp.stack",
    "raise.level", "raise.postdominator",
    "lower.postdominator", "lower.pointer", "lower.registers", "lower.stack",
    "halt.context", "halt.result",
)  # fmt: skip
"""The side conditions. A rule's other premises find the types that it goes on with."""

JOINS = {
    "add": ("context", "left", "right"),
    "ld": ("context", "pointer", "field"),
    "mov": ("context", "value"),
    "sld": ("context", "slot"),
    "sst": ("context", "value"),
}
"""The levels that each rule joins, for what it writes."""


class Scope(NamedTuple):
    """Γ and κ, before an instruction."""

    registers: Mapping[str, t.Type]
    stack: t.StackType
    context: t.Context | None

    @classmethod
    def entering(cls, code: t.CodeType) -> "Scope":
        return cls(dict(code.registers), code.stack, code.context)

    def holding(self, register: t.Register, held: t.Type) -> "Scope":
        return Scope({**self.registers, register.name: held}, self.stack, self.context)

    def with_slots(self, slots: tuple[t.Type, ...]) -> "Scope":
        return Scope(self.registers, t.StackType(slots, self.stack.tail), self.context)


class PremiseError(Exception):
    def __init__(self, premise: str, message: str) -> None:
        super().__init__(message)
        self.premise = premise


class TargetChecker:
    """Checks well-formed code under a lattice and a heap type (Ψ)."""

    def __init__(self, lattice: Lattice, heap_types: Mapping[str, t.Labelled]) -> None:
        self.levels = lattice.by_name
        self.bottom = lattice.bottom.name
        self.heap_types = heap_types

    def code_errors(self, program: t.Program) -> Iterator[Diagnostic]:
        for block in (program.start, *program.blocks):
            if error := self.sequence_error(Scope.entering(block.shape), block.body):
                yield replace(error, method=block.name)

    def sequence_error(self, scope: Scope, body: Iterable[t.Instruction]) -> Diagnostic | None:
        for instruction in body:
            try:
                scope = self.after(scope, instruction)
            except PremiseError as error:
                message = f"{show_instruction(instruction)}: {error}"
                notes = (f"failing premise: {error.premise}",)
                return Diagnostic(message, instruction.place, notes, premise=error.premise)
        return None

    def state_errors(
        self, types: Mapping[str, tuple[t.Type, ...]], state: t.State
    ) -> Iterator[Diagnostic]:
        """⊢ H : Ψ for tuples, and Ψ ⊢ R : Γ."""
        for name, expected in types.items():
            words = state.get(name, ())
            if len(words) != len(expected):
                message = f"{name} holds {len(words)} word(s), and its type has {len(expected)}"
                yield Diagnostic(message, method=name, premise="state.size")
                continue
            for word, wanted in zip(words, expected, strict=True):
                if not self.has_type(word, wanted):
                    message = f"{name} holds {show(word)}, which lacks the type {show(wanted)}"
                    notes = ("failing premise: state.word",)
                    yield Diagnostic(message, notes=notes, method=name, premise="state.word")

    def has_type(self, word: t.Value, wanted: t.Type) -> bool:
        if isinstance(wanted, t.Nonsense):
            return word == t.NONSENSE
        if isinstance(word, t.Integer):
            return wanted.shape == t.INT
        try:
            own = self.type_of({}, word)
        except PremiseError:
            return False
        return same(own.shape, wanted.shape) and self.may_hold_pointer(own.level, wanted.level)

    def may_hold_pointer(self, declared: str, holder: str) -> bool:
        """Instructions raise the level of a pointer as they copy it, so states must allow that."""
        return self.flows(declared, holder)

    def type_of(self, registers: Mapping[str, t.Type], value: t.Value) -> t.Labelled:
        match value:
            case t.Register(name):
                if name not in registers:
                    raise PremiseError("value.register", f"{name} has no type here")
                return self._usable(registers[name], name)
            case t.Integer(_, level):
                return t.Labelled(t.INT, level or self.bottom)
            case t.Label(name):
                return self.heap_types[name]
            case t.Applied(code, argument):
                return self.instantiate(self.type_of(registers, code), argument)
        raise PremiseError("value.usable", f"{show(value)} is no integer and no pointer")

    def instantiate(self, code: t.Labelled, argument: t.Argument) -> t.Labelled:
        shape = code.shape
        if not isinstance(shape, t.CodeType) or not shape.binders:
            raise PremiseError("value.polymorphic", f"{show(code)} takes no type argument")
        binder = shape.binders[0]
        if t.is_stack_variable(binder) != isinstance(argument, t.StackType):
            raise PremiseError("value.kind", f"{show(argument)} cannot stand for {binder}")
        rest = replace(shape, binders=shape.binders[1:])
        return t.Labelled(substitute(rest, {binder: argument}), code.level)

    def after(self, scope: Scope, instruction: t.Instruction) -> Scope:
        """The scope of the next instruction. Raises PremiseError."""
        following: Scope = getattr(self, instruction.rule)(scope, instruction)
        return following

    def add(self, scope: Scope, it: t.Add) -> Scope:
        left = self.type_of(scope.registers, it.left)
        right = self.type_of(scope.registers, it.right)
        are_integers = left.shape == right.shape == t.INT
        self.require("add.integers", are_integers, lambda: "an operand is not an integer")
        level = self.join("add", context=self.pc(scope), left=left.level, right=right.level)
        return scope.holding(it.target, t.Labelled(t.INT, level))

    def load(self, scope: Scope, it: t.Load) -> Scope:
        pointer, field = self._field("ld", scope, it.pointer, it.index)
        level = self.join("ld", context=self.pc(scope), pointer=pointer, field=field.level)
        return scope.holding(it.target, t.Labelled(field.shape, level))

    def move(self, scope: Scope, it: t.Move) -> Scope:
        value = self.type_of(scope.registers, it.value)
        level = self.join("mov", context=self.pc(scope), value=value.level)
        return scope.holding(it.target, t.Labelled(value.shape, level))

    def store(self, scope: Scope, it: t.Store) -> Scope:
        pointer, field = self._field("st", scope, it.pointer, it.index)
        value = self.type_of(scope.registers, it.value)
        self._require_same("st.shape", "the value", value.shape, field.shape)
        self._require_flow("st.context", "the context", self.pc(scope), "the field", field.level)
        self._require_flow("st.pointer", "the pointer", pointer, "the field", field.level)
        self._require_flow("st.value", "the value", value.level, "the field", field.level)
        return scope

    def allocate(self, scope: Scope, it: t.Allocate) -> Scope:
        return scope.with_slots((t.NONSENSE,) * it.count + scope.stack.slots)

    def free(self, scope: Scope, it: t.Free) -> Scope:
        known = len(scope.stack.slots)
        self.require("sfree.depth", it.count <= known, lambda: f"only {known} slot(s) are known")
        return scope.with_slots(scope.stack.slots[it.count :])

    def stack_load(self, scope: Scope, it: t.StackLoad) -> Scope:
        slot = self._usable(self._slot("sld", scope, it.index), f"sp({it.index})")
        level = self.join("sld", context=self.pc(scope), slot=slot.level)
        return scope.holding(it.target, t.Labelled(slot.shape, level))

    def stack_store(self, scope: Scope, it: t.StackStore) -> Scope:
        self._slot("sst", scope, it.index)
        value, slots = self.type_of(scope.registers, it.value), scope.stack.slots
        held = t.Labelled(value.shape, self.join("sst", context=self.pc(scope), value=value.level))
        return scope.with_slots((*slots[: it.index], held, *slots[it.index + 1 :]))

    def branch(self, scope: Scope, it: t.Branch) -> Scope:
        guard = self.type_of(scope.registers, it.guard)
        self._require_same("bnz.integer", "the guard", guard.shape, t.INT)
        self._require_flow("bnz.guard", "the guard", guard.level, "the context", self.pc(scope))
        return self._transfer("bnz", scope, it.code)

    def jump(self, scope: Scope, it: t.Jump) -> Scope:
        return self._transfer("jmp", scope, it.code)

    def raise_context(self, scope: Scope, it: t.Raise) -> Scope:
        level = it.context.level
        self._require_flow("raise.level", "the context", self.pc(scope), "the new one", level)
        code, _ = self._code("raise", scope, it.context.postdominator)
        self._require_context("raise.postdominator", scope, code.context)
        return Scope(scope.registers, scope.stack, it.context)

    def lower_context(self, scope: Scope, it: t.Lower) -> Scope:
        self.require(
            "lower.postdominator",
            scope.context is not None and same(scope.context.postdominator, it.code),
            lambda: f"the context {show_context(scope.context)} does not end there",
        )
        code, pointer = self._code("lower", scope, it.code)
        resumed = code.context.level if code.context else self.bottom
        self._require_flow("lower.pointer", "the code pointer", pointer, "its context", resumed)
        self._require_interface("lower", scope, code)
        return scope

    def halt(self, scope: Scope, it: t.Halt) -> Scope:
        self._require_context("halt.context", scope, None)
        if t.RESULT_REGISTER not in scope.registers:
            raise PremiseError("value.register", f"{t.RESULT_REGISTER} has no type here")
        result = scope.registers[t.RESULT_REGISTER]
        self._require_same("halt.result", t.RESULT_REGISTER, result, it.result)
        return scope

    def require(self, premise: str, holds: bool, explain: Callable[[], str]) -> None:
        if not holds:
            raise PremiseError(premise, explain())

    def join(self, rule: str, **operands: str) -> str:
        joined = self.levels[self.bottom]
        for level in operands.values():
            joined = joined.join(self.levels[level])
        return joined.name

    def flows(self, lower: str, upper: str) -> bool:
        return self.levels[lower].flows_to(self.levels[upper])

    def pc(self, scope: Scope) -> str:
        """SL(κ)."""
        return scope.context.level if scope.context else self.bottom

    def _transfer(self, rule: str, scope: Scope, value: t.Value) -> Scope:
        code, level = self._code(rule, scope, value)
        pc = self.pc(scope)
        self._require_flow(f"{rule}.pointer", "the code pointer", level, "the context", pc)
        self._require_context(f"{rule}.context", scope, code.context)
        self._require_interface(rule, scope, code)
        return scope

    def _require_interface(self, rule: str, scope: Scope, code: t.CodeType) -> None:
        """Γ' ⊆ Γ: registers may be forgotten, and no type may change."""
        unmet = [
            f"{name}: {show(wanted)}"
            for name, wanted in code.registers
            if not same(scope.registers.get(name), wanted)
        ]
        self.require(f"{rule}.registers", not unmet, lambda: f"the code needs {', '.join(unmet)}")
        self._require_same(f"{rule}.stack", "the stack", scope.stack, code.stack)

    def _require_context(self, premise: str, scope: Scope, wanted: t.Context | None) -> None:
        self.require(
            premise,
            same(scope.context, wanted),
            lambda: f"the context is {show_context(scope.context)}, not {show_context(wanted)}",
        )

    def _require_flow(self, premise: str, source: str, low: str, sink: str, high: str) -> None:
        self.require(
            premise,
            self.flows(low, high),
            lambda: f"{source} is at {low}, which does not flow to {sink} at {high}",
        )

    def _require_same(self, premise: str, what: str, found: t.Typelike, wanted: t.Typelike) -> None:
        self.require(
            premise, same(found, wanted), lambda: f"{what} is {show(found)}, not {show(wanted)}"
        )

    def _code(self, rule: str, scope: Scope, value: t.Value) -> tuple[t.CodeType, str]:
        found = self.type_of(scope.registers, value)
        if not isinstance(found.shape, t.CodeType):
            raise PremiseError(f"{rule}.code", f"{show(value)} is {show(found)}, and not code")
        if found.shape.binders:
            missing = ", ".join(found.shape.binders)
            raise PremiseError(f"{rule}.code", f"{show(value)} lacks arguments for {missing}")
        return found.shape, found.level

    def _field(
        self, rule: str, scope: Scope, base: t.Register, index: int
    ) -> tuple[str, t.Labelled]:
        pointer = self.type_of(scope.registers, base)
        if not isinstance(pointer.shape, t.TupleType) or index >= len(pointer.shape.fields):
            message = f"{base.name} is {show(pointer)}, which has no field {index}"
            raise PremiseError(f"{rule}.field", message)
        return pointer.level, self._usable(pointer.shape.fields[index], f"{base.name}({index})")

    def _slot(self, rule: str, scope: Scope, index: int) -> t.Type:
        if index >= len(scope.stack.slots):
            message = f"the stack is {show(scope.stack)}, which has no slot {index}"
            raise PremiseError(f"{rule}.slot", message)
        return scope.stack.slots[index]

    def _usable(self, held: t.Type, where: str) -> t.Labelled:
        if isinstance(held, t.Nonsense):
            raise PremiseError("value.usable", f"{where} is not initialised")
        return held

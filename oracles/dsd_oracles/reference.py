"""Runs each level by its definition, slowly and with none of the toolchain's interpreters.

Where two levels disagree, that tells a wrong interpreter from a wrong translation.
"""

from collections.abc import Generator, Sequence
from typing import Any

from dsd_base.lattice import Domain
from dsd_core.ir import instructions as ir
from dsd_core.runtime import outcome
from dsd_core.runtime.outcome import Externals, Outcome, StuckError, Watcher
from dsd_core.runtime.state import Reference, Slots, State, Value
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code, stack_effect
from dsd_core.syntax.program import Method, Program
from dsd_oracles.calls import method_run
from dsd_oracles.case import Case
from dsd_oracles.definitions import value_of
from dsd_oracles.operators import operate

# A body yields the body of its callee, and is sent the result: recursion takes no Python stack.
_Body = Generator[Any, Value, Value]


class ReferenceRun:
    """`writes` has the line, the place and the value of each assignment but to temporaries."""

    def __init__(
        self, program: Program[Any], externals: Externals, case: Case, watcher: Watcher
    ) -> None:
        self.program, self.externals, self.watcher = program, externals, watcher
        self.method, self.lattice = case.method, case.lattice
        self.writes: list[tuple[int, str, Value]] = []
        self.line = 0

    def run(self, start: State, fuel: int) -> Outcome:
        self.state, self.fuel = start.copy(), fuel
        store, result = self.state.store, None
        bodies = [self.body(self.program.methods[self.method], store)]
        try:
            while bodies:
                try:
                    bodies.append(bodies[-1].send(result))
                    result = None
                except StopIteration as end:
                    bodies.pop()
                    result = end.value
        except outcome.HaltError as halt:
            return Outcome(halt.status)
        self.state.store = {name: store[name] for name in start.store}
        return Outcome("finished", self.state)

    def body(self, method: Method[Any], store: Slots) -> _Body:
        self.state.store = store
        if isinstance(method.body, Code):
            yield from self.bytecode(method.name, method.body)
        elif isinstance(method.body, ir.IrCode):
            store.update(dict.fromkeys(method.body.temporaries))
            yield from self.ir(method.name, method.body)
        else:
            yield from self.block(method.body or ())
        return store["ret"]

    def block(self, statements: tree.Statements) -> Generator[Any, Value, None]:
        for each in statements:
            self.watcher.before(each, self.state)
            if isinstance(each, tree.If):
                is_true = self.is_true(self.value(each.condition))
                yield from self.block(each.then if is_true else each.otherwise)
            elif isinstance(each, tree.While):
                while self.is_true(self.value(each.condition)):
                    yield from self.block(each.body)
                    self.burn()
                    self.watcher.before(each, self.state)
            elif not isinstance(each, tree.Skip):
                yield from self.assignment(each)

    def ir(self, name: str, code: ir.IrCode) -> Generator[Any, Value, None]:
        address = 0
        while address < len(code.instructions):
            self.watcher.at(name, address, self.state, ())
            each, target = code.instructions[address], address + 1
            if isinstance(each, ir.Block):
                for assignment in each.assignments:
                    yield from self.assignment(assignment)
            elif isinstance(each, ir.Branch):
                target = each.target if self.is_true(self.value(each.condition)) else target
            elif isinstance(each, ir.Jump | ir.CloseRegion):
                target = each.target
            address = self.go(address, target)

    def bytecode(self, name: str, code: Code) -> Generator[Any, Value, None]:
        stack: list[Value] = []
        address = 0
        while address < len(code):
            self.watcher.at(name, address, self.state, stack)
            each, target = code[address], address + 1
            self.line, operand = each.place.line, each.operand
            if (kept := len(stack) - stack_effect(each, self.program)[0]) < 0:
                raise StuckError(outcome.STACK_UNDERFLOW)
            values, stack = stack[kept:], stack[:kept]
            match each.opcode:
                case "push":
                    stack.append(self.value(tree.Constant(operand)))
                case "load":
                    stack.append(self.state.store[operand])
                case "prim":
                    stack.append(operate(operand, *values))
                case "getf":
                    stack.append(self.fields(values[0], operand)[operand])
                case "store":
                    self.put(self.state.store, operand, values[0])
                case "putf":
                    self.put(self.fields(values[0], operand), operand, values[1])
                case "new":
                    stack.append(self.new(operand, values))
                case "call":
                    stack.append((yield from self.call(operand, values)))
                case "bnz" | "jmp" | "cjmp" if not values or self.is_true(values[0]):
                    target = operand
            address = self.go(address, target)

    def assignment(self, each: tree.Assignment) -> Generator[Any, Value, None]:
        self.line, values = each.place.line, list(map(self.value, tree.operands_of(each)))
        if isinstance(each, tree.Write):
            self.put(self.fields(values[0], each.name), each.name, values[1])
            return
        result = values[0]
        if isinstance(each, tree.New):
            result = self.new(each.class_name, values)
        elif isinstance(each, tree.Call):
            result = yield from self.call(each.method, values)
        self.put(self.state.store, each.target, result)

    def value(self, expression: tree.Expression) -> Value:
        return value_of(expression, self.state, self.lattice)

    def is_true(self, value: Value) -> bool:
        if type(value) is not int:
            raise StuckError(outcome.WRONG_OPERAND)
        return value != 0

    def fields(self, owner: Value, name: str) -> Slots:
        if type(owner) is not Reference or name not in self.state.heap[owner.address]:
            raise outcome.bad_access(owner)
        return self.state.heap[owner.address]

    def put(self, slots: Slots, name: str, value: Value) -> None:
        slots[name] = value
        if not name.startswith("$"):
            self.writes.append((self.line, name, value))

    def new(self, class_name: str, values: Sequence[Value]) -> Reference:
        if type(values[0]) is not Domain:
            raise StuckError(outcome.NOT_A_DOMAIN)
        made = self.state.allocate(class_name, {})
        for name, value in zip(self.program.layouts[class_name], values, strict=True):
            self.put(self.state.heap[made.address], name, value)
        return made

    def call(self, name: str, values: Sequence[Value]) -> _Body:
        this, *arguments = values
        if type(this) is not Reference:
            raise outcome.bad_access(this)
        if type(arguments[0]) is not Domain:
            raise StuckError(outcome.NOT_A_DOMAIN)
        self.burn()
        callee = self.program.methods[name]
        if name in self.program.overrides:
            callee = method_run(self.program, name, self.state.classes[this.address])
        if callee.body is None:
            if callee.name not in self.externals:
                raise StuckError(outcome.NO_IMPLEMENTATION)
            return self.externals[callee.name](self.state, self.lattice, this, arguments)
        own, line, store = self.state.store, self.line, dict.fromkeys(callee.variable_types())
        names = ["this", *[slot.name for slot in callee.signature.parameters]]
        for each, value in zip(names, values, strict=True):
            self.put(store, each, value)
        result = yield self.body(callee, store)
        self.state.store, self.line = own, line
        return result

    def go(self, address: int, target: int) -> int:
        if target <= address:
            self.burn()
        return target

    def burn(self) -> None:
        self.fuel -= 1
        if self.fuel < 0:
            raise outcome.OutOfFuelError

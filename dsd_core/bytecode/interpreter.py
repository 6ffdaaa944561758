"""The stack machine (thesis, Figure 4.2): one method an instruction."""

from collections.abc import Callable
from typing import Any

from dsd_base.lattice import Domain, Lattice
from dsd_core.limits import MAX_CALL_DEPTH
from dsd_core.runtime import outcome
from dsd_core.runtime.operators import OPERATORS
from dsd_core.runtime.outcome import Externals, Outcome, OutOfFuelError, StuckError, Watcher
from dsd_core.runtime.state import Reference, Slots, State, Value
from dsd_core.syntax.instructions import BytecodeProgram, Code
from dsd_core.syntax.program import Method
from dsd_core.syntax.tree import ConstantValue

Action = Callable[[Any, Any], int | None]
"""An instruction's method. It returns the next address, unless that is the following one."""

_CALLED = -1


class BytecodeInterpreter:
    state: State
    variables: Slots
    stack: list[Value]
    method: str
    callers: list[tuple[str, Slots, list[Value]]]
    lattice: Lattice
    fuel: int

    def __init__(
        self, program: BytecodeProgram, externals: Externals, watcher: Watcher | None = None
    ) -> None:
        self.program = program
        self.externals = externals
        self.watcher = watcher
        self.decoded: dict[str, list[tuple[Action, Any]]] = {}

    def decode(self, name: str) -> list[tuple[Action, Any]]:
        if name not in self.decoded:
            code, machine = self.program.methods[name].body or (), type(self)
            self.decoded[name] = [(getattr(machine, each.opcode), each.operand) for each in code]
        return self.decoded[name]

    def run(self, method: str, state: State, lattice: Lattice, fuel: int) -> Outcome:
        self.state = state = state.copy()
        self.method, self.variables, self.stack, self.callers = method, state.store, [], []
        self.lattice, self.fuel = lattice, fuel
        code, watcher = self.decode(method), self.watcher
        address = 0
        return_addresses: list[int] = []
        try:
            while True:
                end = len(code)
                while address < end:
                    if watcher is not None:
                        watcher.at(self.method, address, state, self.stack)
                    action, operand = code[address]
                    target = action(self, operand)
                    if target is None:
                        address += 1
                    elif target == _CALLED:
                        return_addresses.append(address + 1)
                        code, address = self.decode(self.method), 0
                        end = len(code)
                    else:
                        if target <= address:
                            self.burn()
                        address = target
                if not return_addresses:
                    return Outcome("finished", state)
                self.leave()
                code, address = self.decode(self.method), return_addresses.pop()
        except outcome.HaltError as halt:
            place = (self.program.methods[self.method].body or ())[address].place
            return Outcome(halt.status, None, halt.reason, place)

    def burn(self) -> None:
        self.fuel -= 1
        if self.fuel < 0:
            raise OutOfFuelError

    def take(self, count: int) -> list[Value]:
        """Pop `count` values, and return them in the order in which they were pushed."""
        if len(self.stack) < count:
            raise StuckError(outcome.STACK_UNDERFLOW)
        values = self.stack[-count:]
        del self.stack[-count:]
        return values

    def nop(self, _: None) -> None:
        pass

    def cpush(self, _: int) -> None:
        pass

    def push(self, constant: ConstantValue) -> None:
        if isinstance(constant, str):
            self.stack.append(self.lattice.top if constant == "TOP" else self.lattice.bottom)
        else:
            self.stack.append(constant)

    def pop(self, _: None) -> None:
        self.take(1)

    def prim(self, operator: str) -> None:
        stack = self.stack
        if len(stack) < 2:
            raise StuckError(outcome.STACK_UNDERFLOW)
        right = stack.pop()
        stack[-1] = OPERATORS[operator](stack[-1], right)

    def load(self, name: str) -> None:
        self.stack.append(self.variables[name])

    def store(self, name: str) -> None:
        if not self.stack:
            raise StuckError(outcome.STACK_UNDERFLOW)
        self.variables[name] = self.stack.pop()

    def getf(self, name: str) -> None:
        if not self.stack:
            raise StuckError(outcome.STACK_UNDERFLOW)
        owner = self.stack[-1]
        if type(owner) is not Reference or name not in (fields := self.state.heap[owner.address]):
            raise outcome.bad_access(owner)
        self.stack[-1] = fields[name]

    def putf(self, name: str) -> None:
        owner, value = self.take(2)
        if type(owner) is not Reference or name not in (fields := self.state.heap[owner.address]):
            raise outcome.bad_access(owner)
        fields[name] = value

    def new(self, class_name: str) -> None:
        layout = self.program.layouts[class_name]
        values = self.take(len(layout))
        if type(values[0]) is not Domain:
            raise StuckError(outcome.NOT_A_DOMAIN)
        self.stack.append(self.state.allocate(class_name, dict(zip(layout, values, strict=True))))

    def call(self, name: str) -> int | None:
        callee = self.program.methods[name]
        this, *values = self.take(1 + len(callee.signature.parameters))
        if type(this) is not Reference:
            raise outcome.bad_access(this)
        if type(values[0]) is not Domain:
            raise StuckError(outcome.NOT_A_DOMAIN)
        self.burn()
        if len(self.callers) >= MAX_CALL_DEPTH:
            raise OutOfFuelError(outcome.TOO_DEEP)
        if name in self.program.overrides:
            callee = self.dispatch(name, self.state.classes[this.address])
            name = callee.name
        if callee.body is None:
            if name not in self.externals:
                raise StuckError(outcome.NO_IMPLEMENTATION)
            self.stack.append(self.externals[name](self.state, self.lattice, this, values))
            return None
        self.callers.append((self.method, self.variables, self.stack))
        self.method, self.stack = name, []
        self.state.store = self.variables = self.frame(callee, this, values)
        return _CALLED

    def dispatch(self, called: str, class_name: str) -> Method[Code]:
        return self.program.callee(called, class_name)

    def frame(self, callee: Method[Code], this: Value, values: list[Value]) -> Slots:
        names = [slot.name for slot in callee.signature.parameters]
        store: Slots = dict.fromkeys(["ret", *[slot.name for slot in callee.locals]])
        store.update(zip(names, values, strict=True), this=this)
        return store

    def leave(self) -> None:
        result = self.variables["ret"]
        self.method, self.variables, self.stack = self.callers.pop()
        self.state.store = self.variables
        self.stack.append(result)

    def bnz(self, target: int) -> int | None:
        (value,) = self.take(1)
        if type(value) is not int:
            raise StuckError(outcome.WRONG_OPERAND)
        return target if value != 0 else None

    def jmp(self, target: int) -> int | None:
        return target

    def cjmp(self, target: int) -> int | None:
        return target

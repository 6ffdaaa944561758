"""Runs IR programs (thesis, Figures 5.1 and 5.2) by walking their trees.

It shares no code with the source interpreter on purpose: each is the other's check.
"""

from dsd_base.diagnostics import NOWHERE
from dsd_base.lattice import Domain, Lattice
from dsd_core.ir import instructions as ir
from dsd_core.ir.instructions import IrCode, IrProgram
from dsd_core.limits import MAX_CALL_DEPTH
from dsd_core.runtime import outcome
from dsd_core.runtime.operators import OPERATORS
from dsd_core.runtime.outcome import Externals, Outcome, OutOfFuelError, StuckError, Watcher
from dsd_core.runtime.state import Reference, Slots, State, Value
from dsd_core.syntax import tree
from dsd_core.syntax.program import Method

Operation = tree.Assignment | ir.Branch | ir.Jump | ir.CloseRegion | int
"""An assignment or a jump; an integer tells the watcher that this address begins."""


class Listing:
    """A body with its blocks laid end to end, so that a call can return into one."""

    __slots__ = ("name", "operations", "starts", "temporaries")

    def __init__(self, name: str, code: IrCode, mark_addresses: bool) -> None:
        self.name = name
        self.temporaries: Slots = dict.fromkeys(code.temporaries)
        self.operations: list[Operation] = []
        self.starts: list[int] = []
        for address, instruction in enumerate(code.instructions):
            self.starts.append(len(self.operations))
            if mark_addresses:
                self.operations.append(address)
            if type(instruction) is ir.Block:
                self.operations += instruction.assignments
            elif instruction is not None and type(instruction) is not ir.OpenRegion:
                self.operations.append(instruction)
        self.starts.append(len(self.operations))


class IrInterpreter:
    state: State
    lattice: Lattice
    fuel: int

    def __init__(
        self, program: IrProgram, externals: Externals, watcher: Watcher | None = None
    ) -> None:
        self.program = program
        self.externals = externals
        self.watcher = watcher
        self.listings = {
            name: Listing(name, method.body, watcher is not None)
            for name, method in program.methods.items()
            if method.body is not None
        }

    def run(self, method: str, state: State, lattice: Lattice, fuel: int) -> Outcome:
        self.state, self.lattice, self.fuel = state.copy(), lattice, fuel
        listing, store = self.listings[method], self.state.store
        store.update(listing.temporaries)
        try:
            self.execute(listing)
        except outcome.HaltError as halt:
            return Outcome(halt.status, None, halt.reason, halt.place)
        for name in listing.temporaries:
            del store[name]
        return Outcome("finished", self.state)

    def execute(self, listing: Listing) -> None:
        state, watcher, position = self.state, self.watcher, 0
        callers: list[tuple[Listing, int, Slots, tree.Call]] = []
        while True:
            if position == len(listing.operations):
                if not callers:
                    return
                result = state.store["ret"]
                listing, position, state.store, call = callers.pop()
                state.store[call.target] = result
                if watcher is not None:
                    watcher.after(call, state)
                continue
            operation = listing.operations[position]
            position += 1
            if isinstance(operation, int):
                if watcher is not None:
                    watcher.at(listing.name, operation, state, ())
                continue
            try:
                if isinstance(operation, _JUMPS):
                    if type(operation) is not ir.Branch or self.is_true(operation.condition):
                        landing = listing.starts[operation.target]
                        if landing < position:
                            self.spend_fuel()
                        position = landing
                    continue
                if watcher is not None:
                    watcher.before(operation, state)
                if type(operation) is tree.Assign:
                    state.store[operation.target] = self.evaluate(operation.value)
                elif type(operation) is tree.Write:
                    self.write(operation)
                elif type(operation) is tree.New:
                    self.new(operation)
                elif (entered := self.call(operation, len(callers))) is not None:
                    callers.append((listing, position, state.store, operation))
                    (listing, state.store), position = entered, 0
                    continue
            except outcome.HaltError as halt:
                if halt.place == NOWHERE:
                    halt.place = operation.place
                raise
            if watcher is not None:
                watcher.after(operation, state)

    def spend_fuel(self) -> None:
        if self.fuel <= 0:
            raise OutOfFuelError
        self.fuel -= 1

    def is_true(self, condition: tree.Expression) -> bool:
        value = self.evaluate(condition)
        if type(value) is int:
            return value != 0
        raise StuckError(outcome.WRONG_OPERAND)

    def fields_with(self, name: str, owner: Value) -> Slots:
        if type(owner) is Reference:
            fields = self.state.heap[owner.address]
            if name in fields:
                return fields
        raise outcome.bad_access(owner)

    def write(self, write: tree.Write) -> None:
        owner, value = self.evaluate(write.owner), self.evaluate(write.value)
        self.fields_with(write.name, owner)[write.name] = value

    def arguments(self, expressions: tuple[tree.Expression, ...]) -> list[Value]:
        values = [self.evaluate(expression) for expression in expressions]
        if type(values[0]) is not Domain:
            raise StuckError(outcome.NOT_A_DOMAIN)
        return values

    def new(self, new: tree.New) -> None:
        layout = self.program.layouts[new.class_name]
        fields = dict(zip(layout, self.arguments(new.arguments), strict=True))
        self.state.store[new.target] = self.state.allocate(new.class_name, fields)

    def call(self, call: tree.Call, depth: int) -> tuple[Listing, Slots] | None:
        """Return the callee's body and store, or None if it was external and has already run."""
        this = self.evaluate(call.receiver)
        if type(this) is not Reference:
            raise outcome.bad_access(this)
        values = self.arguments(call.arguments)
        callee = self.dispatch(call.method, self.state.classes[this.address])
        self.spend_fuel()
        if depth >= MAX_CALL_DEPTH:
            raise OutOfFuelError(outcome.TOO_DEEP)
        if callee.body is not None:
            return self.listings[callee.name], self.callee_store(callee, this, values)
        external = self.externals.get(callee.name)
        if external is None:
            raise StuckError(outcome.NO_IMPLEMENTATION)
        self.state.store[call.target] = external(self.state, self.lattice, this, values)
        return None

    def dispatch(self, called: str, class_name: str) -> Method[IrCode]:
        return self.program.callee(called, class_name)

    def callee_store(self, callee: Method[IrCode], this: Value, values: list[Value]) -> Slots:
        passed = zip(callee.signature.parameters, values, strict=True)
        return {
            **self.listings[callee.name].temporaries,
            **{slot.name: None for slot in callee.locals},
            **{slot.name: value for slot, value in passed},
            "this": this,
            "ret": None,
        }

    def evaluate(self, expression: tree.Expression) -> Value:
        if type(expression) is tree.Variable:
            return self.state.store[expression.name]
        if type(expression) is tree.Read:
            name = expression.name
            return self.fields_with(name, self.evaluate(expression.owner))[name]
        if type(expression) is tree.Binary:
            left, right = self.evaluate(expression.left), self.evaluate(expression.right)
            return OPERATORS[expression.operator](left, right)
        if isinstance(expression.value, str):
            return self.lattice.bottom if expression.value == "BOT" else self.lattice.top
        return expression.value


_JUMPS = (ir.Branch, ir.Jump, ir.CloseRegion)

"""Runs source programs (thesis, Figures 2.2 and 2.3).

Each method is turned into closures once. A statement's closure returns the next one to run, and
calls keep their frames in a list, so DSD recursion never becomes Python recursion.
"""

from collections.abc import Callable

from dsd_base.lattice import Domain, Lattice
from dsd_core.limits import MAX_CALL_DEPTH
from dsd_core.runtime import outcome
from dsd_core.runtime.operators import OPERATORS
from dsd_core.runtime.outcome import Externals, Outcome, OutOfFuelError, StuckError, Watcher
from dsd_core.runtime.state import Reference, Slots, State, Value
from dsd_core.syntax import tree
from dsd_core.syntax.program import Method, SourceProgram


class Run(State):
    """A state on its way, with the callers that wait for it."""

    __slots__ = ("callers", "fuel", "lattice")
    callers: list[tuple[Slots, str, "Step"]]
    fuel: int
    lattice: Lattice


Step = Callable[[Run], "Step | None"]
Evaluate = Callable[[Run], Value]


class SourceInterpreter:
    def __init__(
        self, program: SourceProgram, externals: Externals, watcher: Watcher | None = None
    ) -> None:
        self.program = program
        self.externals = externals
        self.watcher = watcher
        self.entries: dict[str, Step] = {}

    def run(self, method: str, state: State, lattice: Lattice, fuel: int) -> Outcome:
        run = Run(state.store.copy(), list(map(dict.copy, state.heap)), state.classes.copy())
        run.callers, run.fuel, run.lattice = [], fuel, lattice
        step: Step | None = self.entry(method)
        try:
            while step is not None:
                step = step(run)
        except outcome.HaltError as halt:
            return Outcome(halt.status, None, halt.reason, halt.place)
        return Outcome("finished", run)

    def entry(self, name: str) -> Step:
        if name not in self.entries:
            self.entries[name] = self.block(self.program.methods[name].body or (), self.leave)
        return self.entries[name]

    def leave(self, run: Run) -> Step | None:
        if not run.callers:
            return None
        result = run.store["ret"]
        run.store, target, following = run.callers.pop()
        run.store[target] = result
        return following

    def block(self, statements: tree.Statements, following: Step) -> Step:
        for statement in reversed(statements):
            if self.watcher is None:
                following = self.statement(statement, following)
            else:
                following = self.watched(statement, following, self.watcher)
        return following

    def watched(self, statement: tree.Statement, following: Step, watcher: Watcher) -> Step:
        def before(run: Run) -> Step | None:
            watcher.before(statement, run)
            return step

        def after(run: Run) -> Step | None:
            watcher.after(statement, run)
            return following

        if isinstance(statement, tree.While):
            step = self.loop(statement, following, before)
        else:
            is_assignment = not isinstance(statement, tree.If | tree.Skip)
            step = self.statement(statement, after if is_assignment else following)
        return before

    def statement(self, statement: tree.Statement, following: Step) -> Step:
        match statement:
            case tree.Assign():
                return self.assign(statement, following)
            case tree.Write():
                return self.write(statement, following)
            case tree.If():
                return self.conditional(statement, following)
            case tree.Call():
                return self.call(statement, following)
            case tree.New():
                return self.new(statement, following)
            case tree.While():
                return self.loop(statement, following, None)
            case tree.Skip():
                return following

    def assign(self, statement: tree.Assign, following: Step) -> Step:
        target, value = statement.target, self.expression(statement.value)

        def step(run: Run) -> Step:
            run.store[target] = value(run)
            return following

        return step

    def write(self, statement: tree.Write, following: Step) -> Step:
        owner, value = self.expression(statement.owner), self.expression(statement.value)
        name = statement.name

        def step(run: Run) -> Step:
            reference, result = owner(run), value(run)
            if type(reference) is not Reference or name not in run.heap[reference.address]:
                raise outcome.bad_access(reference, statement.place)
            run.heap[reference.address][name] = result
            return following

        return step

    def new(self, statement: tree.New, following: Step) -> Step:
        arguments = [self.expression(argument) for argument in statement.arguments]
        layout = self.program.layouts[statement.class_name]

        def step(run: Run) -> Step:
            values = [argument(run) for argument in arguments]
            if type(values[0]) is not Domain:
                raise StuckError(outcome.NOT_A_DOMAIN, statement.place)
            fields = dict(zip(layout, values, strict=True))
            run.store[statement.target] = run.allocate(statement.class_name, fields)
            return following

        return step

    def call(self, statement: tree.Call, following: Step) -> Step:
        receiver = self.expression(statement.receiver)
        arguments = [self.expression(argument) for argument in statement.arguments]
        first, place = self.program.methods[statement.method], statement.place
        is_overridden = first.name in self.program.overrides

        def step(run: Run) -> Step:
            this, values = receiver(run), [argument(run) for argument in arguments]
            if type(this) is not Reference:
                raise outcome.bad_access(this, place)
            if type(values[0]) is not Domain:
                raise StuckError(outcome.NOT_A_DOMAIN, place)
            run.fuel -= 1
            if run.fuel < 0 or len(run.callers) >= MAX_CALL_DEPTH:
                raise OutOfFuelError("" if run.fuel < 0 else outcome.TOO_DEEP, place)
            callee = (
                self.dispatch(first.name, run.classes[this.address]) if is_overridden else first
            )
            if callee.body is None:
                if callee.name not in self.externals:
                    raise StuckError(outcome.NO_IMPLEMENTATION, place)
                result = self.externals[callee.name](run, run.lattice, this, values)
                run.store[statement.target] = result
                return following
            run.callers.append((run.store, statement.target, following))
            run.store = self.bind(callee, this, values)
            return self.entry(callee.name)

        return step

    def dispatch(self, called: str, class_name: str) -> Method[tree.Statements]:
        return self.program.callee(called, class_name)

    def bind(self, callee: Method[tree.Statements], this: Value, values: list[Value]) -> Slots:
        store: Slots = {"this": this, "ret": None}
        for slot, value in zip(callee.signature.parameters, values, strict=True):
            store[slot.name] = value
        for slot in callee.locals:
            store[slot.name] = None
        return store

    def conditional(self, statement: tree.If, following: Step) -> Step:
        holds = self.condition(statement.condition)
        then = self.block(statement.then, following)
        otherwise = self.block(statement.otherwise, following)
        return lambda run: then if holds(run) else otherwise

    def loop(self, statement: tree.While, following: Step, head: Step | None) -> Step:
        """`head` is where the body leads back to, if not straight to the test."""
        holds = self.condition(statement.condition)

        def test(run: Run) -> Step:
            if not holds(run):
                return following
            run.fuel -= 1
            if run.fuel < 0:
                raise OutOfFuelError("", statement.place)
            return body

        body = self.block(statement.body, head or test)
        return test

    def condition(self, expression: tree.Expression) -> Callable[[Run], bool]:
        evaluate = self.expression(expression)

        def holds(run: Run) -> bool:
            value = evaluate(run)
            if type(value) is not int:
                raise StuckError(outcome.WRONG_OPERAND, expression.place)
            return value != 0

        return holds

    def expression(self, expression: tree.Expression) -> Evaluate:
        if type(expression) is tree.Variable:
            name = expression.name
            return lambda run: run.store[name]
        if type(expression) is tree.Read:
            return self.read(expression)
        if type(expression) is tree.Binary:
            return self.binary(expression)
        value = expression.value
        if isinstance(value, str):
            is_top = value == "TOP"
            return lambda run: run.lattice.top if is_top else run.lattice.bottom
        return lambda _: value

    def read(self, expression: tree.Read) -> Evaluate:
        owner, name = self.expression(expression.owner), expression.name

        def evaluate(run: Run) -> Value:
            reference = owner(run)
            if type(reference) is Reference and name in (fields := run.heap[reference.address]):
                return fields[name]
            raise outcome.bad_access(reference, expression.place)

        return evaluate

    def binary(self, expression: tree.Binary) -> Evaluate:
        left, right = self.expression(expression.left), self.expression(expression.right)
        operator = OPERATORS[expression.operator]

        def evaluate(run: Run) -> Value:
            first, second = left(run), right(run)
            try:
                return operator(first, second)
            except StuckError as stuck:
                stuck.place = expression.place
                raise

        return evaluate

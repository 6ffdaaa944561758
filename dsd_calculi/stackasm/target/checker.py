"""Finds a security type for target code (Section 4.3), or the instruction that has none.

Two savings on the paper's sets of typed states by call string change no verdict. Calls that enter
a procedure in one typed state share their analysis, which also ends recursion. And states of one
stack height are joined, since every transfer rule distributes over joins.
"""

from dataclasses import dataclass, field
from heapq import heappop, heappush

from dsd_calculi.stackasm.declarations import MAIN
from dsd_calculi.stackasm.target import graph
from dsd_calculi.stackasm.target.syntax import Call, Code, Point, Return, point_text
from dsd_calculi.stackasm.target.transfer import TransferRules, TypedState, UntypableError
from dsd_engine.plugin import Diagnostic

# Recursion can enter a procedure with exponentially many stack types.
MAX_TRANSFERS = 1_000_000
# Once one loop has been typed again this often, loops wait until all that follows them is typed.
# Or else an inner loop would be typed again for each high branch after it in an outer one.
_EAGER_REPEATS = 16


@dataclass(slots=True)
class Activation:
    """A procedure, as entered in one typed state. Its states go by address and stack height."""

    number: int
    procedure: str
    states: dict[tuple[int, int], TypedState] = field(default_factory=dict)
    exits: dict[tuple[int, int], TypedState] = field(default_factory=dict)
    repeats: dict[tuple[int, int], int] = field(default_factory=dict)
    """How often a jump backwards has changed each state."""
    callers: set[tuple[int, int]] = field(default_factory=set)
    """The number of each calling activation, with the address at which it resumes."""


class Dataflow:
    def __init__(self, code: Code, rules: TransferRules) -> None:
        self.code = code
        self.rules = rules
        self._activations: list[Activation] = []
        self._entered: dict[tuple[str, TypedState], Activation] = {}
        self._queue: list[tuple[int, bool, tuple[int, int, int]]] = []
        self._queued: set[tuple[int, int, int]] = set()
        self._loops_wait = False

    def check(self) -> list[Diagnostic]:
        """The first instruction found untypable, if there is one."""
        self._enter(MAIN, TypedState((), 0))
        transfers = 0
        while self._queue:
            self._queued.remove(task := heappop(self._queue)[-1])
            activation, address, height = self._activations[-task[0]], task[1], task[2]
            point, state = (activation.procedure, address), activation.states[address, height]
            transfers += 1
            try:
                if transfers > MAX_TRANSFERS:
                    message = f"no security type was found in {MAX_TRANSFERS:,} transfers"
                    raise UntypableError("the analysis is bounded", message)
                self._pass_on(activation, address, self.rules.transfer(point, state))
            except UntypableError as error:
                return [self._diagnostic(error, point, state)]
        return []

    def types(self) -> dict[Point, list[TypedState]]:
        """After `check`, the typed states before each point that it reached."""
        found: dict[Point, list[TypedState]] = {}
        for activation in self._activations:
            for (address, _), state in activation.states.items():
                found.setdefault((activation.procedure, address), []).append(state)
        return found

    def successors(self, procedure: str, address: int) -> tuple[int, ...]:
        return graph.successors(self.code.bodies[procedure], address)

    def on_call(self, state: TypedState) -> TypedState:
        """A callee shares its caller's stack and environment."""
        return state

    def on_return(self, state: TypedState) -> TypedState:
        return state

    def join(self, old: TypedState, new: TypedState) -> TypedState:
        return TypedState(tuple(map(max, old.stack, new.stack)), old.environment | new.environment)

    def _pass_on(self, activation: Activation, address: int, state: TypedState) -> None:
        instruction = self.code.bodies[activation.procedure][address - 1]
        if type(instruction) is Call:
            callee = self._enter(instruction.procedure, self.on_call(state))
            callee.callers.add((activation.number, address + 1))
            for each in callee.exits.values():
                self._reach(activation, address + 1, each)
        elif type(instruction) is Return:
            state = activation.exits[address, len(state.stack)] = self.on_return(state)
            for caller, resumption in activation.callers:
                self._reach(self._activations[caller], resumption, state)
        else:
            for following in self.successors(activation.procedure, address):
                self._reach(activation, following, state, following <= address)

    def _enter(self, procedure: str, state: TypedState) -> Activation:
        if (procedure, state) not in self._entered:
            activation = Activation(len(self._activations), procedure)
            self._activations.append(activation)
            self._entered[procedure, state] = activation
            self._reach(activation, 1, state)
        return self._entered[procedure, state]

    def _reach(
        self, activation: Activation, address: int, state: TypedState, is_backward: bool = False
    ) -> None:
        height, waits = len(state.stack), False
        if (old := activation.states.get(key := (address, height))) is not None:
            if (state := self.join(old, state)) == old:
                return
            if is_backward:
                repeats = activation.repeats[key] = activation.repeats.get(key, 0) + 1
                waits = self._loops_wait = self._loops_wait or repeats >= _EAGER_REPEATS
        activation.states[key] = state
        # Newest activation and lowest address first: both arms are done before their junction.
        if (task := (-activation.number, address, height)) not in self._queued:
            self._queued.add(task)
            heappush(self._queue, (task[0], waits, task))

    def _diagnostic(self, error: UntypableError, point: Point, state: TypedState) -> Diagnostic:
        stack = " ".join(level.name for level in reversed(state.stack)) or "empty"
        context = self.rules.context(point, state.environment).name
        notes = (
            f"failing premise: {error.premise}",
            f"at {point_text(point)}, se is {context} and the stack type, top first, is {stack}",
        )
        place = self.code.at(point).place
        return Diagnostic(str(error), place, notes, method=point[0], premise=error.premise)

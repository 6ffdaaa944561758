"""The certifying compiler of section 5. It follows a typing derivation, a method for each rule."""

from dataclasses import dataclass, replace
from itertools import count

from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.target import syntax as t
from dsd_engine.plugin import parse_lattice

TWO_POINTS = parse_lattice("L<H")
LOW, HIGH = "L", "H"
LEVELS = {"low": LOW, "high": HIGH}

_SCRATCH = t.Register("r0")
_RESULT = t.Register(t.RESULT_REGISTER)


def cell_of(variable: str) -> str:
    return f"v_{variable}"


def code_of(procedure: str) -> str:
    return f"p_{procedure}"


def compiled_state(store: s.Store) -> t.State:
    return {cell_of(name): (t.Integer(value),) for name, value in store.items()} | {t.STACK: ()}


@dataclass(frozen=True, slots=True)
class Frame:
    """Δ, κ and Σ, with the parameters whose addresses Σ holds from slot 1 on."""

    binders: tuple[str, ...]
    context: t.Context | None
    stack: t.StackType
    parameters: tuple[str, ...] = ()

    def at(self, label: str) -> t.Value:
        return t.reference(label, self.binders)


class Compiler:
    """`derived` is the program of a derivation. Code comes out even if a premise failed in it."""

    def __init__(self, derived: s.Program) -> None:
        self.source = derived
        self.procedures = {each.name: each for each in derived.procedures}
        self.blocks: list[t.Block] = []
        self.labels = (f"l{number}" for number in count())

    def program(self) -> t.Program:
        """TRP1."""
        for procedure in self.source.procedures:
            self.procedure(procedure)
        frame, first, last = Frame((), None, t.StackType()), next(self.labels), next(self.labels)
        self.sequence(self.source.main, first, last, frame)
        self.emit(last, frame, t.Move(_RESULT, t.Integer(1)), t.Halt(t.Labelled(t.INT, LOW)))
        self.emit(t.START, frame, t.Jump(t.Label(first)))
        data = tuple(
            t.Data(cell_of(v.name), self.cell(v.level), LOW) for v in self.source.variables
        )
        return t.Program(TWO_POINTS, data, self.blocks[-1], tuple(self.blocks[:-1]))

    def emit(self, label: str, frame: Frame, *body: t.Instruction) -> None:
        shape = t.CodeType(frame.binders, frame.context, (), frame.stack)
        self.blocks.append(t.Block(label, shape, LOW, body))

    def cell(self, level: s.Level) -> t.TupleType:
        return t.TupleType((t.Labelled(t.INT, LEVELS[level]),))

    def frame_level(self, pc: s.Level) -> str:
        """The caller fills the frame under the callee's pc, and `sst` marks each slot with it."""
        return LEVELS[pc]

    def frame(self, procedure: s.Procedure) -> Frame:
        is_high, level = procedure.pc == "high", self.frame_level(procedure.pc)
        context = t.Context(HIGH, t.PostdominatorVariable("?a")) if is_high else None
        back = t.CodeType((), context, (), t.StackType((), "$s"))
        cells = [t.Labelled(self.cell(each.level), level) for each in procedure.parameters]
        stack = t.StackType((t.Labelled(back, level), *cells), "$s")
        names = tuple(each.name for each in procedure.parameters)
        return Frame(("?a", "$s") if is_high else ("$s",), context, stack, names)

    def procedure(self, procedure: s.Procedure) -> None:
        """TRF1."""
        frame, last = self.frame(procedure), next(self.labels)
        self.sequence(procedure.body, code_of(procedure.name), last, frame)
        self.emit(last, frame, *self.epilogue(len(frame.stack.slots)))

    def epilogue(self, slots: int) -> list[t.Instruction]:
        return [t.StackLoad(_SCRATCH, 0), t.Free(slots), t.Jump(_SCRATCH)]

    def address(self, name: str, into: t.Register, frame: Frame, pushed: int = 0) -> t.Instruction:
        if name in frame.parameters:
            return t.StackLoad(into, pushed + 1 + frame.parameters.index(name))
        return t.Move(into, t.Label(cell_of(name)))

    def expression(self, value: s.Expression, number: int, frame: Frame) -> list[t.Instruction]:
        """Figure 11. The value goes to register `number`, and those below it are left alone."""
        into = t.Register(f"r{number}")
        match value:
            case s.Constant(constant):
                return [t.Move(into, t.Integer(constant))]
            case s.Variable(name):
                return [self.address(name, into, frame), t.Load(into, into, 0)]
            case s.Sum():
                return self.sum(value, number, frame)

    def sum(self, value: s.Sum, number: int, frame: Frame) -> list[t.Instruction]:
        """TREadd."""
        left, right = t.Register(f"r{number}"), t.Register(f"r{number + 1}")
        code = self.expression(value.left, number, frame)
        code += self.expression(value.right, number + 1, frame)
        code.append(t.Add(left, left, right))
        return code

    def sequence(self, body: s.Body, start: str, end: str, frame: Frame) -> None:
        """TRC5."""
        if not body:
            self.emit(start, frame, t.Jump(frame.at(end)))
        for number, command in enumerate(body, 1):
            following = end if number == len(body) else next(self.labels)
            self.command(command, start, following, frame)
            start = following

    def command(self, command: s.Command, start: str, end: str, frame: Frame) -> None:
        match command:
            case s.Assign():
                self.assign(command, start, end, frame)
            case s.If():
                self.conditional(command, start, end, frame)
            case s.Subsumed():
                self.subsumption(command, start, end, frame)
            case s.While():
                self.loop(command, start, end, frame)
            case s.Call():
                self.call(command, start, end, frame)

    def assign(self, command: s.Assign, start: str, end: str, frame: Frame) -> None:
        """TRC1 and TRC2."""
        value = self.expression(command.value, 1, frame)
        address = self.address(command.target.name, _SCRATCH, frame)
        store = t.Store(_SCRATCH, 0, _RESULT)
        self.emit(start, frame, *value, address, store, t.Jump(frame.at(end)))

    def test(self, guard: s.Expression, start: str, yes: str, no: str, frame: Frame) -> None:
        value = self.expression(guard, 1, frame)
        self.emit(start, frame, *value, t.Branch(_RESULT, frame.at(yes)), t.Jump(frame.at(no)))

    def conditional(self, command: s.If, start: str, end: str, frame: Frame) -> None:
        """TRC3."""
        then, otherwise = next(self.labels), next(self.labels)
        self.test(command.guard, start, then, otherwise, frame)
        self.sequence(command.then, then, end, frame)
        self.sequence(command.otherwise, otherwise, end, frame)

    def subsumption(self, command: s.Subsumed, start: str, end: str, frame: Frame) -> None:
        """TRC4."""
        first, last = next(self.labels), next(self.labels)
        context = t.Context(HIGH, frame.at(end))
        raised = replace(frame, context=context)
        self.emit(start, frame, t.Raise(context), t.Jump(frame.at(first)))
        self.command(command.command, first, last, raised)
        self.emit(last, raised, t.Lower(frame.at(end)))

    def loop(self, command: s.While, start: str, end: str, frame: Frame) -> None:
        """TRC6."""
        body = next(self.labels)
        self.test(command.guard, start, body, end, frame)
        self.sequence(command.body, body, start, frame)

    def call(self, command: s.Call, start: str, end: str, frame: Frame) -> None:
        """TRC7."""
        size = 1 + len(command.arguments)
        code = [t.Allocate(size), t.Move(_SCRATCH, frame.at(end)), t.StackStore(0, _SCRATCH)]
        for slot, argument in enumerate(command.arguments, 1):
            code += [
                self.address(argument.name, _SCRATCH, frame, size),
                t.StackStore(slot, _SCRATCH),
            ]
        callee: t.Value = t.Label(code_of(command.procedure))
        if self.procedures[command.procedure].pc == "high":
            postdominator = frame.context.postdominator if frame.context else frame.at(end)
            callee = t.Applied(callee, postdominator)
        self.emit(start, frame, *code, t.Jump(t.Applied(callee, frame.stack)))

"""Records what each step of a run reads and writes. It follows bytecode, which source becomes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from dsd_core.runtime.outcome import Outcome, Watcher
from dsd_core.runtime.state import REFERENCES, Reference, Slots, State, Value
from dsd_core.syntax.instructions import Instruction, stack_effect
from dsd_oracles.case import Case
from dsd_oracles.experiment import Build

Cell = tuple[str | int, str]
"""A call's prefix and a variable, or an address and a field. The field "" is the object's class."""
Cells = frozenset[Cell]

_NONE: Cells = frozenset()
_MOST_INSTRUCTIONS = 100_000


class Write(NamedTuple):
    """A name that starts with `$` is a value on the stack."""

    cell: Cell
    value: Value | str
    reads: Cells


@dataclass(slots=True)
class Event:
    """`kind` is an opcode, or "return", which is at the address of its call.

    A test, or a call of an overridden method, goes one `way` of several, as `deciding` says.
    """

    kind: str
    method: str
    address: int
    depth: int
    reads: Cells
    writes: list[Write] = field(default_factory=list)
    way: str = ""
    deciding: Cells = _NONE
    gone: list[Cell] = field(default_factory=list)


@dataclass(slots=True)
class _Frame:
    prefix: str
    call: Event | None
    store: Slots | None = None
    stack: list[Cells] = field(default_factory=list)


class TooLongError(Exception):
    pass


def record(build: Build, case: Case, start: State) -> tuple[list[Event], Outcome]:
    """Raises TooLongError."""
    recorder = _Recorder(build)
    end = build.load("bytecode", recorder).run(case.method, start, case.lattice, case.fuel)
    if end.state is not None:
        recorder.catch_up(end.state, ())
    elif recorder.latest is not None:
        recorder.latest.writes.clear()
    return recorder.events, end


class _Recorder(Watcher):
    def __init__(self, build: Build) -> None:
        self.program, self.is_source = build.bytecode, build.is_source
        # The interpreter's own, since it may be what is wrong.
        self.dispatch = build.toolchain.bytecode_interpreter(self.program, {}).dispatch
        self.frames = [_Frame("", None)]
        self.events: list[Event] = []
        self.latest: Event | None = None
        self.external: tuple[Event, list[Slots]] | None = None
        self.instructions = 0

    def at(self, method: str, address: int, state: State, stack: Sequence[Value]) -> None:
        self.catch_up(state, stack)
        self.instructions += 1
        if self.instructions > _MOST_INSTRUCTIONS:
            raise TooLongError
        frame, each = self.frames[-1], (self.program.methods[method].body or ())[address]
        popped, pushed = stack_effect(each, self.program)
        self.latest = None
        if (kept := len(frame.stack) - popped) < 0 or len(stack) != len(frame.stack):
            return
        sources, values = frame.stack[kept:], stack[kept:]
        del frame.stack[kept:]
        reads = _NONE.union(*sources)
        if each.opcode in ("store", "putf", "new", "call", "bnz"):
            event = self.latest = Event(each.opcode, method, address, len(self.frames) - 1, reads)
            if each.opcode != "bnz":
                for height, waiting in enumerate(frame.stack):
                    frame.stack[height] = self.hold(event, height, stack[height], waiting)
            self.effect(event, each, values, sources, state)
            self.add(event)
        elif each.opcode == "load":
            frame.stack.append(frozenset([(frame.prefix, each.operand)]))
        elif each.opcode == "getf" and isinstance(values[0], Reference):
            frame.stack.append(reads | {(values[0].address, each.operand)})
        elif pushed:
            frame.stack.append(reads)

    def hold(self, event: Event, height: int, value: Value, reads: Cells) -> Cells:
        """What is on the stack keeps its value, whatever becomes of where it came from."""
        cell = (self.frames[event.depth].prefix, f"${height}")
        event.writes.append(Write(cell, value, reads))
        return frozenset([cell])

    def give(self, event: Event, value: Value, reads: Cells) -> None:
        stack = self.frames[event.depth].stack
        stack.append(self.hold(event, len(stack), value, reads))

    def effect(
        self,
        event: Event,
        each: Instruction,
        values: Sequence[Value],
        sources: list[Cells],
        state: State,
    ) -> None:
        name, writes = each.operand, event.writes
        if each.opcode == "bnz":
            event.way, event.deciding = "true" if values[0] != 0 else "false", event.reads
        elif each.opcode == "store":
            writes.append(Write((self.frames[-1].prefix, name), values[0], event.reads))
        elif each.opcode == "putf" and isinstance(values[0], Reference):
            writes.append(Write((values[0].address, name), values[1], event.reads))
        elif each.opcode == "new":
            cells = [(len(state.heap), part) for part in ("", *self.program.layouts[name])]
            writes += map(Write, cells, (name, *values), (_NONE, *sources))
            self.give(event, REFERENCES[len(state.heap)], _NONE)
        elif each.opcode == "call":
            self.call(event, name, values, sources, state)

    def call(
        self, event: Event, name: str, values: Sequence[Value], sources: list[Cells], state: State
    ) -> None:
        callee, writes = self.program.methods[name], event.writes
        if name in self.program.overrides and isinstance(this := values[0], Reference):
            callee = self.dispatch(name, state.classes[this.address])
            name = event.way = callee.name
            event.deciding = sources[0] | {(this.address, "")}
        if callee.body is None:
            passed = [v.address for v in values if isinstance(v, Reference)]
            event.reads |= {(at, part) for at in passed for part in state.heap[at]}
            self.external = event, list(map(dict, state.heap))
        else:
            is_again = any(frame.prefix == f"{name}." for frame in self.frames)
            prefix = f"{name}#{len(self.frames)}." if is_again else f"{name}."
            inputs = ["this", *[slot.name for slot in callee.signature.parameters]]
            writes += map(Write, [(prefix, part) for part in inputs], values, sources)
            others = [part for part in callee.variable_types() if part not in inputs]
            writes += [Write((prefix, part), None, _NONE) for part in others]
            self.frames.append(_Frame(prefix, event))

    def add(self, event: Event) -> None:
        """In source, to store a result is part of the statement that makes it."""
        last = self.events[-1] if self.events else None
        if (
            last
            and self.is_source
            and event.kind == "store"
            and last.kind in ("new", "call", "return")
        ):
            is_next = (last.method, last.address + 1, last.depth) == (
                event.method,
                event.address,
                event.depth,
            )
            if is_next:
                last.writes += event.writes
                return
        self.events.append(event)

    def catch_up(self, state: State, stack: Sequence[Value]) -> None:
        """A watcher hears of no return, and of nothing that an external does."""
        if self.external is not None:
            (event, old), self.external = self.external, None
            for at, fields in enumerate(state.heap):
                if at >= len(old):
                    event.writes.append(Write((at, ""), state.classes[at], event.reads))
                changed = [n for n in fields if at >= len(old) or old[at][n] != fields[n]]
                event.writes += [Write((at, name), fields[name], event.reads) for name in changed]
            self.give(event, stack[-1] if stack else None, event.reads)
        frames = self.frames
        if frames[-1].store is None and not any(each.store is state.store for each in frames):
            frames[-1].store = state.store
        while frames[-1].store is not state.store and (call := frames[-1].call):
            callee = frames.pop()
            reads = frozenset([(callee.prefix, "ret")])
            event = Event("return", call.method, call.address, call.depth, reads)
            event.way = call.way
            event.gone = [each.cell for each in call.writes if each.cell[0] == callee.prefix]
            self.give(event, (callee.store or {}).get("ret"), reads)
            self.events.append(event)

"""Tells the leaks of one method apart, by where they show and by the line that put them there."""

from collections.abc import Sequence
from dataclasses import replace

from dsd_core.runtime.outcome import Watcher
from dsd_core.runtime.state import Reference, Slots, State, Value
from dsd_core.syntax.instructions import BytecodeProgram
from dsd_engine.finding import Finding
from dsd_fuzz.leaks.probe import Probe
from dsd_oracles.leaks import final_difference
from dsd_oracles.symbolic.machine import Sink
from dsd_oracles.user_case import UserCase


class _Writers(Watcher):
    """The line that last stored into each variable of the first method, and into each field."""

    def __init__(self, program: BytecodeProgram) -> None:
        self.program = program
        self.store: Slots | None = None
        self.lines: dict[tuple[int | None, str], int] = {}

    def at(self, method: str, address: int, state: State, stack: Sequence[Value]) -> None:
        self.store = self.store or state.store
        each = (self.program.methods[method].body or ())[address]
        if each.opcode == "store" and state.store is self.store:
            self.lines[None, each.operand] = each.place.line
        elif each.opcode == "putf" and len(stack) > 1 and type(stack[-2]) is Reference:
            self.lines[stack[-2].address, each.operand] = each.place.line
        elif each.opcode == "new":
            for name in self.program.layouts[each.operand]:
                self.lines[len(state.heap), name] = each.place.line


class KnownLeaks:
    def __init__(self, probe: Probe) -> None:
        self.probe = probe
        self.sinks: set[Sink] = set()
        self.carriers: set[Sink] = set()
        """All that the known leaks pass through."""

    def unknown_part(self, case: UserCase) -> tuple[UserCase, set[Sink]] | None:
        """The case with its known differences set aside, and the sinks of the next one."""
        ends, writers = [], []
        for start in (case.left, case.right):
            watcher = self.probe.watcher = _Writers(self.probe.program)
            try:
                end = self.probe.run(case.method, start, case.lattice, case.fuel).state
            finally:
                self.probe.watcher = None
            if end is None:
                return None
            ends.append(end)
            writers.append(watcher.lines)
        while found := final_difference(case, (ends[0], ends[1])):
            name, homes = f".{found.name}" if found.objects else found.name, found.objects
            lines = [
                each.get((homes and homes[side], found.name), 0)
                for side, each in enumerate(writers)
            ]
            sinks = {(name, line) for line in lines if line} or {(name, 0)}
            if sinks.isdisjoint(self.sinks):
                return case, sinks
            if name in case.set_aside:
                break
            case = replace(case, set_aside=(*case.set_aside, name))
        return None

    def add(self, sinks: set[Sink], finding: Finding) -> bool:
        """False if it only shows a known leak at an earlier or a later place of its path."""
        runs = finding.exhibit.runs
        carriers = {
            (
                change.place[change.place.find(".") :] if "@" in change.place else change.place,
                step.line,
            )
            for run in ((runs.left, runs.right) if runs else ())
            for step in filter(None, run.steps)
            for change in step.changes
            if change.carries
        }
        is_new = sinks.isdisjoint(self.carriers) and carriers.isdisjoint(self.sinks)
        self.sinks |= sinks
        self.carriers |= carriers
        return is_new

"""Lays a machine's two runs out for people: the program, both states, and each step's changes."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import pairwise, zip_longest
from typing import Any, Protocol

from dsd_engine.exhibit import Comparison, Exhibit, Listing, Row
from dsd_engine.kit.noninterference import Apart, Pair, Semantics, trace
from dsd_engine.kit.spots import is_sequence, part_at, put_at
from dsd_engine.kit.text import headline_of, outline, places_in, text_of
from dsd_engine.runs import Change, Run, Runs, Step

_ABSENT = "-"
# Of a longer run, the middle is left out.
_MOST_STEPS = 60


class Shown(Semantics, Protocol):
    program_in: str

    def instruction(self, state: Any) -> Any: ...
    def address(self, state: Any) -> int | None: ...


class SideBySide:
    def __init__(self, machine: Shown, pair: Pair[Any]) -> None:
        self._machine = machine
        self._pair = pair
        self._programs = [getattr(s, machine.program_in, ()) for s in (pair.left, pair.right)]

    def _paths(self, state: Any) -> dict[str, Any]:
        program = self._machine.program_in
        return {name: list(path) for name, path in places_in(state) if path[0] != program}

    def _places(self, state: Any) -> dict[str, str]:
        return {name: text_of(part_at(state, path)) for name, path in self._paths(state).items()}

    def leaks(self, apart: Apart, *, at_end: bool) -> list[str]:
        """The places where putting in the other state's value alone would be noticed."""
        is_alike = self._machine.alike_at_end if at_end else self._machine.alike
        ours, theirs = self._places(apart.one), self._places(apart.other)
        differing = [name for name in ours | theirs if ours.get(name) != theirs.get(name)]
        seen = []
        for name, path in self._paths(apart.one).items():
            with suppress(Exception):
                swapped = put_at(apart.one, path, part_at(apart.other, path))
                if name in differing and not is_alike(apart.one, swapped):
                    seen.append(name)
        return seen or [name for name in differing if (name in ours) != (name in theirs)]

    def line(self, state: Any) -> int:
        """Of the instruction that a state runs next; 0 if it is not in the listing."""
        instruction, address = self._machine.instruction(state), self._machine.address(state)
        program = self._programs[0]
        if address is not None and is_sequence(program):
            return 1 + len(list(outline(program[:address]))) if 0 <= address < len(program) else 0
        lines = (enumerate(outline(each), 1) for each in self._programs)
        return next((n for each in lines for n, (part, _) in each if part is instruction), 0)

    def exhibit(self, toolchain: Any, apart: Apart | None, *, at_end: bool) -> Exhibit:
        leaks = self.leaks(apart, at_end=at_end) if apart else []
        traces, endings = [], []
        for side, start in enumerate((self._pair.left, self._pair.right)):
            states, stuck = trace(self._machine, toolchain, start)
            traces.append(states[: apart.steps[side] + 1] if apart else states)
            is_whole = len(traces[-1]) == len(states)
            endings.append((stuck.reason if stuck else "finished") if is_whole else "goes on")
        start = self._table("initial", self._pair.left, self._pair.right, ())
        title, ends = "final" if at_end else "after these steps", [t[-1] for t in traces]
        if apart and apart.within:
            title, ends = f"{apart.within} run, before and after", [apart.one, apart.other]
        runs = self._runs(traces, endings, leaks)
        last = {each.line for run in (runs.left, runs.right) for each in _writers(run, leaks)}
        tables = (start, self._table(title, ends[0], ends[1], leaks))
        return Exhibit(self._listings(tuple(sorted(last))), None, tables, (), runs)

    def _listings(self, marked: tuple[int, ...]) -> tuple[Listing, ...]:
        left, right = ([line for _, line in outline(each)] for each in self._programs)
        title = self._machine.program_in
        if len(left) != len(right):
            other = Listing(f"right {title}", "\n".join(right))
            return Listing(title, "\n".join(left), marked), other
        lines = [a if a == b else f"{a}  /  {b.strip()}" for a, b in zip(left, right, strict=True)]
        title += " (left / right)" * (left != right)
        return (Listing(title, "\n".join(lines), marked),) if lines else ()

    def _table(self, title: str, one: Any, other: Any, leaks: Sequence[str]) -> Comparison:
        left, right, rows = self._places(one), self._places(other), []
        for name in left | right:
            ours, theirs = left.get(name, _ABSENT), right.get(name, _ABSENT)
            is_leak = name in leaks
            rows.append(Row(name, ours, theirs, ours != theirs and not is_leak, is_leak))
        return Comparison(title, tuple(rows))

    def _steps(self, states: list[Any]) -> list[Step]:
        half, steps = _MOST_STEPS // 2, []
        left_out = len(states) - 1 - _MOST_STEPS
        kept = states[: half + 1] + states[-half - 1 :] if left_out > 1 else states
        for at, (before, after) in enumerate(pairwise(kept)):
            old, new = self._places(before), self._places(after)
            changes = tuple(Change(n, new.get(n)) for n in old | new if old.get(n) != new.get(n))
            if left_out > 1 and at == half:
                steps.append(Step(0, f"{left_out:,} more steps", changes))
            else:
                instruction = self._machine.instruction(before)
                text = "step" if instruction is None else headline_of(instruction)
                steps.append(Step(self.line(before), text, changes))
        return steps

    def _runs(self, traces: list[list[Any]], endings: list[str], leaks: list[str]) -> Runs:
        aligned = list(_aligned(*map(self._steps, traces)))
        moments = [
            _marked(*now, is_fork=_is_shared(*now) and not _is_shared(*then))
            for now, then in zip(aligned, aligned[1:] + aligned[-1:], strict=True)
        ]
        starts = [self._places(each[0]) for each in traces]
        left, right = (
            Run(
                tuple(Change(n, v, starts[1 - side].get(n) != v) for n, v in starts[side].items()),
                tuple(each[side] for each in moments),
                endings[side],
                tuple(leaks),
            )
            for side in (0, 1)
        )
        return Runs(left, right)


def _aligned(left: list[Step], right: list[Step]) -> Iterator[tuple[Step | None, Step | None]]:
    ours, theirs = ([each.line or each.text for each in steps] for steps in (left, right))
    for _, a, b, c, d in SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes():
        yield from zip_longest(left[a:b], right[c:d])


def _is_shared(left: Step | None, right: Step | None) -> bool:
    return left is not None and right is not None and left.line == right.line


def _marked(left: Step | None, right: Step | None, *, is_fork: bool) -> list[Step | None]:
    """A step carries the secret if the runs part there, or only one makes some change."""

    def marked(step: Step | None, other: Step | None) -> Step | None:
        if step is None:
            return None
        shared = other.changes if other else ()
        changes = tuple(replace(each, carries=each not in shared) for each in step.changes)
        return replace(step, changes=changes, carries=is_fork or any(c.carries for c in changes))

    return [marked(left, right), marked(right, left)]


def _writers(run: Run, leaks: Sequence[str]) -> list[Step]:
    """For each place where the secret is seen, the last step that wrote it."""
    last = {c.place: step for step in run.steps if step and step.line for c in step.changes}
    return [last[name] for name in leaks if name in last]

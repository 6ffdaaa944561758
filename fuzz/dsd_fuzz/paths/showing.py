"""Two runs as an exhibit shows them."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from dsd_core.runtime.state import State, Value, show_value
from dsd_core.syntax import tree
from dsd_core.syntax.printer import show_head
from dsd_engine.runs import Change, Run, Runs, Step
from dsd_fuzz.paths.alignment import align
from dsd_fuzz.paths.carrying import START, Differences, Mark, cells_of
from dsd_fuzz.paths.recording import Cell, Event, TooLongError, record
from dsd_oracles.case import Case
from dsd_oracles.experiment import Build
from dsd_oracles.leaks import final_difference

# Of a longer run, the ends and the steps that carry the secret are shown.
_MOST_STEPS = 40
_AT_EACH_END = 5
_MOST_PLACES = 400


class Path(NamedTuple):
    runs: Runs
    used: tuple[set[str], ...]
    """For each run, the places that it reads or writes."""


def path_of(build: Build, case: Case) -> Path | None:
    """None if the runs are too long to follow."""
    try:
        (lefts, left), (rights, right) = (record(build, case, s) for s in (case.left, case.right))
    except TooLongError:
        return None
    moments = align(build.bytecode, lefts, rights)
    differences, leak = Differences(case, moments), None
    marks: set[Mark] = set()
    if left.state is not None and right.state is not None:
        leak = final_difference(case, ends := (left.state, right.state))
        marks = differences.behind(leak, ends) if leak else marks
    describer = _Describer(build, differences, marks)
    steps = [
        [describer.step(at, side, e) if e else None for side, e in enumerate((one, other))]
        for at, (one, other, _) in enumerate(moments)
    ]
    shown = list(_abridged(steps))
    runs, used = [], []
    for side, (start, events, end) in enumerate(
        ((case.left, lefts, left), (case.right, rights, right))
    ):
        touched = {
            c for e in events for c in (*e.reads, *e.deciding, *[each.cell for each in e.writes])
        }
        home = leak.objects[side] if leak and leak.objects else ""
        leaks = (place_of((home, "" if leak.name == "class" else leak.name)),) if leak else ()
        begins = describer.start(side, start, {each[0] for each in touched} | {home})
        runs.append(Run(begins, tuple(each[side] for each in shown), str(end), leaks))
        used.append(set(map(place_of, touched)))
    return Path(Runs(*runs), tuple(used))


def place_of(cell: Cell) -> str:
    home, name = cell
    return home + name if isinstance(home, str) else f"@{home}.{name}".removesuffix(".")


def _shown(value: Value | str) -> str:
    return value if isinstance(value, str) else show_value(value)


class _Describer:
    def __init__(self, build: Build, differences: Differences, marks: set[Mark]) -> None:
        self.build, self.named, self.marks = build, differences.named, marks
        bodies = [m.body or () for m in build.program.methods.values()] if build.is_source else []
        self.statements = {s.place: s for body in bodies for s in tree.walk_statements(body)}

    def start(self, side: int, state: State, used: set[str | int]) -> tuple[Change, ...]:
        cells = list(cells_of(state))
        if len(cells) > _MOST_PLACES:
            cells = [each for each in cells if each[0][0] in used][:_MOST_PLACES]
        return tuple(
            Change(place_of(cell), _shown(value), (START, self.named(side, cell)) in self.marks)
            for cell, value in cells
        )

    def step(self, position: int, side: int, event: Event) -> Step:
        instruction = (self.build.bytecode.methods[event.method].body or ())[event.address]
        statement = self.statements.get(instruction.place)
        text = f"{event.address}: {instruction.opcode} {instruction.operand}"
        text = text if statement is None else show_head(statement)
        carried = [(position, self.named(side, each.cell)) in self.marks for each in event.writes]
        changes = [
            Change(place_of(each.cell), _shown(each.value), carries)
            for each, carries in zip(event.writes, carried, strict=True)
            if not each.cell[1].startswith("$")
        ]
        changes += [Change(place_of(cell), None) for cell in event.gone]
        outcome = event.way
        if event.kind == "call" and event.way:
            outcome = f"runs {event.way}"
        elif event.kind == "return":
            outcome = f"{event.way or instruction.operand} returns"
        carries = any(carried) or (position, None) in self.marks
        return Step(instruction.place.line, text, tuple(changes), outcome, carries, event.depth)


def _abridged(steps: list[list[Step | None]]) -> Iterator[list[Step | None]]:
    kept = set(range(len(steps)))
    if len(steps) > _MOST_STEPS:
        carrying = [at for at, pair in enumerate(steps) if any(s and s.carries for s in pair)]
        half = _MOST_STEPS // 2 - _AT_EACH_END
        ends = (*range(_AT_EACH_END), *range(len(steps) - _AT_EACH_END, len(steps)))
        kept = {*ends, *carrying[:half], *carrying[-half:]}
    for is_kept, positions in groupby(range(len(steps)), kept.__contains__):
        stretch = [steps[at] for at in positions]
        if is_kept or len(stretch) == 1:
            yield from stretch
        else:
            yield [_summed([step for pair in stretch if (step := pair[side])]) for side in (0, 1)]


def _summed(steps: list[Step]) -> Step | None:
    latest = {each.place: each for step in steps for each in step.changes}
    text, carries = f"({len(steps):,} more steps)", any(step.carries for step in steps)
    return Step(0, text, tuple(latest.values())[-_MOST_PLACES:], carries=carries) if steps else None

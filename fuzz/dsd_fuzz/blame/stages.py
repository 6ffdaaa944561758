"""Which interpreter or translation departs from the definitions."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from dsd_base.diagnostics import Place
from dsd_core.runtime.outcome import Outcome, Watcher
from dsd_core.runtime.state import State, Value, show_value
from dsd_core.syntax import tree
from dsd_core.syntax.program import Program
from dsd_engine.blame import Blame
from dsd_fuzz.blame.names import COMPILER, TRANSLATOR, blamed
from dsd_oracles.case import Case
from dsd_oracles.experiment import Build, Level
from dsd_oracles.reference import ReferenceRun

_INTERPRETERS = {
    "source": "source interpreter", "bytecode": "bytecode interpreter", "ir": "IR interpreter",
}  # fmt: skip
_MOST_VISITS = 2000
# Levels count fuel a little differently.
_FUEL_SLACK = 20


class _Visits(Watcher):
    """Each place that a run comes to, with the state there."""

    def __init__(self, level: Level, bytecode: Program[Any]) -> None:
        self.is_source, self.bytecode = level == "source", bytecode
        self.visits: list[tuple[Place, object]] = []

    def see(self, place: Place, site: object, state: State) -> None:
        if len(self.visits) < _MOST_VISITS:
            self.visits.append((place, (site, dict(state.store), list(map(dict, state.heap)))))

    def before(self, statement: tree.Statement, state: State) -> None:
        if self.is_source:
            self.see(statement.place, id(statement), state)

    def at(self, method: str, address: int, state: State, stack: Sequence[Value]) -> None:
        place = (self.bytecode.methods[method].body or ())[address].place
        self.see(place, (method, address, list(stack)), state)


def blame_stage(build: Build, case: Case) -> Blame | None:
    if build.is_source and build.why_no_ir is not None:
        return blamed(COMPILER, f"its code {build.why_no_ir.message}", build.why_no_ir.place)
    if case.is_stateless:
        return None
    programs: dict[Level, Program[Any]] = {"source": build.program} if build.is_source else {}
    programs["bytecode"] = build.bytecode
    if build.ir is not None:
        programs["ir"] = build.ir
    for start in (case.left, case.right):
        runs: list[tuple[Level, ReferenceRun, Outcome]] = []
        for level, program in programs.items():
            ours, theirs = _Visits(level, build.bytecode), _Visits(level, build.bytecode)
            reference = ReferenceRun(program, build.externals, case, ours)
            end = reference.run(start, fuel := _FUEL_SLACK * case.fuel)
            real = build.load(level, theirs).run(case.method, start, case.lattice, fuel)
            if fault := _interpreter_fault(level, ours, theirs, end.ends_like(real)):
                return fault
            runs.append((level, reference, end))
        for (upper, above, first), (_, below, second) in pairwise(runs):
            # Hand-written code that is stuck need not be so in the IR.
            if not first.ends_like(second) and (build.is_source or first.state):
                return _translation_fault(
                    COMPILER if upper == "source" else TRANSLATOR, above, below
                )
    return None


def _interpreter_fault(
    level: Level, ours: _Visits, theirs: _Visits, is_alike: bool
) -> Blame | None:
    pairs = list(zip(ours.visits, theirs.visits, strict=False))
    parting = next((at for at, (a, b) in enumerate(pairs) if a[1] != b[1]), None)
    if parting is None and is_alike:
        return None
    visited = pairs[: parting or None]
    claim = "it takes this step otherwise than the language defines it"
    return blamed(_INTERPRETERS[level], claim, *[a[0] for a, _ in visited[-1:]])


def _translation_fault(stage: str, above: ReferenceRun, below: ReferenceRun) -> Blame:
    def said(write: tuple[int, str, Value] | None) -> str:
        return (
            "assigns nothing more"
            if write is None
            else f"sets {write[1]} to {show_value(write[2])}"
        )

    for one, other in zip([*above.writes, None], [*below.writes, None], strict=False):
        if (one and one[1:]) != (other and other[1:]):
            line = next(each[0] for each in (one, other) if each)
            claim = f"its input {said(one)}, where its output {said(other)}"
            return blamed(stage, claim, Place(line, 1))
    return blamed(stage, "its output ends otherwise than its input", Place(above.line, 1))

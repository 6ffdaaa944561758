"""Under a visible pc two runs keep in step: the same assignments, and calls from equivalent states.

This is the induction behind noninterference (thesis, proof of 3.10). It shows a pc that is too low
whatever the branch does, and a leak into an argument whatever the callee does with it.
"""

from dsd_core.runtime.outcome import StuckError, Watcher
from dsd_core.runtime.state import State
from dsd_core.syntax import tree
from dsd_core.syntax.printer import show_head
from dsd_core.toolchain import Toolchain
from dsd_engine.verdict import HOLDS, SKIPPED, Verdict, violated
from dsd_oracles.case import Case
from dsd_oracles.definitions import callee_state, first_difference, label_value
from dsd_oracles.experiment import Build, experiment

Step = tuple[tree.Statement, State | None]
"""A statement and, for a call, the state in which the callee starts."""


class _VisibleSteps(Watcher):
    """The entry method's own statements, where the checker says that the pc is visible."""

    def __init__(self, build: Build) -> None:
        self.build = build
        self.interpreter = build.load(build.own_level, self)

    def of(self, case: Case, start: State) -> tuple[list[Step], bool]:
        """The steps of one run, and whether it finished."""
        self.case, self.depth = case, 0
        self.sites = self.build.own_typings[case.method].graph.sites
        self.steps: list[Step] = []
        outcome = self.interpreter.run(case.method, start, case.lattice, case.fuel)
        return self.steps, outcome.status == "finished"

    def before(self, statement: tree.Statement, state: State) -> None:
        is_call = type(statement) is tree.Call
        # A loop is shown again at each turn, under the pc from outside it.
        if self.depth == 0 and type(statement) is not tree.While:
            _, pc = self.sites.get(id(statement), (0, ()))
            if not pc or label_value(pc, state, self.case.lattice).flows_to(self.case.observer):
                self.steps.append((statement, self.callee_state(statement, state)))
        self.depth += is_call

    def after(self, statement: tree.Statement, state: State) -> None:
        self.depth -= type(statement) is tree.Call

    def callee_state(self, statement: tree.Statement, state: State) -> State | None:
        if type(statement) is not tree.Call:
            return None
        try:
            return callee_state(self.case.program, statement, state, self.case.lattice).copy()
        except StuckError:
            return None


def lockstep(toolchain: Toolchain, case: Case) -> Verdict:
    build = experiment(toolchain, case).build
    if not build.is_typed(build.own_level) or case.method not in build.branching_or_calling:
        return SKIPPED
    if "steps" not in build.notes:
        build.notes["steps"] = _VisibleSteps(build)
    watcher: _VisibleSteps = build.notes["steps"]
    lefts, left_finished = watcher.of(case, case.left)
    rights, right_finished = watcher.of(case, case.right)
    for (statement, left), (other, right) in zip(lefts, rights, strict=False):
        if statement is not other:
            return _only_one_reaches(statement)
        if left is not None and right is not None and type(statement) is tree.Call:
            types = case.program.methods[statement.method].variable_types()
            fields = case.program.field_types
            if found := first_difference(
                types, fields, case.observer, (left, right), case.bijection
            ):
                where = f"at `{show_head(statement)}`"
                return violated(f"{where}, the callee starts from states that differ: {found}")
    if left_finished and len(rights) > len(lefts):
        return _only_one_reaches(rights[len(lefts)][0])
    if right_finished and len(lefts) > len(rights):
        return _only_one_reaches(lefts[len(rights)][0])
    return HOLDS


def _only_one_reaches(statement: tree.Statement) -> Verdict:
    return violated(f"the pc is visible at `{show_head(statement)}`, yet only one run goes there")

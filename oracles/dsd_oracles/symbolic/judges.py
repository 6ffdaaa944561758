"""The solver as a judge of the toolchain. Its effort is counted, so a seed fixes each verdict.

A case without states goes to the solver, and its model is the next case. Only that one can be a
violation, so a finding shrinks and replays with no solver.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from dsd_core.toolchain import Toolchain
from dsd_engine.verdict import HOLDS, SKIPPED, Verdict, inconclusive
from dsd_oracles import noninterference, preservation
from dsd_oracles.case import Case
from dsd_oracles.experiment import experiment
from dsd_oracles.symbolic.agreement import BothLevels
from dsd_oracles.symbolic.encoding import Question
from dsd_oracles.symbolic.machine import Bounds
from dsd_oracles.symbolic.models import Model, terms_to_read
from dsd_oracles.symbolic.prover import FIRST_EFFORT, Prover
from dsd_oracles.symbolic.solver import solve
from dsd_oracles.symbolic.terms import Terms, TooLargeError

TOO_HARD = inconclusive("the solver reached its limit")
MOST_WORK = 20_000
_HAS_A_MODEL = inconclusive("the solver has a model, which has to be run")
_TURNS = 2
# Every worker has a solver. Some formulas would take more, for an answer that few of them get.
_MEMORY_MIB = 96


class Solved(NamedTuple):
    verdict: Verdict
    model: Case | None = None


def solved_noninterference(toolchain: Toolchain, case: Case) -> Verdict:
    if case.is_stateless:
        return solve_for_leak(toolchain, case).verdict
    if experiment(toolchain, case).build.is_source:
        return noninterference.source_noninterference(toolchain, case)
    return noninterference.bytecode_noninterference(toolchain, case)


def solved_preservation(toolchain: Toolchain, case: Case) -> Verdict:
    if case.is_stateless:
        return solve_for_disagreement(toolchain, case).verdict
    return preservation.semantics_preservation(toolchain, case)


def _once_a_program(
    solver: Callable[[Toolchain, Case], Solved],
) -> Callable[[Toolchain, Case], Solved]:
    def remembered(toolchain: Toolchain, case: Case) -> Solved:
        notes, key = experiment(toolchain, case).build.notes, f"{solver.__name__}/{case.method}"
        if key not in notes:
            notes[key] = solver(toolchain, case)
        solved: Solved = notes[key]
        return solved

    return remembered


@_once_a_program
def solve_for_leak(toolchain: Toolchain, case: Case) -> Solved:
    build = experiment(toolchain, case).build
    if not build.is_accepted(build.own_level):
        return Solved(SKIPPED)

    def whole(model: Case) -> Case:
        return replace(model, program=case.program)

    def leaks(model: Case) -> bool:
        return solved_noninterference(toolchain, whole(model)).status == "violated"

    prover = Prover(Question(case.program, case.method), leaks, _TURNS, memory_mib=_MEMORY_MIB)
    prover.advance()
    judgement = prover.judgement
    if judgement.case is not None:
        return Solved(_HAS_A_MODEL, whole(judgement.case))
    if judgement.bounds is None:
        return Solved(TOO_HARD)
    return Solved(inconclusive(judgement.reason) if judgement.reason else HOLDS)


@_once_a_program
def solve_for_disagreement(toolchain: Toolchain, case: Case) -> Solved:
    build = experiment(toolchain, case).build
    if not build.is_source:
        return Solved(SKIPPED)
    question, bounds = Question(case.program, case.method), Bounds(_TURNS, 16 * _TURNS)
    try:
        runs = BothLevels(question, build.bytecode, bounds, Terms(MOST_WORK))
        facts, wanted = runs.facts(runs.disagree), terms_to_read(runs)
        answer = solve(facts, wanted, effort=FIRST_EFFORT, memory_mib=_MEMORY_MIB)
        if answer.status == "yes":
            return Solved(_HAS_A_MODEL, Model(runs, answer).case())
    except (TooLargeError, RecursionError):
        return Solved(TOO_HARD)
    return Solved(HOLDS if answer.status == "no" else TOO_HARD)

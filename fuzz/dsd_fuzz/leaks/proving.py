"""Shares a budget among the provers of a program's methods, and makes findings of their leaks."""

import heapq
import time
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from dsd_core.syntax.instructions import is_bytecode
from dsd_core.syntax.program import Program
from dsd_core.syntax.tree import Expression
from dsd_core.toolchain import Toolchain
from dsd_engine.finding import Finding
from dsd_engine.search import Counterexample
from dsd_fuzz.leaks.findings import confirm
from dsd_fuzz.leaks.probe import Probe
from dsd_fuzz.leaks.properties import OF_METHODS
from dsd_fuzz.leaks.shrinking import shrink_leak
from dsd_oracles.case import Case
from dsd_oracles.leaks import judge_as_written
from dsd_oracles.stand_ins import stand_ins
from dsd_oracles.symbolic.encoding import Question
from dsd_oracles.symbolic.prover import Judgement, Prover
from dsd_oracles.symbolic.terms import OutOfTimeError
from dsd_oracles.user_case import Hypotheses, UserCase

_SECONDS_TO_SHRINK = 1.5
_NO_TIME = Judgement("no verdict", reason="the time ran out")
_INTERRUPTED = Judgement("no verdict", reason="the solver was interrupted")


class Decision:
    """Of one method."""

    def __init__(self, question: Question, objects: int | None, turns: int | None) -> None:
        self.question, self.objects, self.turns = question, objects, turns
        self.judgement = _NO_TIME
        self.externals: Sequence[str] = ()
        self.found: Counterexample | None = None
        self.finding: Finding | None = None

    @cached_property
    def prover(self) -> Prover:
        return Prover(self.question, self._leaks, self.turns, self.objects)

    def advance(self, deadline: float) -> None:
        prover = self.prover
        self.externals = prover.externals
        prover.advance(deadline)
        judgement = prover.judgement
        if self.found is not None:
            self._make_finding(self.found)
        # Bounds that were asked for are met, or else there is no verdict.
        if prover.is_done or (judgement.bounds and self.turns is None):
            self.judgement = judgement

    def _leaks(self, model: Case) -> bool:
        case = UserCase(
            model.program, model.method, model.lattice, model.observer, model.left, model.right,
            model.bijection, model.fuel, released=tuple(self.question.released),
        )  # fmt: skip
        if not Hypotheses(case.program, case.method).met_by(case):
            raise RuntimeError("the solver made two states that are not equivalent")
        for name, promise in OF_METHODS.items():
            if (verdict := judge_as_written(promise, Toolchain(), case)).status == "violated":
                self.found = Counterexample(name, case, verdict.reason)
                return True
        return False

    def _make_finding(self, found: Counterexample) -> None:
        program = found.case.program
        code = program if is_bytecode(program) else Toolchain().compile(program)
        probe = Probe(program, code, stand_ins(program), time.monotonic() + _SECONDS_TO_SHRINK)
        try:
            found = shrink_leak(found, probe, (), lambda _: True, keep_lattice=False)
        finally:
            # Ctrl-C costs the shrinking, and not the leak.
            self.finding = confirm(found.property, found.case)[1]
            self.judgement = self.prover.judgement


def decide_all(
    program: Program[Any],
    methods: Sequence[str],
    released: Mapping[str, tuple[Expression, ...]],
    seconds: float,
    objects: int | None,
    turns: int | None,
) -> tuple[dict[str, Decision], bool]:
    """Also says whether Ctrl-C ended it. The method that has had the least effort goes next."""
    deadline = time.monotonic() + seconds
    decisions = {
        name: Decision(
            Question(program, name, released.get(name, ()), dispatched=True), objects, turns
        )
        for name in methods
    }
    queue = [(0, at) for at in range(len(methods))]
    try:
        while queue and time.monotonic() < deadline:
            decision = decisions[methods[at := heapq.heappop(queue)[1]]]
            decision.advance(deadline)
            if not decision.prover.is_done:
                heapq.heappush(queue, (decision.prover.spent, at))
    except OutOfTimeError:
        pass
    except KeyboardInterrupt:
        for each in decisions.values():
            each.judgement = _INTERRUPTED if each.judgement is _NO_TIME else each.judgement
        return decisions, True
    return decisions, False

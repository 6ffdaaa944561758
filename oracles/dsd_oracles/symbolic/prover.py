"""Decides one method: rounds of growing bounds, until there is a leak or they lose nothing."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Literal

from dsd_base.diagnostics import Place
from dsd_oracles.case import Case
from dsd_oracles.symbolic.encoding import Question, TwoRuns
from dsd_oracles.symbolic.inputs import LEFT
from dsd_oracles.symbolic.machine import Bounds, too_many_turns
from dsd_oracles.symbolic.models import Model, terms_to_read
from dsd_oracles.symbolic.solver import MOST_MEMORY_MIB, Answer, has_hard_arithmetic, solve
from dsd_oracles.symbolic.terms import Term, Terms, TooLargeError
from dsd_oracles.user_case import reachable_methods, reachable_part

# About a third of a second. A question that needs more is put again, with four times as much.
FIRST_EFFORT = 1_000_000
# Making a term takes as long as this many of the solver's units.
_EFFORT_OF_A_TERM = 10
# Terms take some 300 bytes each.
_MOST_WORK = 1_000_000
_MOST_FIXED_TURNS = 4096
_MOST_BITS = 128
_MOST_DEPTH = 64

NO_PAIR_FINISHES = "no pair of runs finishes within the bounds"
RESTS_ON_EXTERNALS = "it depends on more than the signatures of its external methods promise"
_UNCONFIRMED = "the solver's two runs do not leak on the interpreter"


@dataclass(frozen=True, slots=True)
class Judgement:
    """`cut_off` says what the bounds leave out. A leak has a `case`, which has been replayed."""

    verdict: Literal["proved", "bounded", "leak", "no verdict"]
    bounds: Bounds | None = None
    cut_off: tuple[tuple[str, Place | None], ...] = ()
    reason: str = ""
    case: Case | None = field(default=None, compare=False)


def deepening(turns: int | None = None, objects: int | None = None) -> Iterator[Bounds]:
    """Doubles the turns up to the given number, or else to 64."""
    for each in (2**power for power in range(1, 7 if turns is None else turns.bit_length())):
        if turns is None or each < turns:
            yield Bounds(each, turns or min(16 * each**3, _MOST_FIXED_TURNS), objects)
    if turns is not None:
        yield Bounds(turns, turns, objects)


class _GiveUpError(Exception):
    """With a reason for the user."""


class _OutOfEffortError(Exception):
    pass


class Prover:
    """Call `advance` until `is_done`. `judgement` is then final, and before that the best so far.

    `leaks` runs a case for real. The course depends on no clock, which can only end it.
    """

    def __init__(
        self,
        question: Question,
        leaks: Callable[[Case], bool],
        turns: int | None = None,
        objects: int | None = None,
        *,
        memory_mib: int = MOST_MEMORY_MIB,
    ) -> None:
        self.memory_mib = memory_mib
        rounds, self.bounds_are_given = deepening(turns, objects), turns is not None
        program = reachable_part(question.program, question.method)
        self.question, self.rounds, self.leaks = replace(question, program=program), rounds, leaks
        reached = sorted(reachable_methods(program, question.method))
        self.externals = [name for name in reached if program.methods[name].body is None]
        self.bounds: Bounds | None = next(rounds)
        self.judgement = Judgement("no verdict", reason="the solver did not get that far")
        self.effort, self.spent, self.deadline = FIRST_EFFORT, 0, math.inf

    @property
    def is_done(self) -> bool:
        return self.bounds is None

    def advance(self, deadline: float = math.inf) -> None:
        """One round, or one more try of it. Raises OutOfTimeError."""
        assert self.bounds is not None
        self.deadline = deadline
        try:
            judgement = self.decide(self.bounds)
        except _OutOfEffortError:
            self.effort *= 4
            return
        except _GiveUpError as error:
            self.bounds = None
            if self.judgement.verdict != "bounded" or self.bounds_are_given:
                self.judgement = replace(self.judgement, verdict="no verdict", reason=str(error))
            return
        self.judgement = judgement
        met = {what for what, place in judgement.cut_off if place}
        is_final = not (met if self.bounds_are_given else met - {too_many_turns(_MOST_FIXED_TURNS)})
        self.bounds = None if is_final else next(self.rounds, None)

    def decide(self, bounds: Bounds) -> Judgement:
        trusting = bool(self.externals)
        runs = self.encode(bounds, trusting=trusting)
        found = self.search(runs)
        if found is None and runs.needed_bits > bounds.domain_bits:
            bounds = replace(bounds, domain_bits=min(runs.needed_bits, _MOST_BITS))
            found = self.search(runs := self.encode(bounds, trusting=trusting))
        if found == _UNCONFIRMED and trusting:
            found = self.search(runs := self.encode(bounds, trusting=False))
            if not isinstance(found, Case):
                # A stand-in may still leak in a longer run.
                cuts = tuple(self.cuts(runs))
                return Judgement("no verdict", bounds, cuts, RESTS_ON_EXTERNALS)
        if isinstance(found, Case):
            return Judgement("leak", bounds, case=found)
        if found is not None:
            return Judgement("no verdict", bounds, reason=found)
        cut_off: list[tuple[str, Place | None]] = [*self.cuts(runs)]
        if bounds.objects is not None and bounds.objects < len(set(runs.inputs.addresses)):
            cut_off.append((f"a heap starts with over {bounds.objects:,} objects", None))
        if runs.needed_bits > runs.values.domain_bits:
            cut_off.append((f"a lattice needs over {_MOST_BITS} bits for a domain", None))
        if self.ask(runs.facts(runs.machines[LEFT].alive)).status == "no":
            return Judgement("no verdict", bounds, tuple(cut_off), NO_PAIR_FINISHES)
        return Judgement("bounded" if cut_off else "proved", bounds, tuple(cut_off))

    def encode(self, bounds: Bounds, *, trusting: bool) -> TwoRuns:
        terms = Terms(min(self.effort // _EFFORT_OF_A_TERM, _MOST_WORK), self.deadline)
        with self.making(terms):
            return TwoRuns(self.question, bounds, terms, trusting=trusting)

    @contextmanager
    def making(self, terms: Terms) -> Iterator[None]:
        before = terms.work
        try:
            yield
        except (TooLargeError, RecursionError):
            if terms.most_work < terms.work < _MOST_WORK:
                raise _OutOfEffortError from None
            raise _GiveUpError("the method is too large for the solver") from None
        finally:
            self.spent += _EFFORT_OF_A_TERM * (terms.work - before)

    def search(self, runs: TwoRuns) -> Case | str | None:
        """A leak; or why a model is none; or None if there is no model."""
        terms, depth = runs.terms, 0
        with self.making(terms):
            while depth <= _MOST_DEPTH:
                differ, goes_further = runs.equivalence.apart(depth)
                wrong = terms.any(differ, runs.breaks_promise)
                doubt = terms.any(
                    terms.all(runs.finish, terms.any(wrong, goes_further)), runs.is_abused
                )
                facts, wanted = runs.facts(doubt), [wrong, *terms_to_read(runs)]
                for is_exact in (False, True) if has_hard_arithmetic(facts) else (True,):
                    answer = self.ask(facts, wanted, is_exact=is_exact)
                    if answer.status == "no":
                        return None
                    if self.leaks(case := Model(runs, answer).case()):
                        return case
                if answer[wrong] or runs.is_abused is not terms.false:
                    return _UNCONFIRMED
                depth = 2 * depth or 1
            raise TooLargeError

    def cuts(self, runs: TwoRuns) -> Iterator[tuple[str, Place]]:
        """Those that some run may meet. Inexact arithmetic can only add to them."""
        by_place: dict[tuple[str, Place], list[Term]] = {}
        for cut in runs.machines[LEFT].cuts:
            by_place.setdefault((cut.what, cut.place), []).append(cut.happens)
        for key, whens in by_place.items():
            with self.making(runs.terms):
                facts = runs.facts(runs.terms.any(*whens))
            if self.ask(facts, is_exact=False).status == "yes" and self.is_possible(facts):
                yield key

    def is_possible(self, facts: list[Term]) -> bool:
        try:
            return not has_hard_arithmetic(facts) or self.ask(facts).status == "yes"
        except _OutOfEffortError:
            return True

    def ask(
        self, facts: list[Term], wanted: Sequence[Term] = (), *, is_exact: bool = True
    ) -> Answer:
        answer = solve(
            facts,
            wanted,
            effort=self.effort,
            deadline=self.deadline,
            is_exact=is_exact,
            memory_mib=self.memory_mib,
        )
        self.spent += answer.effort
        if answer.status == "out of memory":
            raise _GiveUpError(f"the solver needs over {self.memory_mib} MiB of memory")
        if answer.status == "out of effort":
            raise _OutOfEffortError
        return answer

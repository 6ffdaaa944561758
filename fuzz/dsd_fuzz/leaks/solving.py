"""The solver's share of the search in one method."""

from collections.abc import Callable

from dsd_oracles.case import Case
from dsd_oracles.symbolic.encoding import Question
from dsd_oracles.symbolic.prover import Prover

# In the probe's units, about a tenth of a second. Most leaks are found before Z3 is even loaded.
_HEAD_START = 200_000
_EFFORT_PER_WORK = 3
# A policy's elements each take a bit, and each is tried as the observer.
_LARGEST_POLICY = 32


class Solving:
    """Takes turns with the random search, and gets as much work as that."""

    def __init__(self, question: Question, leaks: Callable[[Case], bool], work: int) -> None:
        """`work` is what the method has had. After a leak, the solver need not wait."""
        is_too_large = question.lattice is not None and len(question.lattice) > _LARGEST_POLICY
        self.question, self.leaks = question, leaks
        self.prover: Prover | None = None
        self.next_turn = float("inf") if is_too_large else work or _HEAD_START

    @property
    def has_proved(self) -> bool:
        return self.prover is not None and self.prover.judgement.verdict == "proved"

    def take_turn(self, work: int, deadline: float) -> int:
        """Returns the work that it took. Raises OutOfTimeError."""
        prover = self.prover = self.prover or Prover(self.question, self.leaks)
        before = prover.spent
        prover.advance(deadline)
        spent = (prover.spent - before) // _EFFORT_PER_WORK
        self.next_turn = float("inf") if prover.is_done else work + 2 * spent
        return spent

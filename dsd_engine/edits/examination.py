"""What a child does with a toolchain, edited or not: search it, then note how it treats cases."""

import json
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from random import Random
from typing import Any

from dsd_engine.campaign.worker import prepare_worker
from dsd_engine.edits import runtime
from dsd_engine.edits.protocol import Answers, Job, Observation
from dsd_engine.search import NO_CRASH, NO_DEATH
from dsd_engine.target import Target

_SAMPLED_CASES = 500
# CPU time for observing a search's own cases, and again for the corpus.
_OBSERVING_SECONDS = 0.4


class _Reservoir:
    """A sample in which the end of a search is as likely as its start."""

    def __init__(self, random: Random) -> None:
        self.random = random
        self.offered = 0
        self.kept: list[Any] = []

    def offer(self, cases: list[Any]) -> None:
        """Takes at most one of a program's cases, since they share most verdicts."""
        self.offered += 1
        if len(self.kept) < _SAMPLED_CASES:
            self.kept.append(self.random.choice(cases))
        elif (place := self.random.randrange(self.offered)) < _SAMPLED_CASES:
            self.kept[place] = self.random.choice(cases)

    def shuffled(self) -> list[Any]:
        return self.random.sample(self.kept, len(self.kept))


class Examination:
    """Making one loads the calculus. `still_alive` is called before each piece of work."""

    def __init__(self, job: Job, answers: Answers, still_alive: Callable[[], None]) -> None:
        self.job = job
        self.answers = answers
        self.still_alive = still_alive
        self.search = Target(job.location, job.rules, properties=job.properties).search()
        # What ran during the import may have left its mark on anything.
        self.reached = runtime.reached
        self.reaching, self.others = _Reservoir(Random(0)), _Reservoir(Random(1))
        self.seconds = self.slowest = 0.0
        prepare_worker()

    def run(self) -> None:
        if not self.job.seeds:
            self._observe(self.job.cases)
        elif not any(self._kills(seed) for seed in self.job.seeds):
            if reason := self.search.statistics.why_worthless():
                self.answers.send("no verdict", reason)
                return
            self.answers.send("survived", (self.reached, self.slowest))
            if not self.job.texts:
                # The corpus is made once, and edits that are quicker than this get further in it.
                self._observe(self._own_cases(), 2 * _OBSERVING_SECONDS)
            elif self.reached:
                self._observe(self._own_cases(), _OBSERVING_SECONDS)
                self._observe(self.job.cases, _OBSERVING_SECONDS)

    def _kills(self, seed: int) -> bool:
        search, totals = self.search, self.search.statistics
        cases: list[Any] = []
        search.on_case = cases.append
        deadline, before = self.seconds + self.job.seconds, time.process_time()
        for index in count():
            self.still_alive()
            runtime.reached = False
            found = search.try_seeded(seed, index)
            now = time.process_time()
            self.seconds += now - before
            self.slowest, before = max(self.slowest, now - before), now
            self.answers.progress(self.seconds, totals.programs, totals.cases)
            if found is not None:
                # Without the limit on memory, the system would have killed the process.
                starved = found.property == NO_CRASH and found.evidence.startswith("MemoryError")
                killer = NO_DEATH if starved else found.property
                self.answers.send("killed", (killer, found.evidence))
                return True
            self.reached |= runtime.reached
            if cases:
                (self.reaching if runtime.reached else self.others).offer(cases)
                cases.clear()
            if self.seconds >= deadline:
                break
        return False

    def _own_cases(self) -> Iterator[str]:
        """First those of the programs that reached the edit, which may be very few."""
        for case in [*self.reaching.shuffled(), *self.others.shuffled()][:_SAMPLED_CASES]:
            self.still_alive()
            try:
                text = json.dumps(self.search.calculus.encode(case))
            except Exception as error:
                self.answers.send("not encoded", f"{type(error).__name__}: {error}")
            else:
                yield text

    def _observe(self, cases: Iterable[str], seconds: float = float("inf")) -> None:
        calculus, deadline = self.search.calculus, time.process_time() + seconds
        for text in cases:
            self.still_alive()
            # Sent first, so that the parent knows which case to blame for a death.
            self.answers.send("case", text)
            try:
                seen = calculus.behaviour(self.search.toolchain, calculus.decode(json.loads(text)))
                verdicts = {name: bool(each) for name, each in seen.verdicts.items()}
                observation = Observation(verdicts, {n: str(r) for n, r in seen.results.items()})
            except Exception as error:
                observation = Observation({}, {}, f"raises {type(error).__name__}")
            self.answers.send("observation", observation)
            if time.process_time() >= deadline:
                break

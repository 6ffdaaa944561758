"""Tests a property under pytest: its saved findings first, and then a shard of new programs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from math import ceil
from pathlib import Path
from typing import NoReturn

import pytest

from dsd_base.diagnostics import InputError
from dsd_engine.calculus import DEFAULT_RULES
from dsd_engine.campaign.saved import judge_again
from dsd_engine.campaign.tasks import Replay
from dsd_engine.explaining import make_finding
from dsd_engine.finding import Finding, command_for
from dsd_engine.hypothesis_driver import search_with_hypothesis
from dsd_engine.search import FATAL, NO_CRASH
from dsd_engine.target import Target, valid_size
from dsd_harness.subjects import Subject
from dsd_harness.suites.environment import PROFILES, Override, fixed_seed, profile_of, shard_count
from dsd_harness.suites.shelf import Shelf, read

DEFAULT_PROGRAMS = 4000

_SEEDED_PER_EXAMPLE = 40
# Two workers share the programs, and more explore more in the same time.
_PACE_SETTING_SHARDS = 2
PROGRAMS_PER_EXAMPLE = (1 + _SEEDED_PER_EXAMPLE) * _PACE_SETTING_SHARDS
"""How many programs it takes to give each shard one more of Hypothesis's examples."""

_KEY = pytest.StashKey["Suite"]()


@contextmanager
def failing_on_bad_input() -> Iterator[None]:
    try:
        yield
    except (InputError, pytest.UsageError) as error:
        raise pytest.fail.Exception(str(error), pytrace=False) from None


class Suite:
    """What the tests of one run share, in one process."""

    def __init__(self, config: pytest.Config) -> None:
        self.config = config
        self.shelf = Shelf.from_environment(config.invocation_params.dir)
        self.default_calculus: str | None = None
        """What DSD_RULES and DSD_MUTANT are about if DSD_CALCULUS is not set. None means all."""

    @classmethod
    def of(cls, config: pytest.Config) -> "Suite":
        if _KEY not in config.stash:
            config.stash[_KEY] = cls(config)
        return config.stash[_KEY]

    def check(
        self,
        subject: Subject,
        shard: int,
        name: str,
        *,
        rules: str = DEFAULT_RULES,
        mutant: str | None = None,
        programs: int = DEFAULT_PROGRAMS,
        size: float = 1.0,
    ) -> None:
        """Fails, with a shrunk finding, unless the property holds."""
        with failing_on_bad_input():
            target = self._target(subject, rules, mutant)
            target = replace(target, properties=(name,), size=valid_size(size)).validated()
            effort, seed = PROFILES[profile_of(self.config)], fixed_seed()
            saved = list(self.shelf.findings())
        # One test, run alone, must also meet again what it once found.
        ours = [(target.calculus.name, each) for each in (name, NO_CRASH)]
        for path, finding in saved:
            # A file that cannot be read fails a test of its own.
            if finding is not None and (finding.calculus, finding.property) in ours:
                self._require_mended(subject, target, finding, path)
        shares = max(1, _PACE_SETTING_SHARDS // shard_count())
        found = search_with_hypothesis(
            search := target.search(),
            ceil(programs / PROGRAMS_PER_EXAMPLE * effort * shares),
            random_seed=None if seed is None else seed * 1000 + shard,
            seeded_per_example=_SEEDED_PER_EXAMPLE,
        )
        if found is not None:
            self._fail_with_new(replace(make_finding(target, found), given_as=subject.given_as))
        if why := search.statistics.why_worthless():
            pytest.fail(f"no verdict on {name}: {why}", pytrace=False)

    def replay(
        self, subject: Subject, path: Path, *, rules: str = DEFAULT_RULES, mutant: str | None = None
    ) -> None:
        """Fails while that finding does, under the rules of this run."""
        with failing_on_bad_input():
            finding, target = read(path), self._target(subject, rules, mutant).validated()
        if finding.property in [each.name for each in target.calculus.replay_only]:
            pytest.skip("it is about a user's program, and not about the toolchain")
        if finding.property in FATAL:
            if subject.for_workers is None:
                pytest.skip("it needs a process of its own, which cannot import this calculus")
            target = replace(target, location=subject.for_workers)
        self._require_mended(subject, target, finding, path)

    def _target(self, subject: Subject, rules: str, mutant: str | None) -> Target:
        if (override := Override.read(self.default_calculus)).applies_to(subject.calculus.name):
            rules, mutant = override.rules or DEFAULT_RULES, override.mutant
        return Target(subject.location, rules, mutant)

    def _require_mended(self, subject: Subject, target: Target, old: Finding, path: Path) -> None:
        with failing_on_bad_input():
            again = judge_again(Replay(target, old, self.shelf.shown(path))).finding
        if again is not None:
            self._fail_with(replace(again, given_as=subject.given_as), path)

    def _fail_with_new(self, finding: Finding) -> NoReturn:
        try:
            path = finding.save_in(self.shelf.folder)
        except OSError as error:
            why = f"cannot save it in {self.shelf.folder}: {error.strerror}"
            raise pytest.fail.Exception(f"{finding.to_text()}\n\n{why}", pytrace=False) from None
        self._fail_with(finding, path)

    def _fail_with(self, finding: Finding, path: Path) -> NoReturn:
        command = command_for("replay", self.shelf.shown(path), given_as=finding.given_as)
        pytest.fail(f"{finding.to_text()}\n\nreplay it with: {command}", pytrace=False)

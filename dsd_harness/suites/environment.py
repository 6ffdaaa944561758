"""What the DSD_* variables and pytest-xdist ask of a run."""

import os
from dataclasses import dataclass

import pytest

PROFILES = {"quick": 1 / 3, "default": 1, "nightly": 60}
"""How many times the default effort each profile spends."""


def shard_count() -> int:
    return int(os.environ.get("PYTEST_XDIST_WORKER_COUNT") or 1)


def fixed_seed() -> int | None:
    text = os.environ.get("DSD_SEED")
    try:
        return int(text) if text else None
    except ValueError:
        raise pytest.UsageError(f"DSD_SEED must be a whole number, not '{text}'") from None


def profile_of(config: pytest.Config) -> str:
    """A suite may have Hypothesis profiles of its own, which say nothing about ours."""
    if (named := config.getoption("hypothesis_profile", None)) not in PROFILES:
        named = os.environ.get("DSD_PROFILE") or "default"
    if named not in PROFILES:
        raise pytest.UsageError(f"DSD_PROFILE must be one of: {', '.join(PROFILES)}")
    return str(named)


@dataclass(frozen=True, slots=True)
class Override:
    """Rules or a mutant to test instead of a test's own."""

    calculus: str | None
    """The name of the one calculus that it is for, or None for all."""
    rules: str | None
    mutant: str | None

    @classmethod
    def read(cls, default_calculus: str | None) -> "Override":
        return cls(
            os.environ.get("DSD_CALCULUS") or default_calculus,
            os.environ.get("DSD_RULES") or None,
            os.environ.get("DSD_MUTANT") or None,
        )

    def applies_to(self, name: str) -> bool:
        return bool(self.rules or self.mutant) and self.calculus in (None, name)

"""Values of a Hypothesis strategy, for a driver that is not Hypothesis.

Hypothesis is slow to start, and its first values are tiny. So it makes a batch at a time.
"""

from contextlib import suppress
from copy import deepcopy
from functools import lru_cache
from typing import Any

from hypothesis import HealthCheck, Phase, Verbosity, given, seed, settings
from hypothesis.strategies import SearchStrategy

from dsd_engine.choices import Item

BATCH = 64

UNATTENDED = settings(
    # The profile that Hypothesis picks on CI would derandomise every run.
    settings.get_profile("default"),
    # The engine shrinks, and its findings are files, which outlive any choices in a database.
    phases=(Phase.generate,),
    database=None,
    deadline=None,
    verbosity=Verbosity.quiet,
    suppress_health_check=list(HealthCheck),
)


def value_of(strategy: SearchStrategy[Item], batch_name: str, position: int) -> Item:
    """Position 0 has the simplest. It is a copy, since a generator may change what it draws."""
    values = _batch(strategy, batch_name)
    value: Item = values[position % len(values)]
    with suppress(Exception):
        value = deepcopy(value)
    return value


@lru_cache(maxsize=256)
def _batch(strategy: SearchStrategy[Any], name: str) -> list[Any]:
    values: list[Any] = []

    @seed(name)
    @settings(UNATTENDED, max_examples=BATCH)
    @given(strategy)
    def collect(value: Any) -> None:
        values.append(value)

    collect()
    return values

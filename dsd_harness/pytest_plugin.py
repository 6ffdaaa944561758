"""The pytest plug-in. Every suite on the machine imports it, so the harness loads only on use."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import pytest

from dsd_harness.suites.environment import shard_count

if TYPE_CHECKING:
    from dsd_harness.subjects import CalculusOption


@pytest.fixture(params=range(shard_count()), ids=lambda shard: f"shard{shard}")
def dsd_check(request: pytest.FixtureRequest) -> Callable[..., None]:
    """`dsd_check(calculus, property_name)` fails, with a shrunk finding, unless that holds.

    It also takes `rules`, `mutant`, `programs` and `size`. The test runs once an xdist worker.
    """
    from dsd_harness.subjects import subject_of
    from dsd_harness.suites.suite import Suite, failing_on_bad_input

    def check(calculus: "CalculusOption", property_name: str, **options: Any) -> None:
        with failing_on_bad_input():
            subject = subject_of(calculus)
        Suite.of(request.config).check(subject, request.param, property_name, **options)

    return check

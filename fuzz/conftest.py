"""Runs the theorems on the harness's own pytest plug-in, and sets the effort of `@given` tests."""

from math import ceil

import pytest
from hypothesis import HealthCheck, settings

from dsd_harness.calculi import DEFAULT_CALCULUS
from dsd_harness.suites.environment import PROFILES, fixed_seed, profile_of
from dsd_harness.suites.suite import PROGRAMS_PER_EXAMPLE, Suite

SEED = fixed_seed()

# On CI, Hypothesis's own profile would repeat one set of examples every night, and keep none.
for _name, _effort in PROFILES.items():
    settings.register_profile(
        f"dsd-{_name}",
        settings.get_profile("default"),
        max_examples=ceil(100 * _effort),
        derandomize=SEED is not None,
        deadline=None,
        suppress_health_check=[HealthCheck.too_slow],
    )
settings.register_profile("nightly", settings.get_profile("dsd-nightly"))


def pytest_configure(config):
    if config.getoption("hypothesis_profile") not in (None, *PROFILES):
        raise pytest.UsageError(f"the profile must be one of: {', '.join(PROFILES)}")
    settings.load_profile(f"dsd-{profile_of(config)}")
    # This does nothing where its entry point has loaded it already.
    config.pluginmanager.import_plugin("dsd_harness.pytest_plugin")
    Suite.of(config).default_calculus = DEFAULT_CALCULUS


@pytest.fixture
def for_all_cases(dsd_check):
    """`for_all_cases(property)` fails, with a shrunk finding, unless the property holds."""

    def check(theorem, *, examples=25, calculus=DEFAULT_CALCULUS, rules="sound"):
        dsd_check(calculus, theorem.name, rules=rules, programs=examples * PROGRAMS_PER_EXAMPLE)

    return check

"""Runs a property under Hypothesis, in as many shards as there are workers.

The environment chooses what runs: DSD_PROFILE (default or nightly), DSD_SEED, DSD_RULES,
DSD_MUTANT, and DSD_FINDINGS for where findings are saved.
"""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from dsd_base.diagnostics import InputError
from dsd_engine.finding import DEFAULT_FOLDER, make_finding
from dsd_engine.hypothesis_driver import search_with_hypothesis
from dsd_engine.target import Target
from dsd_fuzz.calculus import LOCATION

# How many times the default effort each profile spends.
PROFILES = {"default": 1, "nightly": 60}
SEEDED_PER_EXAMPLE = 40

SEED = int(os.environ["DSD_SEED"]) if os.environ.get("DSD_SEED") else None
SHARDS = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", "1"))

# On CI, Hypothesis's own profile would repeat one set of examples every night, and keep none.
for _name, _effort in PROFILES.items():
    settings.register_profile(
        f"dsd-{_name}",
        settings.get_profile("default"),
        max_examples=100 * _effort,
        derandomize=SEED is not None,
        deadline=None,
        suppress_health_check=[HealthCheck.too_slow],
    )
settings.register_profile("nightly", settings.get_profile("dsd-nightly"))


def profile_of(config):
    return config.getoption("hypothesis_profile") or os.environ.get("DSD_PROFILE") or "default"


def pytest_configure(config):
    if profile_of(config) not in PROFILES:
        raise pytest.UsageError(f"the profile must be one of: {', '.join(PROFILES)}")
    settings.load_profile(f"dsd-{profile_of(config)}")


@pytest.fixture(params=range(SHARDS), ids=lambda shard: f"shard{shard}")
def for_all_cases(request):
    """`for_all_cases(property)` fails, with a shrunk finding, unless the property holds."""

    def check(theorem, *, examples=25, calculus=LOCATION):
        rules, mutant = "sound", None
        if Target(calculus).calculus.name == os.environ.get("DSD_CALCULUS", "dsd"):
            rules, mutant = os.environ.get("DSD_RULES", rules), os.environ.get("DSD_MUTANT")
        try:
            target = Target(calculus, rules, mutant, (theorem.name,)).validated()
        except InputError as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        search = target.search()
        found = search_with_hypothesis(
            search,
            # Two cores set the pace; more workers explore more in the same time.
            examples * PROFILES[profile_of(request.config)] * max(1, 2 // SHARDS),
            random_seed=None if SEED is None else SEED * 1000 + request.param,
            database_key=request.node.nodeid,
            seeded_per_example=SEEDED_PER_EXAMPLE,
        )
        if found is not None:
            finding = make_finding(target, found)
            path = finding.save_in(Path(os.environ.get("DSD_FINDINGS", DEFAULT_FOLDER)))
            pytest.fail(f"{finding.to_text()}\n\nreplay it with: dsd replay {path}", pytrace=False)
        if why := search.statistics.why_worthless():
            pytest.fail(f"no verdict on {theorem.name}: {why}", pytrace=False)

    return check

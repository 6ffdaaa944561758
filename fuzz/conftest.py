"""Runs a property under Hypothesis, in as many shards as there are workers.

The environment chooses what runs: DSD_PROFILE (quick, default or nightly), DSD_SEED, DSD_RULES,
DSD_MUTANT, and DSD_FINDINGS for where findings are saved. Every later run replays those first.
"""

import os
import shlex
from contextlib import contextmanager, suppress
from math import ceil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.saved import finding_files, judge_again
from dsd_engine.campaign.tasks import Replay
from dsd_engine.explaining import make_finding
from dsd_engine.finding import DEFAULT_FOLDER, load_finding
from dsd_engine.hypothesis_driver import search_with_hypothesis
from dsd_engine.search import NO_CRASH
from dsd_engine.target import Target
from dsd_fuzz.calculus import LOCATION
from dsd_harness.calculi import locate

# How many times the default effort each profile spends.
PROFILES = {"quick": 1 / 3, "default": 1, "nightly": 60}
SEEDED_PER_EXAMPLE = 40

SEED = int(os.environ["DSD_SEED"]) if os.environ.get("DSD_SEED") else None
FINDINGS = Path(os.environ.get("DSD_FINDINGS", DEFAULT_FOLDER))
SHARDS = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", "1"))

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


def profile_of(config):
    return config.getoption("hypothesis_profile") or os.environ.get("DSD_PROFILE") or "default"


def pytest_configure(config):
    if profile_of(config) not in PROFILES:
        raise pytest.UsageError(f"the profile must be one of: {', '.join(PROFILES)}")
    settings.load_profile(f"dsd-{profile_of(config)}")


def target_under_test(location, *properties):
    rules, mutant = "sound", None
    if Target(location).calculus.name == os.environ.get("DSD_CALCULUS", "dsd"):
        rules, mutant = os.environ.get("DSD_RULES", rules), os.environ.get("DSD_MUTANT")
    with input_errors_failing():
        return Target(location, rules, mutant, properties).validated()


@contextmanager
def input_errors_failing():
    try:
        yield
    except InputError as error:
        raise pytest.fail.Exception(str(error), pytrace=False) from None


def fail_with(finding, path):
    command = shlex.join(["dsd", "replay", str(path)])
    pytest.fail(f"{finding.to_text()}\n\nreplay it with: {command}", pytrace=False)


def require_mended(finding, path, target):
    with input_errors_failing():
        if again := judge_again(Replay(target, finding, str(path))).finding:
            fail_with(again, path)


def saved_files():
    return finding_files([FINDINGS]) if FINDINGS.exists() else []


def pytest_generate_tests(metafunc):
    if "saved_file" in metafunc.fixturenames:
        files = saved_files() or [pytest.param(None, marks=pytest.mark.skip("none is saved"))]
        metafunc.parametrize("saved_file", files, ids=lambda path: path and path.name)


@pytest.fixture
def replay_saved():
    """`replay_saved(path)` fails while that finding does, under the rules of this run."""

    def check(path):
        with input_errors_failing():
            finding = load_finding(path)
            target = target_under_test(locate(finding.calculus))
        if finding.property in [each.name for each in target.calculus.replay_only]:
            pytest.skip("it is about a user's program, and not about the toolchain")
        require_mended(finding, path, target)

    return check


@pytest.fixture(params=range(SHARDS), ids=lambda shard: f"shard{shard}")
def for_all_cases(request):
    """`for_all_cases(property)` fails, with a shrunk finding, unless the property holds."""

    def check(theorem, *, examples=25, calculus=LOCATION):
        target = target_under_test(calculus, theorem.name)
        # One test, run alone, must also meet again what it once found.
        ours = [(target.calculus.name, name) for name in (theorem.name, NO_CRASH)]
        for path in saved_files():
            # A file that cannot be read fails its own test, in test_saved_findings.py.
            with suppress(InputError):
                if ((finding := load_finding(path)).calculus, finding.property) in ours:
                    require_mended(finding, path, target)
        search = target.search()
        found = search_with_hypothesis(
            search,
            # Two cores set the pace; more workers explore more in the same time.
            ceil(examples * PROFILES[profile_of(request.config)] * max(1, 2 // SHARDS)),
            random_seed=None if SEED is None else SEED * 1000 + request.param,
            seeded_per_example=SEEDED_PER_EXAMPLE,
        )
        if found is not None:
            finding = make_finding(target, found)
            fail_with(finding, finding.save_in(FINDINGS))
        if why := search.statistics.why_worthless():
            pytest.fail(f"no verdict on {theorem.name}: {why}", pytrace=False)

    return check

import sys

import pytest

from dsd_engine.hypothesis_driver import search_with_hypothesis
from dsd_engine.target import Target
from dsd_harness.calculi import locations


@pytest.mark.filterwarnings("error:The recursion limit")
def test_deep_programs_raise_no_warning_and_keep_their_stack():
    search, before = Target(locations()["stackasm"]).search(), sys.getrecursionlimit()
    sys.setrecursionlimit(1000)
    try:
        assert search_with_hypothesis(search, 10, random_seed=1, seeded_per_example=40) is None
        assert sys.getrecursionlimit() > 2000
    finally:
        sys.setrecursionlimit(before)

"""Each saved finding is a regression test, whichever run or shard first met it."""

from pathlib import Path

import pytest

from dsd_harness.calculi import locate_stored
from dsd_harness.subjects import Subject
from dsd_harness.suites.shelf import Shelf, read
from dsd_harness.suites.suite import Suite, failing_on_bad_input

SAVED = Shelf.from_environment(Path.cwd()).files()
NONE = pytest.param(None, marks=pytest.mark.skip("none is saved"))


@pytest.mark.parametrize("path", SAVED or [NONE], ids=lambda path: path and path.name)
def test_it_is_mended(path, pytestconfig):
    with failing_on_bad_input():
        if (finding := read(path)).given_as is not None:
            pytest.skip("its calculus is not installed")
        location = locate_stored(finding.calculus, None, str(path))
    Suite.of(pytestconfig).replay(Subject(location, location, None), path)

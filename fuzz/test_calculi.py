"""Every property of every other calculus, whether built in or installed as a plug-in."""

import pytest

from dsd_engine.target import Target
from dsd_harness.calculi import DEFAULT_CALCULUS, locations

THEOREMS = [
    pytest.param(name, theorem, id=f"{name}-{theorem.name}")
    for name, location in locations().items()
    if name != DEFAULT_CALCULUS
    for theorem in Target(location).calculus.properties.values()
]


@pytest.mark.parametrize(("name", "theorem"), THEOREMS)
def test_the_property_holds(for_all_cases, name, theorem):
    examples = 2 if name == "dsd-solver" else 20 if theorem.compares_runs else 8
    for_all_cases(theorem, examples=examples, calculus=name)

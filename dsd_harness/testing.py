"""A calculus's tests, for its author's own pytest suite: `test_mine = calculus_tests(MINE)`."""

from collections.abc import Callable, Iterable
from pathlib import Path

import pytest

from dsd_engine.calculus import DEFAULT_RULES
from dsd_engine.target import Target, valid_size
from dsd_harness.subjects import CalculusOption, subject_of
from dsd_harness.suites.environment import shard_count
from dsd_harness.suites.shelf import Shelf
from dsd_harness.suites.suite import DEFAULT_PROGRAMS, Suite, failing_on_bad_input

__all__ = ["calculus_tests"]


def calculus_tests(
    calculus: CalculusOption,
    *,
    rules: str = DEFAULT_RULES,
    mutant: str | None = None,
    properties: str | Iterable[str] = (),
    programs: int = DEFAULT_PROGRAMS,
    size: float = 1.0,
) -> Callable[..., None]:
    """A test function, with a case for each saved finding, and for each property and shard.

    `calculus` is an instance, or what `--calculus` takes. Each property gets about `programs`
    programs, which DSD_PROFILE scales; beyond two xdist workers, each adds half as many again.
    """
    if programs < 1:
        raise ValueError(f"programs must be above 0, not {programs}")
    chosen = (properties,) if isinstance(properties, str) else tuple(properties)
    with failing_on_bad_input():
        subject = subject_of(calculus)
        tested = Target(subject.location, rules, mutant, chosen, valid_size(size)).validated()
        saved = list(Shelf.from_environment(Path.cwd()).findings())
    own, names = (
        tested.calculus.name,
        chosen or tuple(tested.calculus.properties_under(tested.rules)),
    )
    left_out = tested.calculus.properties.keys() - names
    cases = [
        pytest.param(path, id=f"saved-{path.name}")
        for path, finding in saved
        # Nobody can tell whose a damaged file is, so it must not pass unseen.
        if finding is None or (finding.calculus == own and finding.property not in left_out)
    ]
    cases += [
        pytest.param((name, shard), id=f"{name}-shard{shard}")
        for name in names
        for shard in range(shard_count())
    ]

    @pytest.mark.parametrize("dsd_case", cases)
    def test(request: pytest.FixtureRequest, dsd_case: Path | tuple[str, int]) -> None:
        suite = Suite.of(request.config)
        if isinstance(dsd_case, Path):
            suite.replay(subject, dsd_case, rules=rules, mutant=mutant)
        else:
            name, shard = dsd_case
            suite.check(
                subject, shard, name, rules=rules, mutant=mutant, programs=programs, size=size
            )

    return test

"""Properties compared by time to failure, as in "Testing Noninterference, Quickly"."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from dsd_engine.trials import MutantResult, geometric_mean_seconds


@dataclass(frozen=True, slots=True)
class Column:
    """The searches with one property alone or, where `name` is None, with all of them together.

    `results` is by mutant. A run that was cut short lacks some.
    """

    name: str | None
    results: dict[str, MutantResult]

    @property
    def real(self) -> list[MutantResult]:
        return [each for each in self.results.values() if each.must_die]

    @property
    def killed(self) -> int:
        """The real mutants that every trial killed."""
        return sum(each.as_expected for each in self.real)

    @property
    def mean_seconds(self) -> float | None:
        """Geometric. A miss counts as its limit, so with one this is only a lower bound."""
        return geometric_mean_seconds(self.real) if self.real else None

    @property
    def mean_seconds_of_killed(self) -> float | None:
        killed = [each for each in self.real if each.as_expected]
        return geometric_mean_seconds(killed) if killed else None

    def to_json(self) -> dict[str, Any]:
        return {
            "property": self.name,
            "mutants": len(self.real),
            "killed": self.killed,
            "geometric_mean_seconds": self.mean_seconds,
            "geometric_mean_seconds_of_killed": self.mean_seconds_of_killed,
        }


def columns_of(results: Sequence[MutantResult]) -> list[Column]:
    """Empty unless the properties were also searched one by one."""
    names = dict.fromkeys(name for each in results for name in each.by_property)
    columns = [
        Column(name, {each.name: each.under(name) for each in results if name in each.by_property})
        for name in names
    ]
    together = Column(None, {each.name: replace(each, by_property={}) for each in results})
    return [*columns, together] if columns else []

"""What a search did. Statistics add up, in any order."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

# Below this share of conclusive cases, finding nothing says nothing.
LEAST_CONCLUSIVE_SHARE = 0.05
# With this many, a property is well tested however much was wasted on the others.
_ENOUGH_CONCLUSIVE_CASES = 100

SIZE_PREFIX = "size: "
REASONS_PREFIX = "inconclusive: "
REMARKS = "remarks"
_NOT_TOTALS = ("counts", "noninterference")


@dataclass(frozen=True, slots=True)
class WeakProperty:
    """One with too few conclusive cases. `wasted` of its `cases` have the commonest `reason`.

    Campaigns of the first release have no reasons by property.
    """

    property: str
    compares_runs: bool
    conclusive: int
    cases: int
    reason: str | None
    wasted: int

    def __str__(self) -> str:
        noun = "pairs" if self.compares_runs else "cases"
        why = "" if self.reason is None else f"; {self.wasted:,} were wasted by: {self.reason}"
        counts = f"only {self.conclusive:,} of {self.cases:,} {noun} were conclusive"
        return f"for {self.property}, {counts}{why}"


@dataclass(slots=True)
class Statistics:
    """`counts` is keyed by (group, name). `noninterference` names the properties that compare runs.

    The engine's groups are "generator", "no cases" (by generator), "wasted" (pairs, by reason),
    "holds", "violated", "inconclusive" and "remarks" (cases, by property), and "inconclusive: ..."
    for each property (cases, by reason).
    A calculus adds its features, counted on `sampled_programs` of the
    programs, and a group "size: ..." for each dimension.
    """

    programs: int = 0
    cases: int = 0
    pairs: int = 0
    conclusive_pairs: int = 0
    sampled_programs: int = 0
    counts: Counter[tuple[str, str]] = field(default_factory=Counter)
    noninterference: frozenset[str] = frozenset()

    def add(self, other: "Statistics") -> None:
        self.programs += other.programs
        self.cases += other.cases
        self.pairs += other.pairs
        self.conclusive_pairs += other.conclusive_pairs
        self.sampled_programs += other.sampled_programs
        self.counts.update(other.counts)
        self.noninterference |= other.noninterference

    def group(self, group: str) -> dict[str, int]:
        """The counts of one group, largest first."""
        found = [(name, n) for (of, name), n in self.counts.items() if of == group and n]
        return dict(sorted(found, key=lambda item: (-item[1], item[0])))

    def count_sizes(self, dimensions: Mapping[str, int], weight: int) -> None:
        """Sizes are rounded down to two digits, which keeps the names few."""
        for name, size in dimensions.items():
            digits = str(size)
            self.counts[SIZE_PREFIX + name, digits[:2].ljust(len(digits), "0")] += weight

    def _conclusive(self, name: str) -> int:
        return self.counts["holds", name] + self.counts["violated", name]

    def weak_properties(self) -> list[WeakProperty]:
        """Those of which finding nothing says nothing, the most wasteful first."""
        weak = []
        for name, undecided in self.group("inconclusive").items():
            conclusive = self._conclusive(name)
            if conclusive < LEAST_CONCLUSIVE_SHARE * (cases := conclusive + undecided):
                reason, wasted = next(iter(self.group(REASONS_PREFIX + name).items()), (None, 0))
                is_pair = name in self.noninterference
                weak.append(WeakProperty(name, is_pair, conclusive, cases, reason, wasted))
        return weak

    def _why_untested(self, names: Collection[str]) -> str | None:
        """Names the weak ones among these properties, unless another of them was well tested."""
        weak = {each.property: each for each in self.weak_properties() if each.property in names}
        if not weak:
            return None
        # A handful of cases of a rare property must not vouch for a run that was wasted.
        wasted = max(each.cases for each in weak.values())
        enough = min(_ENOUGH_CONCLUSIVE_CASES, LEAST_CONCLUSIVE_SHARE * wasted)
        if sum(self._conclusive(name) for name in names if name not in weak) >= enough:
            return None
        return "; ".join(map(str, weak.values()))

    def why_worthless(self) -> str | None:
        """Why a run without findings is still no evidence, if so.

        One well-tested property gives a verdict, but no lemma stands in for noninterference.
        """
        judged = {name for of, name in self.counts if of in ("holds", "inconclusive")}
        if why := self._why_untested(judged) or self._why_untested(self.noninterference):
            return why
        # A campaign that did not record which properties compare runs has only its pairs to go by.
        if not self.noninterference and self.conclusive_pairs < LEAST_CONCLUSIVE_SHARE * self.pairs:
            reason, count = next(iter(self.group("wasted").items()))
            return (
                f"only {self.conclusive_pairs:,} of {self.pairs:,} pairs were conclusive;"
                f" {count:,} were wasted by: {reason}"
            )
        if not judged:
            return f"none of the {self.programs:,} programs was one that a property applies to"
        if sum(self.group("no cases").values()) > (1 - LEAST_CONCLUSIVE_SHARE) * self.programs:
            return f"the generators made no case in nearly all of {self.programs:,} attempts"
        return None

    def to_json(self) -> dict[str, Any]:
        return {
            "programs": self.programs,
            "cases": self.cases,
            "pairs": self.pairs,
            "conclusive_pairs": self.conclusive_pairs,
            "sampled_programs": self.sampled_programs,
            "noninterference": sorted(self.noninterference),
            "counts": {name: self.group(name) for name in sorted({of for of, _ in self.counts})},
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Statistics":
        counts = {
            (of, name): n for of, names in data["counts"].items() for name, n in names.items()
        }
        totals = {name: int(n) for name, n in data.items() if name not in _NOT_TOTALS}
        noninterference = frozenset(map(str, data.get("noninterference", ())))
        return cls(**totals, counts=Counter(counts), noninterference=noninterference)

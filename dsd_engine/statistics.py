"""What a search did. Statistics add up, in any order."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

# Below this share of conclusive pairs, finding nothing says nothing.
LEAST_CONCLUSIVE_SHARE = 0.05

SIZE_PREFIX = "size: "


@dataclass(slots=True)
class Statistics:
    """`counts` is keyed by (group, name).

    The engine's groups are "generator", "no cases" (by generator), "wasted" (pairs, by reason),
    "holds", "violated" and "inconclusive" (cases, by property). A calculus adds its features,
    counted on `sampled_programs` of the programs, and a group "size: ..." for each dimension.
    """

    programs: int = 0
    cases: int = 0
    pairs: int = 0
    conclusive_pairs: int = 0
    sampled_programs: int = 0
    counts: Counter[tuple[str, str]] = field(default_factory=Counter)

    def add(self, other: "Statistics") -> None:
        self.programs += other.programs
        self.cases += other.cases
        self.pairs += other.pairs
        self.conclusive_pairs += other.conclusive_pairs
        self.sampled_programs += other.sampled_programs
        self.counts.update(other.counts)

    def group(self, group: str) -> dict[str, int]:
        """The counts of one group, largest first."""
        found = [(name, n) for (of, name), n in self.counts.items() if of == group and n]
        return dict(sorted(found, key=lambda item: (-item[1], item[0])))

    def count_sizes(self, dimensions: Mapping[str, int], weight: int) -> None:
        """Sizes are rounded down to two digits, which keeps the names few."""
        for name, size in dimensions.items():
            digits = str(size)
            self.counts[SIZE_PREFIX + name, digits[:2].ljust(len(digits), "0")] += weight

    def why_worthless(self) -> str | None:
        """Why a run without findings is still no evidence, if so."""
        holds, undecided = (sum(self.group(name).values()) for name in ("holds", "inconclusive"))
        if self.pairs and self.conclusive_pairs < LEAST_CONCLUSIVE_SHARE * self.pairs:
            reason, count = next(iter(self.group("wasted").items()))
            return (
                f"only {self.conclusive_pairs:,} of {self.pairs:,} pairs were conclusive;"
                f" {count:,} were wasted by: {reason}"
            )
        if not holds + undecided:
            return f"none of the {self.programs:,} programs was one that a property applies to"
        if holds < LEAST_CONCLUSIVE_SHARE * (holds + undecided):
            return f"only {holds:,} of {holds + undecided:,} judgements were conclusive"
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
            "counts": {name: self.group(name) for name in sorted({of for of, _ in self.counts})},
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Statistics":
        counts = {
            (of, name): n for of, names in data["counts"].items() for name, n in names.items()
        }
        totals = {name: int(total) for name, total in data.items() if name != "counts"}
        return cls(**totals, counts=Counter(counts))

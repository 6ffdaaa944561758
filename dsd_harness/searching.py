"""Searches a calculus in this process, as `dsd fuzz` does in its workers."""

import secrets
import sys
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import inf
from pathlib import Path
from typing import Any, Literal

from dsd_engine import finding as stored
from dsd_engine.calculus import DEFAULT_RULES
from dsd_engine.campaign.ledger import Ledger
from dsd_engine.campaign.record import Configuration, Group, Record
from dsd_engine.campaign.tasks import Batch, Journal, perform
from dsd_engine.target import Target, valid_size
from dsd_engine.verdict import Breach
from dsd_harness.calculi import DEFAULT_CALCULUS
from dsd_harness.subjects import CalculusOption, subject_of

_DEFAULT_SECONDS = 10.0


@dataclass(frozen=True, slots=True)
class Finding:
    """A shrunk counterexample. `str()` is what `dsd replay` prints."""

    property: str
    """The name of the property that it breaks."""
    evidence: str
    """What the judge said."""
    breach: Breach | None
    """What it shows, such as "leak". None for a crash."""
    blame: str | None
    """The rule or stage at fault, if the calculus says."""
    count: int
    """How many violations were taken to be this bug."""
    case: Any = field(repr=False)
    """As the calculus decodes it. None if a generator crashed before there was one."""
    _finding: stored.Finding = field(repr=False)

    def save(self, folder: str | Path = stored.DEFAULT_FOLDER) -> Path:
        """Write a file for `dsd replay`, and return its path. Raises OSError."""
        return self._finding.save_in(Path(folder))

    def __str__(self) -> str:
        return self._finding.to_text()


@dataclass(frozen=True, slots=True)
class SearchResult:
    """True only if the verdict is "clean". `str()` gives the findings and a line of totals."""

    verdict: Literal["clean", "findings", "no verdict"]
    """With "no verdict" nothing was found, and too little was conclusive for that to count."""
    why_no_verdict: str | None
    """The reason for that verdict, and None with the others."""
    weak_properties: Mapping[str, str]
    """Why, for each property with too few conclusive cases. The others may still be clean."""
    findings: tuple[Finding, ...]
    """One for each bug, the gravest first."""
    seed: int
    """With it and `programs`, the search can be repeated."""
    seconds: float
    """How long it took, with shrinking."""
    programs: int
    """How many were generated."""
    cases: int
    """How many cases of those programs were judged."""
    pairs: int
    """The cases in which two runs were compared."""
    conclusive_pairs: int
    """The pairs in which both runs came to something that could be compared."""
    counts: Mapping[str, Mapping[str, int]] = field(repr=False)
    """Every statistic, by group and name, as in `dsd fuzz --json`."""

    def __bool__(self) -> bool:
        return self.verdict == "clean"

    def __str__(self) -> str:
        verdict = f"no verdict: {self.why_no_verdict}" if self.why_no_verdict else self.verdict
        if self and self.weak_properties:
            verdict += f", but no verdict on {', '.join(self.weak_properties)}"
        totals = f"programs: {self.programs:,}, cases: {self.cases:,}, seed: {self.seed}"
        return "\n\n".join([*map(str, self.findings), f"{verdict} ({totals})"])


def search(
    calculus: CalculusOption = DEFAULT_CALCULUS,
    *,
    rules: str = DEFAULT_RULES,
    mutant: str | None = None,
    properties: str | Iterable[str] = (),
    seed: int | None = None,
    programs: int | None = None,
    seconds: float | None = None,
    size: float = 1.0,
    keep_going: bool = False,
) -> SearchResult:
    """Search until the first finding, or with `keep_going` until the budget is spent.

    `calculus` is an instance, or what `--calculus` takes. The budget is whichever of `programs`
    and `seconds` ends first; with neither, 10 s. Nothing is written, and nothing stops a toolchain
    that hangs. Raises InputError for a calculus that does not load, or a name that it lacks.
    """
    for option, budget in (("programs", programs), ("seconds", seconds)):
        if budget is not None and not budget > 0:
            raise ValueError(f"{option} must be above 0, not {budget}")
    if programs is None and seconds is None:
        seconds = _DEFAULT_SECONDS
    seed = secrets.randbelow(2**48) if seed is None else seed
    subject = subject_of(calculus)
    names = (properties,) if isinstance(properties, str) else tuple(properties)
    target = Target(subject.location, rules, mutant, names, valid_size(size)).validated()
    asked = Configuration(
        target.calculus.name, target.rules, mutant, names, "fast", seed, seconds, programs, size
    )
    record = Record(asked, "", {}, {}, {}, given_as=subject.given_as)
    _spend_budget(record, target, keep_going)
    groups = sorted(record.groups.values(), key=lambda each: each.finding.rank)
    totals = record.statistics
    return SearchResult(
        record.verdict,
        None if groups else record.why_no_verdict(),
        {each.property: str(each) for each in totals.weak_properties()},
        tuple(_finding_of(each, target) for each in groups),
        seed,
        record.seconds,
        totals.programs,
        totals.cases,
        totals.pairs,
        totals.conclusive_pairs,
        totals.to_json()["counts"],
    )


def _spend_budget(record: Record, target: Target, keep_going: bool) -> None:
    asked, ledger, began = record.configuration, Ledger(record), time.monotonic()
    stop, seconds = asked.programs or sys.maxsize, asked.seconds or inf
    while (start := ledger.first_undone) < stop and record.seconds < seconds:
        left = seconds - record.seconds
        batch = Batch(target, asked.driver, asked.seed, start, stop, left, ledger.met())
        result = perform(batch, Journal(lambda *_: None, detailed=False))
        if result.error is not None:
            raise result.error
        ledger.count(start, result)
        record.seconds = time.monotonic() - began
        if record.groups and not keep_going:
            break


def _finding_of(group: Group, target: Target) -> Finding:
    found = group.finding
    case = None if found.case is None else target.calculus.decode(found.case)
    blame = found.blame.rule if found.blame else None
    return Finding(found.property, found.evidence, found.breach, blame, group.count, case, found)

"""A campaign as data: what it was asked to do, and what it has done."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from dsd_engine.code import Code
from dsd_engine.finding import Finding
from dsd_engine.statistics import Statistics

Driver = Literal["fast", "hypothesis"]


@dataclass(frozen=True, slots=True)
class Configuration:
    """The campaign ends at whichever of `seconds` and `programs` comes first."""

    calculus: str
    rules: str
    mutant: str | None
    properties: tuple[str, ...]
    driver: Driver
    seed: int
    seconds: float | None
    programs: int | None
    size: float = 1.0


@dataclass(slots=True)
class Group:
    """The smallest of `count` findings that are taken to be one bug.

    `first_seen` is in seconds of the campaign. An `inherited` one came from an earlier campaign.
    """

    finding: Finding
    count: int
    first_seen: float
    inherited: bool = False

    @property
    def path(self) -> str:
        """Within the campaign's folder."""
        return f"findings/{self.finding.file_name()}"


class Progress(NamedTuple):
    """Totals at one moment. `findings` counts groups."""

    seconds: float
    programs: int
    pairs: int
    conclusive_pairs: int
    findings: int


@dataclass(frozen=True, slots=True)
class Era:
    """What a campaign did with earlier code. It counts toward no verdict.

    `code` is a digest, or None where none was recorded. `change` says why the era ended.
    """

    code: str | None
    change: str
    ended: str
    seconds: float
    cpu_seconds: float
    statistics: Statistics
    groups: dict[str, Group]
    progress: list[Progress]
    incidents: list[str]


@dataclass(slots=True)
class Record:
    """`started` is ISO 8601 in UTC. `seconds` is time spent on `code`, over all resumptions.

    `features` lists, by group, what a good run exercises; `statements` says what each property
    claims. `incidents` are workers that died or hung for no reason that could be repeated.
    """

    configuration: Configuration
    started: str
    versions: dict[str, str]
    features: dict[str, list[str]]
    statements: dict[str, str]
    statistics: Statistics = field(default_factory=Statistics)
    groups: dict[str, Group] = field(default_factory=dict)
    progress: list[Progress] = field(default_factory=list)
    incidents: list[str] = field(default_factory=list)
    seconds: float = 0.0
    cpu_seconds: float = 0.0
    finished: bool = False
    done: list[tuple[int, int]] = field(default_factory=list)
    """The numbers of the programs that have been counted, as sorted, half-open ranges."""
    to_replay: list[str] = field(default_factory=list)
    """Earlier findings that are still to be tried. A relative path starts at the campaign."""
    replayed: list[str] = field(default_factory=list)
    code: Code | None = None
    history: list[Era] = field(default_factory=list)
    abandoned: str | None = None
    """Why the last attempt ended before its budget did, if nobody stopped it."""
    given_as: str | None = None
    """The `--calculus` of one that is not installed. It is for hints, and is never loaded."""
    commands: dict[str, str] = field(default_factory=dict)
    """The outside tools, by option. They too are for the reader, and are never run."""
    remarks: dict[str, Finding] = field(default_factory=dict)
    """A shrunk example of each property that only remarks. The statistics count them."""

    def why_no_verdict(self) -> str | None:
        """Why finding nothing would say nothing, if so."""
        # One outside tool that was well tested cannot vouch for another.
        weak = "; ".join(map(str, self.statistics.weak_properties() if self.commands else ()))
        return self.abandoned or self.statistics.why_worthless() or weak or None

    @property
    def verdict(self) -> Literal["findings", "no verdict", "clean"]:
        if self.groups:
            return "findings"
        return "no verdict" if self.why_no_verdict() else "clean"

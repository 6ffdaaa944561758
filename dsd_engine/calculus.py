"""What a language gives the engine. A toolchain and a case are whatever the language likes."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import Any, Generic, TypeVar

from dsd_engine.blame import Blame
from dsd_engine.choices import Choices
from dsd_engine.exhibit import Exhibit
from dsd_engine.files import FileSupport
from dsd_engine.verdict import Breach, Verdict

Tools = TypeVar("Tools")
Case = TypeVar("Case")

DEFAULT_RULES = "sound"


@dataclass(frozen=True)
class Property(Generic[Tools, Case]):
    """A theorem, and the `judge` that tries it on one case.

    `name` is the value of `--property`, and `statement` says the theorem in a sentence.
    `compares_runs` marks noninterference: the cases that it judges are counted as pairs.
    `cases_per_program` spares a judge the later cases of each program, which tell it little.
    `breach` is what a violation shows: by default a leak if it compares runs, or else a lemma.
    If it `is_remark`, a violation is no finding: it is counted, and one is shrunk as an example.
    """

    name: str
    statement: str
    judge: Callable[[Tools, Case], Verdict]
    compares_runs: bool = False
    cases_per_program: int | None = None
    breach: Breach | None = None
    is_remark: bool = False

    def breach_of(self, verdict: Verdict) -> Breach:
        return verdict.breach or self.breach or ("leak" if self.compares_runs else "broken lemma")


@dataclass(frozen=True)
class Generator(Generic[Tools, Case]):
    """`generate` makes one program a call, and yields cases of it, as they are needed.

    `properties` judge each case, and reports count its programs under its `name`.
    `weight` is its share of the programs. A `later_weight` takes over as a run matures.
    A dear generator has no weight, and a `long_run_share` from some minutes into a run.
    """

    name: str
    generate: Callable[[Choices, Tools], Iterable[Case]]
    properties: Sequence[Property[Tools, Case]]
    weight: int = 1
    later_weight: int | None = None
    long_run_share: float = 0.0


@dataclass(frozen=True)
class Mutant(Generic[Tools]):
    """A toolchain with a bug, which `build` makes and `description` explains.

    `name` is the value of `--mutant`. `equivalent` is the argument that it breaks no property.
    `rules` names the rules that it is a faulty version of.
    """

    name: str
    description: str
    build: Callable[[], Tools]
    equivalent: str | None = None
    rules: str = DEFAULT_RULES


@dataclass(frozen=True)
class Behaviour:
    """What a toolchain does with one case: its `verdicts`, where True accepts, and its `results`.

    Two toolchains are compared name by name. A name that only one of them gives is passed over.
    """

    verdicts: Mapping[str, bool]
    results: Mapping[str, str] = field(default_factory=dict)


class Calculus(ABC, Generic[Tools, Case]):
    """A language under test. Make one instance. `DataCalculus` and `Machine` have more defaults."""

    name: str
    """What findings and reports call it."""
    rules: Mapping[str, Callable[[], Tools]]
    """How to build the toolchain for each `--rules` name. "sound" is the default."""
    generators: Sequence[Generator[Tools, Case]]
    """Where programs come from, and which properties judge them."""
    shrink_steps: Sequence[Callable[[Tools, Case], Iterable[Case]]] = ()
    """Each proposes variants of a case. Those that are valid, smaller and still fail are kept."""
    replay_only: Sequence[Property[Tools, Case]] = ()
    """Properties that findings may name, and that no generator searches for."""
    files: FileSupport[Tools] | None = None
    """If set, `dsd check`, `run` and `compile` take this language's files."""
    witnesses: Path | None = None
    """A folder with a finding `NAME.json` for each mutant that is not equivalent."""
    files_under_test: Sequence[Path] = ()
    """Files and folders, besides the Python that it imports, on which its verdicts depend."""
    commands: Mapping[str, str] = MappingProxyType({})
    """The outside tools that a user gave, by option. Findings record them, and never run them."""

    @property
    def shrinks_choices(self) -> bool:
        """Whether a failing program is first made again from fewer and simpler choices."""
        return not self.shrink_steps

    @property
    def properties(self) -> dict[str, Property[Tools, Case]]:
        """Those of all the generators, by name."""
        return {each.name: each for source in self.generators for each in source.properties}

    def generators_for(self, toolchain: Tools) -> Sequence[Generator[Tools, Case]]:
        """Some of `generators`, or the same with other weights, where the rules differ much."""
        return self.generators

    def properties_under(self, rules: str) -> dict[str, Property[Tools, Case]]:
        """Those that say something of these rules."""
        return self.properties

    def property_named(self, name: str) -> Property[Tools, Case] | None:
        return self.properties.get(name) or {each.name: each for each in self.replay_only}.get(name)

    def mutants(self) -> Sequence[Mutant[Tools]]:
        return ()

    @abstractmethod
    def encode(self, case: Case) -> dict[str, Any]:
        """A case as JSON data, complete enough to replay when the generators have changed."""

    @abstractmethod
    def decode(self, data: dict[str, Any]) -> Case:
        """The inverse of `encode`. Any exception counts as a damaged file."""

    @abstractmethod
    def exhibit(self, toolchain: Tools, case: Case, property_name: str) -> Exhibit:
        """A failing case, for people."""

    def blame(self, toolchain: Tools, case: Case, property_name: str) -> Blame | None:
        """The rule or stage at fault in a failing case. Findings are grouped by it."""
        return None

    def why_skipped(self, toolchain: Tools, case: Case) -> str | None:
        """Why the theorems claim nothing of a case, such as the premise that rejects it."""
        return None

    def why_invalid(self, case: Case) -> str | None:
        """Why a case is outside the properties' hypotheses, as when its states differ visibly."""
        return None

    def size(self, case: Case) -> tuple[int, ...]:
        """The one sort key for "simpler". The first number counts statements or instructions."""
        return (len(json.dumps(self.encode(case))),)

    def canonical(self, case: Case) -> Case:
        """The same case with standard names."""
        return case

    def shape(self, case: Case) -> str:
        """Without a blame, shrunk cases of one shape that break one property are one bug."""
        return ""

    def features(self, toolchain: Tools, case: Case) -> Iterable[tuple[str, str]]:
        """(group, name) pairs to count for reports, asked of a sample of the programs."""
        return ()

    def dimensions(self, case: Case) -> Mapping[str, int]:
        """How large a case is in each way, so that a report shows the sizes that a run reached."""
        return {}

    def behaviour(self, toolchain: Tools, case: Case) -> Behaviour:
        """What tells an edited toolchain from the original. By default, which properties apply."""
        statuses: dict[str, str] = {}
        for name, each in self.properties.items():
            try:
                statuses[name] = each.judge(toolchain, case).status
            except Exception as error:
                # A property may have been written for the cases of another generator.
                statuses[name] = f"raises {type(error).__name__}"
        applying = {name: status for name, status in statuses.items() if status != "skipped"}
        return Behaviour({name: name in applying for name in statuses}, applying)

    def related_cases(self, toolchain: Tools, case: Case) -> Iterable[Case]:
        """A bounded number of cases in which one that only broke a lemma may show a leak."""
        return ()

    def all_features(self) -> Mapping[str, Sequence[str]]:
        """By group, the features that a good run reaches, so that reports can list those missed."""
        return {}

    def features_under(self, rules: str) -> Mapping[str, Sequence[str]]:
        """`all_features`, where these rules have others."""
        return self.all_features()

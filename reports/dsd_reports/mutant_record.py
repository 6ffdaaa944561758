"""What `dsd mutants --out` stores."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

from dsd_base.diagnostics import InputError
from dsd_base.text import read_json, require_format
from dsd_engine.by_property import columns_of
from dsd_engine.calculus import DEFAULT_RULES
from dsd_engine.trials import MutantResult, Trial
from dsd_engine.verdict import Breach
from dsd_reports.files import drafted, make_folder, writing

FORMAT = "dsd-mutants"
# Version 1 has no choice of properties, and no comparison of them.
VERSION = 2
FILE_NAME = "mutants.json"

# Beyond any real measurement, and well within what charts and 64-bit columns hold.
_LARGEST_AMOUNT = 10**15


@dataclass(frozen=True, slots=True)
class MutantRecord:
    """`started` is ISO 8601 in UTC. A run that was cut short is not `complete`.

    `properties` are those that it searched with. Without any, it searched with all.
    """

    calculus: str
    started: str
    seconds_per_trial: float
    versions: dict[str, str]
    results: tuple[MutantResult, ...]
    complete: bool = True
    properties: tuple[str, ...] = ()

    @property
    def real(self) -> list[MutantResult]:
        return [each for each in self.results if each.must_die]

    @property
    def unexpected(self) -> list[MutantResult]:
        return [each for each in self.results if not each.as_expected]

    def to_json(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "version": VERSION,
            "calculus": self.calculus,
            "started": self.started,
            "seconds_per_trial": self.seconds_per_trial,
            "versions": self.versions,
            "complete": self.complete,
            "properties": list(self.properties),
            "mutants": [each.to_json() for each in self.results],
            "comparison": [each.to_json() for each in columns_of(self.results)],
        }


def holds_mutants(folder: Path) -> bool:
    return os.path.lexists(folder / FILE_NAME)


def prepare_for_mutants(folder: Path) -> None:
    """Raises now the InputError that saving would raise after a long run."""
    _require_vacant(folder)
    with writing(folder, "the results"):
        make_folder(folder)
        with drafted(folder / FILE_NAME, FORMAT):
            pass


def save_mutants(record: MutantRecord, folder: Path) -> None:
    path, text = folder / FILE_NAME, json.dumps(record.to_json(), indent=1) + "\n"
    with writing(path, "the results"), drafted(path, text) as draft:
        try:
            # Unlike a rename, a link fails if another run got there first.
            os.link(draft, path)
        except OSError:
            # Not every file system has links.
            _require_vacant(folder)
            draft.replace(path)


def _require_vacant(folder: Path) -> None:
    if holds_mutants(folder):
        message = "the folder already holds a run of the mutants"
        raise InputError.about(str(folder / FILE_NAME), message, "give --out another folder")


def read_mutants(folder: Path) -> MutantRecord:
    """Raises InputError."""
    name = str(folder / FILE_NAME)
    if not holds_mutants(folder):
        message = f"this is no run of the mutants: it has no {FILE_NAME}"
        raise InputError.about(str(folder), message, "`dsd mutants --out DIR` makes one")
    try:
        return _record(read_json(name, any_strings=True), name)
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
        what = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise InputError.about(name, f"the file is damaged: {what}") from None


def _record(data: Any, name: str) -> MutantRecord:
    require_format(data, name, "run of the mutants", FORMAT, VERSION)
    return MutantRecord(
        str(data["calculus"]),
        str(data["started"]),
        _amount(data, "seconds_per_trial", largest=1e300),
        {key: str(value) for key, value in data["versions"].items()},
        tuple(map(_result, data["mutants"])),
        # The first release stored only complete runs, and has no such key.
        data.get("complete", True) is True,
        _names(data.get("properties", [])),
    )


def _names(properties: Any) -> tuple[str, ...]:
    if not isinstance(properties, list):
        raise ValueError(f"'properties' cannot be {properties!r}")
    return tuple(map(str, properties))


def _trials(data: dict[str, Any], mutant: str) -> tuple[Trial, ...]:
    trials = tuple(
        Trial(
            _whole(run["seed"]),
            _amount(run, "seconds"),
            int(_amount(run, "programs")),
            int(_amount(run, "cases")),
            _optional_text(run["killed_by"]),
        )
        for run in data["runs"]
    )
    if not trials:
        raise ValueError(f"mutant {mutant} has no runs")
    return trials


def _result(data: dict[str, Any]) -> MutantResult:
    trials = _trials(data, name := str(data["name"]))
    alone = {key: _trials(each, name) for key, each in data.get("by_property", {}).items()}
    equivalent = _optional_text(data["equivalent"])
    # Runs of the first release have no such key.
    if (witness := data.get("witness")) not in (None, *get_args(Breach)):
        raise ValueError(f"'witness' cannot be {witness!r}")
    rules = str(data.get("rules", DEFAULT_RULES))
    return MutantResult(name, str(data["description"]), equivalent, trials, witness, alone, rules)


def _whole(seed: Any) -> int:
    if not isinstance(seed, int):
        raise ValueError(f"'seed' cannot be {seed!r}")
    return seed


def _amount(data: dict[str, Any], key: str, largest: float = _LARGEST_AMOUNT) -> float:
    if not isinstance(data[key], int | float) or not 0 <= data[key] <= largest:
        raise ValueError(f"'{key}' cannot be {data[key]!r}")
    return float(data[key])


def _optional_text(value: Any) -> str | None:
    return None if value is None else str(value)

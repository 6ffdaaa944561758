"""The record that a new campaign starts from."""

import platform
from collections.abc import Iterable
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.record import Configuration, Record
from dsd_engine.campaign.store import is_campaign, read_record
from dsd_engine.target import Target


def new_record(configuration: Configuration, target: Target) -> Record:
    calculus, wanted = target.calculus, target.properties
    return Record(
        configuration,
        datetime.now(UTC).isoformat(timespec="seconds"),
        current_versions(),
        {group: list(names) for group, names in calculus.all_features().items()},
        {n: p.statement for n, p in calculus.properties.items() if n in wanted or not wanted},
    )


def current_versions() -> dict[str, str]:
    system = f"{platform.system()} {platform.machine()}"
    versions = {"python": platform.python_version(), "platform": system}
    for package in ("dsd-harness", "hypothesis", "lark"):
        try:
            versions[package] = version(package)
        except PackageNotFoundError:
            versions[package] = "not installed"
    return versions


def findings_beside(folder: Path, configuration: Configuration) -> list[str]:
    """The latest finding of each group, from neighbouring campaigns that tested the same thing."""

    def subject(of: Configuration) -> tuple[object, ...]:
        return of.calculus, of.rules, of.mutant, of.properties

    folder, earlier = folder.resolve(), []
    for neighbour in _neighbours(folder):
        try:
            record = read_record(neighbour)
        except InputError:
            # Someone else's damaged folder is no reason to lose tonight's run.
            continue
        if subject(record.configuration) == subject(configuration):
            earlier += [(record.started, n, neighbour / g.path) for n, g in record.groups.items()]
    return list({group: str(path) for _, group, path in sorted(earlier)}.values())


def _neighbours(folder: Path) -> list[Path]:
    try:
        return [each for each in folder.parent.iterdir() if each != folder and is_campaign(each)]
    except OSError:
        return []


def findings_in(paths: Iterable[Path]) -> list[str]:
    """Finding files, campaigns, and folders of finding files."""
    found: list[Path] = []
    for path in paths:
        if is_campaign(path):
            found += sorted(path.glob("findings/*.json"))
        elif path.is_dir():
            found += sorted(path.glob("*.json"))
        elif path.exists():
            found.append(path)
        else:
            raise InputError.about(str(path), "there is no such finding or folder to replay")
    return list(dict.fromkeys(str(path.resolve()) for path in found))

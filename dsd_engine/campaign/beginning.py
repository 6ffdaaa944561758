"""The record that a campaign starts from: a new one, or one whose code has changed."""

import platform
from collections.abc import Iterable
from datetime import UTC, datetime
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.record import Configuration, Era, Record
from dsd_engine.campaign.saved import finding_files
from dsd_engine.campaign.store import is_campaign, read_record
from dsd_engine.code import code_under_test
from dsd_engine.finding import case_of, load_finding
from dsd_engine.target import Target


def new_record(configuration: Configuration, target: Target) -> Record:
    calculus, wanted = target.calculus, target.properties
    known = calculus.properties if wanted else calculus.properties_under(target.rules)
    claims = {name: each for name, each in known.items() if not each.is_remark}
    return Record(
        configuration,
        now(),
        current_versions(),
        {group: list(names) for group, names in calculus.features_under(target.rules).items()},
        {n: p.statement for n, p in claims.items() if n in wanted or not wanted},
        code=code_under_test(target.location),
        commands=dict(calculus.commands),
    )


def change_of_code(record: Record, target: Target) -> str | None:
    """Why the record's counts are not about the code that is loaded now, if so."""
    if record.code is None:
        return "the campaign did not record which code it tested"
    code = code_under_test(target.location)
    # A calculus of the same name may now come from another package altogether.
    unshared = record.code.packages.keys() ^ code.packages.keys()
    files = record.code.differences(code) or ", ".join(sorted(unshared))
    return f"the code under test has changed ({files})" if files else None


def started_over(old: Record, target: Target, change: str, folder: Path) -> Record:
    """The counts so far become history, and every finding in the folder is to be judged again."""
    record = new_record(old.configuration, target)
    era = Era(
        old.code.digest if old.code else None, change, record.started, old.seconds, old.cpu_seconds,
        old.statistics, old.groups, old.progress, old.incidents,
    )  # fmt: skip
    record.started, record.history = old.started, [*old.history, era]
    record.given_as = old.given_as
    own = [path.relative_to(folder).as_posix() for path in finding_files([folder])]
    record.to_replay = list(dict.fromkeys([*own, *old.replayed, *old.to_replay]))
    return record


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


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


def findings_to_replay(paths: Iterable[Path], target: Target) -> list[str]:
    """Raises InputError for any that cannot be judged. A folder may hold other calculi's too."""
    files = finding_files(named := list(paths))
    for file in files:
        finding = load_finding(file)
        if file in named or finding.calculus == target.calculus.name:
            for each in (finding, *finding.variants):
                case_of(each, target, str(file))
    return list(dict.fromkeys(str(file.resolve()) for file in files))

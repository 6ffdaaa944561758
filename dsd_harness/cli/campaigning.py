"""`dsd fuzz`: starts or resumes the search, and stops it in good order."""

import secrets
import signal
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from dsd_base.diagnostics import InputError, printable
from dsd_engine.calculus import DEFAULT_RULES
from dsd_engine.campaign import beginning
from dsd_engine.campaign.conductor import Conductor
from dsd_engine.campaign.pools import ClusterPool, LocalPool, Pool
from dsd_engine.campaign.record import Configuration, Group, Record
from dsd_engine.campaign.store import Store
from dsd_engine.campaign.supervision import HANG_SECONDS
from dsd_engine.finding import DEFAULT_FOLDER
from dsd_engine.target import Target
from dsd_harness.calculi import DEFAULT_CALCULUS, locate
from dsd_harness.cli import summary
from dsd_harness.cli.options import available_cores
from dsd_harness.cli.output import print_diagnostic
from dsd_harness.cli.progress import progress_bar

_DEFAULT_SECONDS = 60.0
_BUDGET = ("seconds", "programs")


@dataclass(frozen=True, slots=True)
class Request:
    """`given` holds the fields of the Configuration that the user set."""

    given: dict[str, Any]
    out: Path | None
    resume: bool
    replays: list[Path]
    workers: int | None
    scheduler: str | None
    patience: float | None
    as_json: bool


def carry_out(request: Request) -> int:
    """Returns the exit status."""
    if request.resume and request.out is None:
        raise InputError.about("--resume", "name the campaign to resume with --out DIR")
    if request.scheduler and request.workers:
        raise InputError.about(
            "--workers", "with --scheduler, the cluster decides how many there are"
        )
    with ExitStack() as stack:
        store = None if request.out is None else stack.enter_context(closing(Store(request.out)))
        record = _resumed(request, store) if store and request.resume else _new(request)
        target = _target(record.configuration)
        patience = request.patience or HANG_SECONDS * max(1, record.configuration.size)
        with closing(_pool(request, patience)) as pool:
            if store and not request.resume:
                store.create(record)
            conductor = Conductor(record, target, pool, store, keeps_going=store is not None)
            conductor.patience = patience
            with _stopping_on_signals(conductor) as received:
                _conduct(conductor, request.out)
        paths = _finding_paths(record, request)
        status = summary.conclude(record, paths, request.out, received, as_json=request.as_json)
        if request.out is not None:
            from dsd_reports.write import write_report

            print_diagnostic(f"report: {write_report([request.out], request.out)}")
    return status


def _target(configuration: Configuration) -> Target:
    rest = (configuration.rules, configuration.mutant, configuration.properties, configuration.size)
    return Target(locate(configuration.calculus), *rest).validated()


def _new(request: Request) -> Record:
    seconds = None if "programs" in request.given else _DEFAULT_SECONDS
    defaults = Configuration(
        DEFAULT_CALCULUS, DEFAULT_RULES, None, (), "fast", secrets.randbelow(2**48), seconds, None
    )
    configuration = replace(defaults, **request.given)
    record = beginning.new_record(configuration, _target(configuration))
    record.to_replay = beginning.findings_in(request.replays)
    if request.out is not None and "seed" not in request.given:
        beside = beginning.findings_beside(request.out, configuration)
        record.to_replay = list(dict.fromkeys(record.to_replay + beside))
    return record


def _resumed(request: Request, store: Store) -> Record:
    record = store.reopen()
    for name, value in request.given.items():
        if name not in _BUDGET and value != (stored := getattr(record.configuration, name)):
            message = f"the campaign has {name} {stored!r}, and cannot go on with {value!r}"
            raise InputError.about(str(store.folder), message, "leave the option out")
    record.configuration = replace(record.configuration, **request.given)
    if not record.statistics.group("earlier findings"):
        record.to_replay = list(
            dict.fromkeys(record.to_replay + beginning.findings_in(request.replays))
        )
    for name, now in beginning.current_versions().items():
        if now not in (before := record.versions.get(name, now)).split(", then "):
            record.versions[name] = f"{before}, then {now}"
    return record


def _pool(request: Request, patience: float) -> Pool:
    if request.scheduler:
        return ClusterPool(request.scheduler, patience)
    return LocalPool(request.workers or available_cores(), patience)


@contextmanager
def _stopping_on_signals(conductor: Conductor) -> Iterator[list[int]]:
    received: list[int] = []

    def stop(number: int, _frame: object) -> None:
        received.append(number)
        conductor.stopping = True

    previous = {number: signal.signal(number, stop) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield received
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _conduct(conductor: Conductor, out: Path | None) -> None:
    record = conductor.record
    seconds, programs = record.configuration.seconds, record.configuration.programs

    def announce(group: Group) -> None:
        if out is not None:
            print_diagnostic(printable(f"finding: {group.finding.property} in {out / group.path}"))

    if conductor.pool.capacity() == 1:
        print_diagnostic("the cluster has no workers yet; waiting for some")
    with progress_bar() as show:

        def progress() -> None:
            tried = record.statistics.programs
            share = max(
                record.seconds / seconds if seconds else 0, tried / programs if programs else 0
            )
            show(share, f"{tried:,} programs, {len(record.groups)} findings")

        conductor.on_group, conductor.on_progress = announce, progress
        conductor.run()


def _finding_paths(record: Record, request: Request) -> dict[str, Path]:
    """A campaign has saved its findings. Any other run saves them now."""
    if request.out is not None:
        return {name: request.out / group.path for name, group in record.groups.items()}
    try:
        return {
            name: group.finding.save_in(DEFAULT_FOLDER) for name, group in record.groups.items()
        }
    except OSError as error:
        for group in record.groups.values():
            print_diagnostic(group.finding.to_text())
        message = f"cannot save the finding: {error.strerror}"
        hint = f"find it again, elsewhere, with --seed {record.configuration.seed}"
        raise InputError.about(str(DEFAULT_FOLDER), message, hint) from None

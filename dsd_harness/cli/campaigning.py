"""`dsd fuzz`: starts or resumes the search, and stops it in good order."""

import secrets
import shlex
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from dsd_base.diagnostics import InputError, printable
from dsd_engine.calculus import DEFAULT_RULES
from dsd_engine.campaign import beginning
from dsd_engine.campaign.conductor import Conductor
from dsd_engine.campaign.record import Configuration, Group, Record
from dsd_engine.campaign.store import Store
from dsd_engine.campaign.supervision import HANG_SECONDS
from dsd_engine.finding import DEFAULT_FOLDER
from dsd_engine.target import Target
from dsd_harness.calculi import DEFAULT_CALCULUS, given_as, locate, locate_stored
from dsd_harness.cli import summary
from dsd_harness.cli.output import print_diagnostic
from dsd_harness.cli.progress import progress_bar
from dsd_harness.cli.signals import stopping_on_signals
from dsd_harness.cli.tools import Tools
from dsd_harness.cli.workers import Staffing

_DEFAULT_SECONDS = 60.0
_BUDGET = ("seconds", "programs")


@dataclass(frozen=True, slots=True)
class Request:
    """`calculus` is as the user wrote it. `given` has what else they set of the Configuration."""

    calculus: str | None
    tools: Tools
    given: dict[str, Any]
    out: Path | None
    resume: bool
    replays: list[Path]
    staffing: Staffing
    as_json: bool


def carry_out(request: Request) -> int:
    """Returns the exit status."""
    if request.resume and request.out is None:
        raise InputError.about("--resume", "name the campaign to resume with --out DIR")
    with ExitStack() as stack:
        store = None if request.out is None else stack.enter_context(closing(Store(request.out)))
        record, target = _resumed(request, store) if store and request.resume else _new(request)
        patience = HANG_SECONDS * max(1, record.configuration.size)
        staffing = request.staffing
        if request.tools.commands:
            staffing = replace(staffing, patience=patience + request.tools.worker_patience)
        pool, attendance = staffing.open(target.location, patience)
        with closing(pool):
            if store and not request.resume:
                store.create(record)
            conductor = Conductor(record, target, pool, attendance, store)
            # Until the report is written, a signal stops no more than the search.
            stopping = stopping_on_signals(lambda: setattr(conductor, "stopping", True))
            received = stack.enter_context(stopping)
            _conduct(conductor, request.out)
        paths = _finding_paths(record, request)
        status = summary.conclude(record, paths, request.out, received, as_json=request.as_json)
        if request.out is not None:
            from dsd_reports.write import write_report

            print_diagnostic(f"report: {write_report([request.out], request.out)}")
    return status


def _target(location: str, configuration: Configuration) -> Target:
    rest = (configuration.rules, configuration.mutant, configuration.properties, configuration.size)
    return Target(location, *rest).validated()


def _location_of_tools(request: Request) -> str:
    if request.calculus not in (None, DEFAULT_CALCULUS) or "mutant" in request.given:
        message = "it tests another implementation of DSD, and takes no --calculus or --mutant"
        raise InputError.about(f"--{next(iter(request.tools.commands))}", message)
    # A cluster's machines may have a tool that this one lacks.
    return request.tools.locate(run_here=request.staffing.scheduler is None)


def _new(request: Request) -> tuple[Record, Target]:
    calculus = DEFAULT_CALCULUS if request.calculus is None else request.calculus
    location = _location_of_tools(request) if request.tools.commands else locate(calculus)
    name = Target(location).calculus.name
    seconds = None if "programs" in request.given else _DEFAULT_SECONDS
    defaults = Configuration(
        name, DEFAULT_RULES, None, (), "fast", secrets.randbelow(2**48), seconds, None
    )
    configuration = replace(defaults, **request.given)
    target = _target(location, configuration)
    # A mutant brings its own rules.
    configuration = replace(configuration, rules=target.rules)
    record = beginning.new_record(configuration, target)
    record.given_as = given_as(calculus)
    record.to_replay = beginning.findings_to_replay(request.replays, target)
    if request.out is not None and "seed" not in request.given:
        beside = beginning.findings_beside(request.out, configuration)
        record.to_replay = list(dict.fromkeys(record.to_replay + beside))
    return record, target


def _location_again(request: Request, record: Record, folder: Path) -> str:
    calculus, stored = request.calculus, record.configuration.calculus
    if record.commands:
        request.tools.require(record.commands, str(folder))
        return _location_of_tools(request)
    if request.tools.commands:
        message = "the campaign tests no outside tool, and cannot go on with one"
        raise InputError.about(str(folder), message, "leave the option out")
    if calculus is None:
        return locate_stored(stored, record.given_as, str(folder))
    if (name := Target(location := locate(calculus)).calculus.name) != stored:
        message = f"the campaign has calculus {stored!r}, and cannot go on with {name!r}"
        hint = f"it was started with --calculus {shlex.quote(record.given_as or stored)}"
        raise InputError.about(str(folder), message, hint)
    record.given_as = given_as(calculus)
    return location


def _resumed(request: Request, store: Store) -> tuple[Record, Target]:
    record = store.reopen()
    for name, value in request.given.items():
        if name not in _BUDGET and value != (stored := getattr(record.configuration, name)):
            message = f"the campaign has {name} {stored!r}, and cannot go on with {value!r}"
            raise InputError.about(str(store.folder), message, "leave the option out")
    record.configuration = replace(record.configuration, **request.given)
    target = _target(_location_again(request, record, store.folder), record.configuration)
    wanted = beginning.findings_to_replay(request.replays, target)
    store.restore_findings(record)
    if change := beginning.change_of_code(record, target):
        print_diagnostic(
            printable(
                f"note: {change}. Its {record.statistics.programs:,} programs so far are kept as"
                " history, its findings are judged again, and the whole budget goes to this code."
            )
        )
        record = beginning.started_over(record, target, change, store.folder)
    record.to_replay += [p for p in wanted if p not in (*record.to_replay, *record.replayed)]
    for name, now in beginning.current_versions().items():
        if now not in (before := record.versions.get(name, now)).split(", then "):
            record.versions[name] = f"{before}, then {now}"
    return record, target


def _conduct(conductor: Conductor, out: Path | None) -> None:
    record = conductor.record
    seconds, programs = record.configuration.seconds, record.configuration.programs

    def announce(group: Group) -> None:
        if out is not None:
            print_diagnostic(printable(f"finding: {group.finding.property} in {out / group.path}"))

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

"""`dsd fuzz`: its options."""

from enum import Enum
from pathlib import Path
from typing import Annotated

import typer

from dsd_harness.cli.options import parse_duration, parse_size
from dsd_harness.cli.tools import CheckerCommand, CompilerCommand, Tools
from dsd_harness.cli.workers import Scheduler, Staffing, WaitForWorkers, Workers


class Driver(Enum):
    FAST = "fast"
    HYPOTHESIS = "hypothesis"


def fuzz(
    duration: Annotated[
        str | None, typer.Option("--time", metavar="TIME", help="Such as 60s, the default, or 8h.")
    ] = None,
    programs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Stop after this many programs.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="By default, a new one.")] = None,
    size: Annotated[
        float | None,
        typer.Option(metavar="FACTOR", help="Make large programs this many times larger."),
    ] = None,
    workers: Workers = None,
    driver: Annotated[
        Driver | None, typer.Option(help="What makes the random choices; by default, fast.")
    ] = None,
    rules: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="sound, the default; published; or, for DSD, extended."),
    ] = None,
    mutant: Annotated[
        str | None, typer.Option(metavar="NAME", help="Test a toolchain with this bug.")
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option("--property", metavar="NAME", help="Judge only this property. May repeat."),
    ] = None,
    calculus: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The language to test: dsd, another name, FILE.py[:NAME] or MODULE:NAME.",
        ),
    ] = None,
    checker: CheckerCommand = None,
    compiler: CompilerCommand = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Run a campaign: go on after findings, and store it all."),
    ] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Go on with the one in DIR.")] = False,
    replays: Annotated[
        list[Path] | None,
        typer.Option("--replay", metavar="PATH", help="Findings to try first. May repeat."),
    ] = None,
    scheduler: Scheduler = None,
    wait_for_workers: WaitForWorkers = None,
    hang_after: Annotated[
        str | None,
        typer.Option(
            metavar="TIME", help="How long a worker may be silent: 30s times the size. A CMD: 10s."
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Search for a program that the checker accepts and that breaks a theorem.

    Exits 1 with a finding, and 3 if nearly nothing was conclusive.
    """
    from dsd_harness.cli.campaigning import Request, carry_out

    given = {
        "rules": rules,
        "mutant": mutant,
        "properties": tuple(only) if only else None,
        "driver": driver.value if driver else None,
        "seed": seed,
        "seconds": None if duration is None else parse_duration(duration),
        "programs": programs,
        "size": None if size is None else parse_size(size),
    }
    staffing = Staffing.parse(workers, scheduler, hang_after, wait_for_workers)
    request = Request(
        calculus,
        Tools.parse(checker, compiler, staffing.patience),
        {name: value for name, value in given.items() if value is not None},
        out,
        resume,
        replays or [],
        staffing,
        as_json,
    )
    raise typer.Exit(carry_out(request))

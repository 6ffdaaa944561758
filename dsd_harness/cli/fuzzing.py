"""`dsd fuzz`"""

import json
import secrets
import time
from enum import Enum
from typing import TYPE_CHECKING, Annotated

import typer

from dsd_core.diagnostics import InputError
from dsd_harness.cli.durations import parse_duration
from dsd_harness.cli.machine import available_cores
from dsd_harness.cli.output import print_diagnostic, print_result
from dsd_harness.cli.status import ExitStatus

if TYPE_CHECKING:
    from fuzz.engine.statistics import Statistics

_DEFAULT_SECONDS = 60.0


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
    workers: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="By default, one a core.")
    ] = None,
    driver: Annotated[Driver, typer.Option(help="What makes the random choices.")] = Driver.FAST,
    rules: Annotated[str, typer.Option(metavar="NAME", help="sound or published.")] = "sound",
    mutant: Annotated[
        str | None, typer.Option(metavar="NAME", help="Test a toolchain with this bug.")
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option("--property", metavar="NAME", help="Judge only this property. May repeat."),
    ] = None,
    calculus: Annotated[str, typer.Option(metavar="NAME", help="The language to test.")] = "dsd",
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Search for a program that the checker accepts and that breaks a theorem.

    Exits 1 with a finding, and 3 if nearly nothing was conclusive.
    """
    from dsd_harness.calculi import locate
    from dsd_harness.cli.progress import progress_bar
    from fuzz.engine import runner
    from fuzz.engine.finding import DEFAULT_FOLDER, Finding
    from fuzz.engine.statistics import Statistics
    from fuzz.engine.target import Target

    seconds = parse_duration(duration) if duration else None if programs else _DEFAULT_SECONDS
    target = Target(locate(calculus), rules, mutant, tuple(only or ())).validated()
    seed = secrets.randbelow(2**32) if seed is None else seed
    workers = workers or available_cores()
    statistics, began = Statistics(), time.monotonic()
    findings: list[Finding] = []
    with progress_bar() as show:
        for result in runner.run(
            target, seed, seconds=seconds, programs=programs, workers=workers, driver=driver.value
        ):
            statistics.add(result.statistics)
            findings += result.findings
            by_time = (time.monotonic() - began) / seconds if seconds else 0
            done = max(by_time, statistics.programs / programs if programs else 0)
            show(done, f"{statistics.programs:,} programs")
    elapsed = time.monotonic() - began
    saved = []
    for finding in findings:
        if not as_json:
            print_result(finding.to_text() + "\n")
        try:
            path = finding.save_in(DEFAULT_FOLDER)
        except OSError as error:
            raise InputError.about(str(DEFAULT_FOLDER), f"cannot save: {error.strerror}") from None
        saved.append({"property": finding.property, "path": str(path)})
    if as_json:
        totals = {**statistics.to_json(), "seconds": elapsed, "seed": seed, "findings": saved}
        print_result(json.dumps(totals))
    else:
        print_result(summary(statistics, elapsed, seed))
        for each in saved:
            print_result(f"finding: {each['property']}; replay it with: dsd replay {each['path']}")
    if findings:
        raise typer.Exit(ExitStatus.NEGATIVE_VERDICT)
    if why := statistics.why_worthless():
        print_diagnostic(f"no verdict: {why}")
        raise typer.Exit(ExitStatus.NO_VERDICT)
    if not as_json:
        print_result("no findings")


def summary(statistics: "Statistics", seconds: float, seed: int) -> str:
    pairs = statistics.pairs
    lines = [
        f"{statistics.programs:,} programs and {pairs:,} pairs in {seconds:.1f} s (seed {seed})",
        f"{statistics.conclusive_pairs:,} pairs were conclusive"
        f" ({statistics.conclusive_pairs / max(pairs, 1):.1%})",
    ]
    if wasted := statistics.group("wasted"):
        lines.append("wasted pairs:")
        lines += [f"  {count:>9,}  {count / pairs:5.1%}  {why}" for why, count in wasted.items()]
    return "\n".join(lines)

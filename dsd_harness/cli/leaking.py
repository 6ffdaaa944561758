"""`dsd leak`"""

import json
import shlex
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import dsd_harness
from dsd_base.diagnostics import printable
from dsd_harness.cli.options import parse_duration
from dsd_harness.cli.output import ExitStatus, print_diagnostic, print_result
from dsd_harness.cli.running import ExternalsFile, read_lattice
from dsd_harness.cli.signals import stopping_on_signals

if TYPE_CHECKING:
    from dsd_harness.leaks import Leak, LeakResult

_STATUSES = {
    "leak": ExitStatus.NEGATIVE_VERDICT,
    "none found": ExitStatus.OK,
    "no verdict": ExitStatus.NO_VERDICT,
}


def leak(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="Source, or bytecode in a .dsdbc file.")
    ],
    seed: Annotated[int | None, typer.Option(metavar="N", help="By default, a new one.")] = None,
    duration: Annotated[
        str, typer.Option("--time", metavar="TIME", help="For all methods together.")
    ] = "3s",
    pairs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Also stop after this many pairs.")
    ] = None,
    method: Annotated[
        str | None, typer.Option(metavar="NAME", help="Search only this method.")
    ] = None,
    lattice: Annotated[
        str | None, typer.Option(metavar="TEXT_OR_FILE", help="Try only this policy.")
    ] = None,
    externals: ExternalsFile = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Search a program, typed or not, for two runs that show a leak.

    Exits 1 with a leak, 0 if none is found, and 3 if no pair of runs was conclusive. The functions
    of --externals are really called, many times, with made-up arguments.
    """
    from dsd_harness.leaks import SearchInterrupt, find_leak

    seconds, program = parse_duration(duration), dsd_harness.load(file)
    policy = None if lattice is None else read_lattice(lattice)
    with stopping_on_signals() as signals:
        try:
            # What external functions print is no part of the result.
            with redirect_stdout(sys.stderr):
                result = find_leak(
                    program, seconds=seconds, seed=seed, externals=externals, method=method,
                    lattice=policy, pairs=pairs,
                )  # fmt: skip
        except SearchInterrupt as interrupt:
            result = interrupt.result
        except KeyboardInterrupt:
            raise typer.Exit(signals.status or ExitStatus.INTERRUPTED) from None
        signals.hold()
        paths = [_save(each) for each in result.findings]
    if as_json:
        print_result(_json(file, result, paths))
    else:
        print_result(str(result))
        options = [] if externals is None else ["--externals", externals]
        for path in filter(None, paths):
            print_result(printable(f"saved: {shlex.join(['dsd', 'replay', str(path), *options])}"))
    raise typer.Exit(signals.status or _STATUSES[result.verdict])


def _save(found: "Leak") -> Path | None:
    from dsd_engine.finding import DEFAULT_FOLDER

    try:
        return found.save(DEFAULT_FOLDER)
    except OSError as error:
        print_diagnostic(f"{DEFAULT_FOLDER}: warning: cannot save the finding: {error.strerror}")
        return None


def _json(file: str, result: "LeakResult", paths: list[Path | None]) -> str:
    findings = [
        {
            "property": each.property,
            "method": each.method,
            "path": path and str(path),
            "evidence": each.evidence,
            "lines": each.lines,
        }
        for each, path in zip(result.findings, paths, strict=True)
    ]
    return json.dumps(
        {
            "file": file,
            "verdict": result.verdict,
            "pairs": result.pairs,
            "conclusive_pairs": result.conclusive_pairs,
            "seconds": round(result.seconds, 3),
            "seed": result.seed,
            "findings": findings,
            "inconclusive_methods": result.inconclusive_methods,
            "notes": result.notes,
        }
    )

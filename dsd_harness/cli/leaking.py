"""`dsd leak`"""

import json
import shlex
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import dsd_harness
from dsd_base.diagnostics import InputError, printable
from dsd_harness.cli.options import parse_duration
from dsd_harness.cli.output import ExitStatus, print_diagnostic, print_result
from dsd_harness.cli.running import ExternalsFile, read_lattice
from dsd_harness.cli.signals import stopping_on_signals

if TYPE_CHECKING:
    from dsd_harness.cli.sarif import SarifLog
    from dsd_harness.leaks import Leak, LeakResult

File = Annotated[str, typer.Argument(metavar="FILE", help="Source, or bytecode in a .dsdbc file.")]
OnlyMethod = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Only this method, with its overrides; or CLASS.NAME alone."),
]
Release = Annotated[
    list[str] | None,
    typer.Option(metavar="EXPR", help="The observer may learn its initial value. May repeat."),
]

_STATUSES = {
    "leak": ExitStatus.NEGATIVE_VERDICT,
    "none found": ExitStatus.OK,
    "no verdict": ExitStatus.NO_VERDICT,
}


def leak(
    file: File,
    seed: Annotated[int | None, typer.Option(metavar="N", help="By default, a new one.")] = None,
    duration: Annotated[
        str, typer.Option("--time", metavar="TIME", help="For all methods together.")
    ] = "3s",
    pairs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Also stop after this many pairs.")
    ] = None,
    method: OnlyMethod = None,
    lattice: Annotated[
        str | None, typer.Option(metavar="TEXT_OR_FILE", help="Try only this policy.")
    ] = None,
    externals: ExternalsFile = None,
    fuel: Annotated[
        int | None,
        typer.Option(min=1, max=10**9, metavar="N", help="Calls and loop turns for each run."),
    ] = None,
    release: Release = None,
    solver: Annotated[
        bool, typer.Option(help="Let a solver take turns with the random search.")
    ] = True,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    sarif: Annotated[
        str | None, typer.Option(metavar="FILE", help="Also write the leaks here, as SARIF.")
    ] = None,
) -> None:
    """Search a program, typed or not, for two runs that show a leak.

    Exits 1 with a leak, 0 if none is found, and 3 if no pair of runs was conclusive. The functions
    of --externals are really called, many times, with made-up arguments.
    """
    from dsd_engine.terminal import wrapped
    from dsd_harness.leaks import SearchInterrupt, find_leak

    seconds, log = parse_duration(duration), None
    if sarif is not None:
        from dsd_harness.cli.sarif import SarifLog

        log = SarifLog(sarif, [file, externals, lattice])
    with stopping_on_signals() as signals:
        try:
            program = dsd_harness.load(file)
            policy = None if lattice is None else read_lattice(lattice)
            # What external functions print is no part of the result.
            with redirect_stdout(sys.stderr):
                result = find_leak(
                    program, seconds=seconds, seed=seed, externals=externals, method=method,
                    lattice=policy, pairs=pairs, fuel=fuel, release=release, solver=solver,
                )  # fmt: skip
        except SearchInterrupt as interrupt:
            result = interrupt.result
        except KeyboardInterrupt:
            _log_failure(log, "the search was interrupted")
            raise typer.Exit(signals.status or ExitStatus.INTERRUPTED) from None
        except InputError as error:
            _log_failure(log, str(error))
            raise
        signals.hold()
        paths = [save(each) for each in result.findings]
        is_logged = log is None or _log_result(log, program, result, not signals.status)
    if as_json:
        print_result(_json(file, result, paths))
    else:
        print_result(wrapped(str(result)))
        print_replays(paths, *([] if externals is None else ["--externals", externals]))
    status = _STATUSES[result.verdict] if is_logged else ExitStatus.BAD_INPUT
    raise typer.Exit(signals.status or status)


def _log_result(
    log: "SarifLog", program: "dsd_harness.Program", result: "LeakResult", is_whole: bool
) -> bool:
    from dsd_harness.leak_text import show_doubts
    from dsd_harness.programs import tree_of

    for each in result.findings:
        log.add_leak(program.name, each, tree_of(program).methods[each.method].place.line)
    for doubt in show_doubts(result.inconclusive_methods):
        log.add_note(doubt, "warning")
    for note in result.notes:
        log.add_note(note)
    return _write(log, is_complete=is_whole and result.verdict != "no verdict")


def _log_failure(log: "SarifLog | None", why: str) -> None:
    """Or else the log of an earlier search would pass for this one's."""
    if log is not None:
        log.add_note(why, "error")
        _write(log, is_complete=False)


def _write(log: "SarifLog", *, is_complete: bool) -> bool:
    """A full disk must not cost the user what is still to be printed."""
    try:
        log.write(is_complete=is_complete)
    except InputError as error:
        print_diagnostic(str(error))
        return False
    return True


def save(found: "Leak") -> Path | None:
    from dsd_engine.finding import DEFAULT_FOLDER

    try:
        return found.save(DEFAULT_FOLDER)
    except OSError as error:
        print_diagnostic(f"{DEFAULT_FOLDER}: warning: cannot save the finding: {error.strerror}")
        return None


def leaks_as_json(leaks: Sequence["Leak"], paths: list[Path | None]) -> list[dict[str, object]]:
    return [
        {
            "property": each.property,
            "method": each.method,
            "path": path and str(path),
            "evidence": each.evidence,
            "lines": each.lines,
        }
        for each, path in zip(leaks, paths, strict=True)
    ]


def print_replays(paths: list[Path | None], *options: str) -> None:
    for path in filter(None, paths):
        print_result(printable(f"saved: {shlex.join(['dsd', 'replay', str(path), *options])}"))


def _json(file: str, result: "LeakResult", paths: list[Path | None]) -> str:
    return json.dumps(
        {
            "file": file,
            "verdict": result.verdict,
            "pairs": result.pairs,
            "conclusive_pairs": result.conclusive_pairs,
            "seconds": round(result.seconds, 3),
            "seed": result.seed,
            "findings": leaks_as_json(result.findings, paths),
            "unreached_lines": result.unreached_lines,
            "runs_out_of_fuel": result.runs_out_of_fuel,
            "inconclusive_methods": result.inconclusive_methods,
            "notes": result.notes,
        }
    )

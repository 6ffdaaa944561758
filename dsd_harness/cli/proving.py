"""`dsd prove`"""

import json
from dataclasses import asdict
from typing import Annotated

import typer

import dsd_harness
from dsd_harness.cli.leaking import File, OnlyMethod, Release, leaks_as_json, print_replays, save
from dsd_harness.cli.options import parse_duration
from dsd_harness.cli.output import ExitStatus, print_result
from dsd_harness.cli.signals import stopping_on_signals

_STATUSES = {
    "proved": ExitStatus.OK,
    "bounded": ExitStatus.OK,
    "leak": ExitStatus.NEGATIVE_VERDICT,
    "no verdict": ExitStatus.NO_VERDICT,
}


def prove(
    file: File,
    method: OnlyMethod = None,
    duration: Annotated[
        str, typer.Option("--time", metavar="TIME", help="For all methods together.")
    ] = "10s",
    objects: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="In a heap at the start; by default any.")
    ] = None,
    turns: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Of each loop or recursion; by default it grows."),
    ] = None,
    release: Release = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Ask a solver whether a program, typed or not, keeps its secrets.

    Exits 0 if that is proved, or holds within bounds; 1 with a leak; and 3 with no verdict.
    """
    from dsd_engine.terminal import wrapped
    from dsd_harness.proofs import ProofInterrupt

    seconds = parse_duration(duration)
    with stopping_on_signals() as signals:
        try:
            result = dsd_harness.prove(
                dsd_harness.load(file), method=method, seconds=seconds, objects=objects,
                turns=turns, release=release,
            )  # fmt: skip
        except ProofInterrupt as interrupt:
            result = interrupt.result
        except KeyboardInterrupt:
            raise typer.Exit(signals.status or ExitStatus.INTERRUPTED) from None
        signals.hold()
        paths = [save(each) for each in result.findings]
    if as_json:
        about = {
            "file": file,
            "verdict": result.verdict,
            "methods": {name: asdict(each) for name, each in result.methods.items()},
            "findings": leaks_as_json(result.findings, paths),
            "trusted": result.trusted,
            "released": result.released,
            "seconds": round(result.seconds, 3),
        }
        print_result(json.dumps(about))
    else:
        print_result(wrapped(str(result)))
        print_replays(paths)
    raise typer.Exit(signals.status or _STATUSES[result.verdict])

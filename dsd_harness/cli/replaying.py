"""`dsd replay`"""

from typing import Annotated

import typer

from dsd_base.diagnostics import printable
from dsd_harness.cli.options import parse_duration
from dsd_harness.cli.output import ExitStatus, print_result
from dsd_harness.cli.running import ExternalsFile


def replay(
    file: Annotated[str, typer.Argument(metavar="FINDING", help="A finding's JSON file.")],
    rules: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Try these rules, and no mutant, instead of its own."),
    ] = None,
    hang_after: Annotated[
        str, typer.Option(metavar="TIME", help="For a finding of a hang: how long to wait.")
    ] = "30s",
    externals: ExternalsFile = None,
) -> None:
    """Judge a finding's case again.

    Exits 1 while it reproduces, and 3 if its runs no longer finish.
    """
    from dsd_engine.finding import load_finding
    from dsd_harness.findings import replay_finding

    finding = load_finding(file)
    patience = parse_duration(hang_after, "--hang-after")
    result = replay_finding(finding, rules, file, patience, externals)
    verdict, again = result.verdict, result.finding
    if again is not None:
        print_result(again.to_text())
        raise typer.Exit(ExitStatus.NEGATIVE_VERDICT)
    name = printable(finding.property)
    if verdict.status == "inconclusive":
        print_result(f"no verdict on {name}: {verdict.reason}")
        raise typer.Exit(ExitStatus.NO_VERDICT)
    outcome = "holds" if verdict.status == "holds" else "does not apply: the program is rejected"
    print_result(f"not reproduced: {name} {outcome}")

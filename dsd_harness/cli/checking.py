"""`dsd check`"""

from typing import Annotated

import typer

from dsd_harness.cli.options import CheckLevel, Rules
from dsd_harness.cli.running import CalculusOfFiles
from dsd_harness.cli.verdicts import print_verdicts


def check(
    files: Annotated[
        list[str],
        typer.Argument(metavar="FILE...", help="DSD source, .dsdbc, or another calculus's."),
    ],
    level: Annotated[
        CheckLevel,
        typer.Option(help="With ir or target, check the compiled code."),
    ] = CheckLevel.SOURCE,
    rules: Annotated[
        Rules,
        typer.Option(
            help="The published rules read the thesis to the letter, and can leak."
            " The extended ones add the extensions that it proposes."
        ),
    ] = Rules.SOUND,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object a file.")] = False,
    sarif: Annotated[
        str | None, typer.Option(metavar="FILE", help="Also write the errors here, as SARIF.")
    ] = None,
    calculus: CalculusOfFiles = None,
) -> None:
    """Type-check programs.

    Exits 0 if all are accepted, 2 if any is malformed, and otherwise 1.
    """
    raise typer.Exit(print_verdicts(files, level, rules, as_json, sarif, calculus))

"""`dsd report`"""

from pathlib import Path
from typing import Annotated

import typer

from dsd_base.diagnostics import printable
from dsd_harness.cli.output import print_result


def report(
    folders: Annotated[
        list[Path],
        typer.Argument(metavar="DIR...", help="Made by `dsd fuzz --out` or `dsd mutants --out`."),
    ],
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="FOLDER", help="By default, the last DIR."),
    ] = None,
) -> None:
    """Write one HTML page, with JUnit XML, Markdown and CSV. Several DIRs give a trend.

    Prints the page's path, and exits 0 whatever the page says.
    """
    from dsd_reports.write import write_report

    print_result(printable(str(write_report(folders, out or folders[-1]))))

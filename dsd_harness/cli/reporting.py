"""`dsd report`"""

from pathlib import Path
from typing import Annotated

import typer

from dsd_base.diagnostics import printable
from dsd_harness.cli.output import print_diagnostic, print_result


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

    Prints the page's path, and exits 0 whatever the page says. A DIR that cannot be read is
    skipped with a warning, unless none can.
    """
    from dsd_reports.write import write_report

    page = write_report(folders, out, lambda warning: print_diagnostic(printable(warning)))
    print_result(printable(str(page)))

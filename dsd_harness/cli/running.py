"""`dsd run`"""

import os
from typing import Annotated

import typer

import dsd_harness
from dsd_base.diagnostics import InputError
from dsd_base.text import read_text
from dsd_core.limits import DEFAULT_FUEL
from dsd_harness.cli.options import RunLevel
from dsd_harness.cli.other_calculi import calculus_with_files, open_other
from dsd_harness.cli.output import ExitStatus, print_diagnostic, print_result

ExternalsFile = Annotated[
    str | None,
    typer.Option(metavar="FILE.py", help="Python that implements the external methods."),
]
CalculusOfFiles = Annotated[
    str | None,
    typer.Option(metavar="FILE.py", help="Or MODULE:NAME. A calculus that is not installed."),
]


def run(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="DSD source, .dsdbc, or another calculus's.")
    ],
    lattice: Annotated[
        str | None,
        typer.Option(
            metavar="TEXT_OR_FILE",
            help="Chains such as 'L<A<H, L<B<H', or a file that holds them; by default LOW<HIGH.",
        ),
    ] = None,
    level: Annotated[
        RunLevel | None, typer.Option(help="The interpreter to use; by default, the file's own.")
    ] = None,
    fuel: Annotated[
        int,
        typer.Option(
            min=0, metavar="N", help="How long a run may be; in DSD, calls and loop turns."
        ),
    ] = DEFAULT_FUEL,
    externals: ExternalsFile = None,
    calculus: CalculusOfFiles = None,
) -> None:
    """Run main, typed or not, and print its result.

    Exits 3 if the run gets stuck or runs out of fuel.
    """
    if other := open_other(file, calculus=calculus_with_files(calculus)):
        if lattice is not None or externals is not None:
            raise InputError.about(file, "--lattice and --externals are for DSD programs only")
        compiled = level not in (None, RunLevel.SOURCE)
        report = other.support.run(other.toolchain, other.source, compiled=compiled, fuel=fuel)
        _conclude(
            report.status,
            report.text
            if report.status == "finished"
            else f"{file}: {report.status}: {report.text}",
        )
        return
    chosen = RunLevel.BYTECODE if level is RunLevel.TARGET else level
    result = dsd_harness.run(
        dsd_harness.load(file),
        lattice=read_lattice("LOW<HIGH" if lattice is None else lattice),
        level=chosen and chosen.value,
        fuel=fuel,
        externals=externals,
    )
    _conclude(result.status, str(result))


def _conclude(status: str, text: str) -> None:
    if status != "finished":
        print_diagnostic(text)
        raise typer.Exit(ExitStatus.NO_VERDICT)
    print_result(text)


def read_lattice(text_or_file: str) -> "dsd_harness.Lattice":
    """A misspelt path is reported as a missing file, and not as bad lattice syntax."""
    looks_like_path = "<" not in text_or_file and any(mark in text_or_file for mark in "./\\")
    # Unlike Path.is_file, this answers False for text that is too long to be a file's name.
    if looks_like_path or os.path.isfile(text_or_file):  # noqa: PTH113
        return dsd_harness.parse_lattice(read_text(text_or_file), text_or_file)
    return dsd_harness.parse_lattice(text_or_file, "--lattice")

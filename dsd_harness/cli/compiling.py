"""`dsd compile`"""

from typing import Annotated

import typer

import dsd_harness
from dsd_harness.cli.choices import ListingLevel
from dsd_harness.cli.files import write_output
from dsd_harness.cli.output import print_result


def compile(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="Source, or bytecode in a .dsdbc file.")
    ],
    emit: Annotated[
        ListingLevel, typer.Option(help="Bytecode reads back; IR is for people.")
    ] = ListingLevel.BYTECODE,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write here, not to stdout."),
    ] = None,
) -> None:
    """Print a program's bytecode or IR, typed or not."""
    text = dsd_harness.listing(dsd_harness.load(file), level=emit.value)
    if output is None:
        print_result(text, end="")
    else:
        write_output(output, text, made_from=file)

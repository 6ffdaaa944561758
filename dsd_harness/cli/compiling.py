"""`dsd compile`"""

from typing import Annotated

import typer

import dsd_harness
from dsd_base.diagnostics import InputError
from dsd_harness.cli.options import ListingLevel, Rules
from dsd_harness.cli.other_calculi import calculus_with_files, open_other
from dsd_harness.cli.output import print_result, write_output
from dsd_harness.cli.running import CalculusOfFiles


def compile(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="DSD source, .dsdbc, or another calculus's.")
    ],
    emit: Annotated[
        ListingLevel, typer.Option(help="Bytecode reads back; IR is for people.")
    ] = ListingLevel.BYTECODE,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write here, not to stdout."),
    ] = None,
    rules: Annotated[
        Rules, typer.Option(help="The rules that infer the types of the IR's temporaries.")
    ] = Rules.SOUND,
    calculus: CalculusOfFiles = None,
) -> None:
    """Print a program's bytecode or IR, typed or not."""
    if not (other := open_other(file, rules.value, calculus_with_files(calculus))):
        text = dsd_harness.listing(dsd_harness.load(file), level=emit.value, rules=rules.value)
    elif emit is ListingLevel.IR:
        raise InputError.about("--emit", "only DSD has an IR", "leave the option out")
    else:
        text = other.support.compile(other.toolchain, other.source)
    if output is None:
        print_result(text, end="")
    else:
        write_output(output, text, made_from=file)

"""`dsd certify` and `dsd verify`"""

import json
from typing import Annotated

import typer

import dsd_harness
from dsd_base.diagnostics import printable
from dsd_harness.cli.options import BundleRules
from dsd_harness.cli.output import ExitStatus, print_diagnostic, print_result, write_output


def certify(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="Source, or bytecode in a .dsdbc file.")
    ],
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="BUNDLE", help="By default, stdout.")
    ] = None,
    rules: Annotated[
        BundleRules, typer.Option(help="The rules to check it with, which the bundle then names.")
    ] = BundleRules.SOUND,
) -> None:
    """Write a program's bytecode with the proof that it is well typed.

    Exits 1, and writes nothing, if it is not.
    """
    try:
        text = dsd_harness.certify(dsd_harness.load(file), rules.value)
    except dsd_harness.RejectedError as error:
        print_diagnostic(str(error))
        raise typer.Exit(ExitStatus.NEGATIVE_VERDICT) from None
    if output is None:
        print_result(text, end="")
    else:
        write_output(output, text, made_from=file)


def verify(
    file: Annotated[str, typer.Argument(metavar="BUNDLE", help="What `dsd certify` wrote.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    rules: Annotated[
        BundleRules | None,
        typer.Option(help="Insist on these rules. By default, those that the bundle names."),
    ] = None,
) -> None:
    """Check a bundle's proof, with no source and no inference.

    Lists the external methods that it has to trust. Exits 1 for a bad certificate.
    """
    result = dsd_harness.verify(file, rules.value if rules else None)
    if as_json:
        problems = [each.to_json(result._source) for each in result.diagnostics]
        facts = {"verdict": result.verdict, "trusted": result.trusted, "diagnostics": problems}
        print_result(json.dumps({"file": file, **facts, "rules": result.rules}))
    else:
        if not result:
            print_diagnostic(str(result))
        print_result(f"{printable(file)}: {result.verdict}")
        if rules or result.rules != "sound":
            print_result(f"rules: {result.rules}")
        if result:
            print_result(f"trusted external methods:{'' if result.trusted else ' none'}")
            for signature in result.trusted.values():
                print_result(f"  {signature}")
    if not result:
        raise typer.Exit(ExitStatus.NEGATIVE_VERDICT)

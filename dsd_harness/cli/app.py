"""The Typer application, before any command is added to it."""

from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from dsd_harness.cli.guard import stopping_quietly
from dsd_harness.cli.output import print_result


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        # Typer would turn a broken pipe into status 1, which here is a verdict.
        with stopping_quietly():
            return super().invoke(ctx)


def empty_app() -> typer.Typer:
    # Without Rich, a usage error can quote any text.
    return typer.Typer(
        cls=_Commands,
        callback=_global_options,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import PackageNotFoundError, version

        try:
            print_result(f"dsd {version('dsd-harness')}")
        except PackageNotFoundError:
            print_result("dsd (not installed, so without a version)")
        raise typer.Exit


def _global_options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Check, run, compile and fuzz programs in DSD, a language with dynamic security domains."""

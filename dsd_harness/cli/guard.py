"""Turns whatever escapes a command into a message and an exit status."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import dsd_harness
from dsd_base.diagnostics import InputError, printable
from dsd_harness.cli.output import ExitStatus, discard, print_diagnostic


@contextmanager
def stopping_quietly() -> Iterator[None]:
    """Ctrl-C, and a reader that has seen enough, are no errors."""
    try:
        yield
    except KeyboardInterrupt:
        sys.exit(ExitStatus.INTERRUPTED)
    except BrokenPipeError:
        discard(sys.stdout)
        sys.exit(ExitStatus.BROKEN_PIPE)


@contextmanager
def error_guard() -> Iterator[None]:
    """`main` runs every command inside this, so a command just raises InputError."""
    try:
        with stopping_quietly():
            yield
    except InputError as error:
        print_diagnostic(str(error))
        # Bytecode without IR is well formed, and rejected.
        is_verdict = isinstance(error, dsd_harness.NoIrError)
        sys.exit(ExitStatus.NEGATIVE_VERDICT if is_verdict else ExitStatus.BAD_INPUT)
    except Exception as error:
        _report_internal(error)
        sys.exit(ExitStatus.INTERNAL_ERROR)


def _report_internal(error: Exception) -> None:
    message = f"dsd: internal error: {type(error).__name__}: {printable(str(error))}"
    if os.environ.get("DSD_DEBUG") == "1":
        import traceback

        print_diagnostic("".join(traceback.format_exception(error)) + message)
    else:
        print_diagnostic(f"{message} (set DSD_DEBUG=1 for the traceback)")

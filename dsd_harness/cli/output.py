"""Results go to stdout and diagnostics to stderr, as plain text: none of it is markup."""

import io
import os
import sys
from contextlib import suppress
from typing import TextIO

from dsd_core.diagnostics import InputError


def tolerate_any_encoding() -> None:
    """Escape what the streams cannot encode, instead of failing on it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def print_result(text: str, end: str = "\n") -> None:
    """Flushes, so that results and diagnostics keep their order in one log."""
    try:
        print(text, end=end, flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        discard(sys.stdout)
        raise InputError.about("stdout", f"cannot write the result: {error.strerror}") from None


def print_diagnostic(text: str) -> None:
    """With nowhere to complain, the exit status still has to be right."""
    if sys.stderr is not None:
        try:
            print(text, file=sys.stderr, flush=True)
        except OSError:
            discard(sys.stderr)


def discard(stream: TextIO | None) -> None:
    """Python flushes once more as it exits, and would report the same failure again."""
    if stream is not None:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())

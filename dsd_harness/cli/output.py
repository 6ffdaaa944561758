"""What a command leaves: results, diagnostics, files and its exit status. No text is markup."""

import io
import os
import sys
from contextlib import suppress
from enum import IntEnum
from pathlib import Path
from typing import TextIO

from dsd_base.diagnostics import InputError


class ExitStatus(IntEnum):
    """They mean the same in every command."""

    OK = 0
    NEGATIVE_VERDICT = 1
    BAD_INPUT = 2
    NO_VERDICT = 3
    INTERNAL_ERROR = 70
    # As a shell reports SIGINT and SIGPIPE.
    INTERRUPTED = 130
    BROKEN_PIPE = 141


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


def write_output(path: str, text: str, *, made_from: str) -> None:
    """Raises InputError rather than overwrite `made_from`, by any name or link."""
    output = Path(path)
    try:
        if output.exists() and output.samefile(made_from):
            hint = "give -o another name"
            raise InputError.about(path, "the output would overwrite the input file", hint)
        output.write_text(text, encoding="utf-8")
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError.about(path, f"cannot write the file: {error.strerror}") from None

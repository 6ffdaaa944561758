"""Writes the files that commands make."""

from pathlib import Path

from dsd_core.diagnostics import InputError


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

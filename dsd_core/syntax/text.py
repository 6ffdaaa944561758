"""The one place where users' files become text."""

from pathlib import Path

from dsd_core.diagnostics import InputError


def read_text(path: str | Path) -> str:
    """Raises InputError, naming the cause, for a file that cannot be read."""
    try:
        return Path(path).read_text(encoding="utf-8-sig")
    except OSError as error:
        raise InputError.about(str(path), f"cannot read the file: {error.strerror}") from None
    except UnicodeDecodeError:
        raise InputError.about(str(path), "the file is not UTF-8 text") from None

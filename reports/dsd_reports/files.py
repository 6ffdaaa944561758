"""Writes a file whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dsd_base.diagnostics import InputError


@contextmanager
def writing(place: Path, what: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        hint = "check that the disk is not full, and that the folder can be written"
        message = f"cannot write {what}: {error.strerror}"
        raise InputError.about(str(place), message, hint) from None


@contextmanager
def drafted(path: Path, text: str) -> Iterator[Path]:
    """A complete file beside `path`, for the caller to move into place."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")
    try:
        with draft.open("x", encoding="utf-8", newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def make_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError.about(str(folder), "this is a file, and the report needs a folder")
    folder.mkdir(parents=True, exist_ok=True)

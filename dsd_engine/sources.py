"""Reads Python source as text, so that the answers do not depend on what has been imported."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

_IMPORT = re.compile(rb"^[ \t]*(?:from +(\w+)[\w.]* +import\b|import +([\w., ]+))", re.MULTILINE)


def files_under(root: Path) -> Iterator[Path]:
    """The file itself, or all of a folder's that are neither hidden nor cached."""
    if not root.is_dir():
        yield root
    for folder, inner, names in os.walk(root):
        inner[:] = [each for each in inner if not each.startswith((".", "__pycache__"))]
        yield from (Path(folder, name) for name in names if not name.startswith("."))


def imports_in(content: bytes) -> Iterator[str]:
    """The top-level names in its import statements."""
    for package, listed in _IMPORT.findall(content):
        for words in map(bytes.split, (package or listed).split(b",")):
            if words:
                yield words[0].split(b".")[0].decode()


def imports_under(root: Path) -> Iterator[str]:
    for path in files_under(root):
        if path.suffix == ".py" and os.access(path, os.R_OK):
            yield from imports_in(path.read_bytes())

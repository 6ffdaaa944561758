"""Builds a grammar's parser, and keeps its tables in the user's cache directory.

Building them would take a third of the time of `dsd check`. The cache is never needed.
"""

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from zlib import crc32

import lark

from dsd_core.syntax.builder import Builder


@cache
def parser_for(rules: str) -> lark.Lark:
    # A damaged pickle can raise anything.
    with suppress(Exception), _cache_file(rules).open("rb") as file:
        return lark.Lark.load(file)
    parser = lark.Lark(rules, parser="lalr", transformer=Builder(), maybe_placeholders=True)
    with suppress(OSError, RuntimeError):
        _save(parser, _cache_file(rules))
    return parser


def _cache_file(rules: str) -> Path:
    """Lark's own cache is in the shared temporary directory, which is no place for a pickle."""
    root = Path(os.environ.get("XDG_CACHE_HOME", ""))
    if not root.is_absolute():
        # As its specification says. Otherwise the current folder would choose the pickle.
        root = Path.home() / ".cache"
    if not root.is_absolute():
        raise OSError("the home folder is no absolute path")
    versions = f"{lark.__version__}-{sys.implementation.cache_tag}"
    return root / "dsd-harness" / f"grammar-{crc32(rules.encode()):08x}-{versions}"


def _save(parser: lark.Lark, path: Path) -> None:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    # Other processes must never see half a file.
    draft = path.with_name(f"{path.name}.{os.getpid()}")
    try:
        with draft.open("wb") as file:
            parser.save(file)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)

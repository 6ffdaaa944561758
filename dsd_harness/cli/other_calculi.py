"""Hands a file to the calculus whose suffix it has."""

from typing import TYPE_CHECKING, Any, NamedTuple

from dsd_base.diagnostics import SourceText
from dsd_base.text import read_text

if TYPE_CHECKING:
    from dsd_engine.files import FileSupport


class OtherFile(NamedTuple):
    support: "FileSupport[Any]"
    toolchain: Any
    source: SourceText


def open_other(path: str, rules: str = "sound") -> OtherFile | None:
    """None for a file that no other calculus claims, which is then read as DSD."""
    if path.lower().endswith((".dsd", ".dsdbc")):
        return None
    from dsd_engine.target import require_known
    from dsd_harness.calculi import calculus_for_file

    calculus = calculus_for_file(path)
    if calculus is None or calculus.files is None:
        return None
    require_known("rules", rules, calculus.rules)
    return OtherFile(calculus.files, calculus.rules[rules](), SourceText(path, read_text(path)))

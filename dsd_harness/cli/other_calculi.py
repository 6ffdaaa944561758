"""Hands a file to the calculus that was named, or else to the one whose suffix it has."""

from typing import TYPE_CHECKING, Any, NamedTuple

from dsd_base.diagnostics import InputError, SourceText
from dsd_base.text import read_text

if TYPE_CHECKING:
    from dsd_engine.calculus import Calculus
    from dsd_engine.files import FileSupport


class OtherFile(NamedTuple):
    support: "FileSupport[Any]"
    toolchain: Any
    source: SourceText


def calculus_with_files(given: str | None) -> "Calculus[Any, Any] | None":
    """What `--calculus` names, if it was given. Raises InputError."""
    if given is None:
        return None
    from dsd_engine.target import Target
    from dsd_harness.calculi import OF_DSD, locate

    calculus = Target(locate(given)).calculus
    if calculus.files is None and given not in OF_DSD:
        message = f"calculus '{calculus.name}' reads no files"
        raise InputError.about(given, message, "give it `files`, an instance of FileSupport")
    return calculus


def open_other(
    path: str, rules: str = "sound", calculus: "Calculus[Any, Any] | None" = None
) -> OtherFile | None:
    """None for a file that no other calculus claims, which is then read as DSD."""
    if calculus is None and path.lower().endswith((".dsd", ".dsdbc")):
        return None
    from dsd_harness.calculi import calculus_for_file

    calculus = calculus or calculus_for_file(path)
    if calculus is None or calculus.files is None:
        return None
    if not path.lower().endswith(suffixes := tuple(calculus.files.suffixes)):
        message = f"calculus '{calculus.name}' reads only files that end in {' or '.join(suffixes)}"
        raise InputError.about(path, message)
    if rules not in calculus.rules:
        message = f"calculus '{calculus.name}' has no {rules} rules"
        raise InputError.about(path, message, f"give --rules {' or '.join(calculus.rules)}")
    return OtherFile(calculus.files, calculus.rules[rules](), SourceText(path, read_text(path)))

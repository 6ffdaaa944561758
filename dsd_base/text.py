"""The one place where users' files become text."""

from pathlib import Path
from typing import Any

from dsd_base.decoding import decode
from dsd_base.diagnostics import InputError, SourceText
from dsd_base.lexical import COMMENT
from dsd_base.limits import MAX_FILE_BYTES

# JSON has no comments, but the programs in its strings may.
_COMMENT_IN_JSON = r'//(?:[^"\\\n]|\\[^n])*+|/\*(?:[^"\\\n*]|\\.|\*(?!/))*+'


def read_text(path: str | Path) -> str:
    """Raises InputError, naming the cause, for a file that cannot be read."""
    return decode(_read_bytes(path), str(path), COMMENT)


def read_json(path: str | Path, *, any_strings: bool = False) -> Any:
    """Raises InputError. Numbers are finite, keys are unique, and depth is modest.

    Strings can be encoded, unless `any_strings` lets in a plug-in's lone surrogates.
    """
    from dsd_base.json_text import parse_json

    name = str(path)
    source = SourceText(name, decode(_read_bytes(path), name, _COMMENT_IN_JSON))
    return parse_json(source, any_strings=any_strings)


def _read_bytes(path: str | Path) -> bytes:
    name = str(path)
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except IsADirectoryError:
        message = "cannot read the file: it is a directory"
        raise InputError.about(name, message, "name a file inside that folder") from None
    except OSError as error:
        raise InputError.about(name, f"cannot read the file: {error.strerror}") from None
    except ValueError as error:
        raise InputError.about(name, f"cannot read the file: {error}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError.about(name, f"the file is larger than {MAX_FILE_BYTES // 2**20} MiB")
    return data


def require_format(data: Any, name: str, kind: str, format_name: str, version: int) -> int:
    """The version that JSON data names. Raises InputError unless it is from 1 to `version`."""
    if not isinstance(data, dict) or data.get("format") != format_name:
        raise InputError.about(name, f'this is no {kind}: it lacks "format": "{format_name}"')
    if type(found := data.get("version")) is not int:
        raise InputError.about(name, f'the {kind} is damaged: "version" should be a whole number')
    if not 1 <= found <= version:
        hints = ["a later release may have written it"] if found > version else []
        message = f"the {kind} has version {found}; this release reads up to {version}"
        raise InputError.about(name, message, *hints)
    return found

"""The one place where users' files become text."""

from pathlib import Path

from dsd_core.diagnostics import Diagnostic, InputError, Place, SourceText
from dsd_core.limits import MAX_FILE_BYTES


def read_text(path: str | Path) -> str:
    """Raises InputError, naming the cause, for a file that cannot be read."""
    name = str(path)
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError.about(name, f"cannot read the file: {error.strerror}") from None
    except ValueError as error:
        raise InputError.about(name, f"cannot read the file: {error}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError.about(name, f"the file is larger than {MAX_FILE_BYTES // 2**20} MiB")
    try:
        return _decode(data)
    except UnicodeDecodeError as error:
        lines = _decode(error.object[: error.start]).split("\n")
        problem = Diagnostic(
            f"the file is not UTF-8 text: byte 0x{error.object[error.start]:02x} is out of place",
            Place(len(lines), len(lines[-1]) + 1),
            hints=("save it as UTF-8",),
        )
        raise InputError(SourceText(name), [problem]) from None


def _decode(data: bytes) -> str:
    return data.decode("utf-8-sig").replace("\r\n", "\n").replace("\r", "\n")

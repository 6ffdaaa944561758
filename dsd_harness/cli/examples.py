"""`dsd examples`"""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from dsd_base.diagnostics import InputError, printable
from dsd_harness.cli.output import ExitStatus, print_diagnostic, print_result

_FOLDERS = ("examples", "reports/findings")
# What running or installing an example leaves beside it.
_LEFTOVERS = ("__pycache__", "build", "dist", "dsd-findings", "*.egg-info", ".*")


def examples(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write them.")] = Path(),
) -> None:
    """Write the files that the documentation uses: examples/ and reports/findings/.

    It overwrites nothing, and exits 2 if a file is there with other contents.
    """
    home, written, same, kept = _home(), 0, 0, 0
    for original in (path for name in _FOLDERS for path in _files_in(home / name)):
        path = folder / original.relative_to(home)
        try:
            contents = original.read_bytes()
            if not os.path.lexists(path):
                _create(path, contents)
                written += 1
            elif path.is_file() and path.read_bytes() == contents:
                same += 1
            else:
                print_diagnostic(printable(f"{path}: kept, since it differs from the example"))
                kept += 1
        except OSError as error:
            message, hint = f"cannot write the example: {error.strerror}", "name another folder"
            raise InputError.about(str(path), message, hint) from None
    places = " and ".join(str(folder / name) for name in _FOLDERS)
    print_result(printable(f"{places}: {written} written, {same} already there, {kept} kept"))
    if kept:
        print_diagnostic("help: to get the originals, move those files or name another folder")
        raise typer.Exit(ExitStatus.BAD_INPUT)


def _home() -> Path:
    """A wheel has the files within this package, and an editable install has them beside it."""
    package = Path(__file__).parent.parent
    for home in (package / "shipped", package.parent):
        if all((home / name).is_dir() for name in _FOLDERS):
            return home
    raise InputError.about(str(package), "the examples are missing", "install dsd-harness again")


def _files_in(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if not any(map(path.match, _LEFTOVERS)):
            yield from _files_in(path) if path.is_dir() else [path]


def _create(path: Path, contents: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    file = path.open("xb")
    try:
        with file:
            file.write(contents)
    except BaseException:
        # Half a file would pass for one that the user has changed.
        path.unlink()
        raise

"""Loads the calculus that `FILE.py[:NAME]` or `MODULE:NAME` names, or says why it cannot."""

import os
import sys
import sysconfig
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from types import ModuleType
from typing import Any

from dsd_base.diagnostics import Diagnostic, InputError, Place, SourceText
from dsd_engine.calculus import Calculus
from dsd_engine.locations import ModuleFile
from dsd_engine.sources import imports_under

_REQUIRED = ("name", "rules", "generators")
_LOADERS = ("dsd_base", "dsd_engine", "dsd_harness")


def names_code(given: str) -> bool:
    """Whether it is a file or a module, and not the name of an installed calculus."""
    return given.endswith(".py") or ":" in given


def split(given: str) -> tuple[str, str]:
    """The file or module, and the name in it, which may be empty."""
    holder, _, attribute = (f"{given}:" if given.endswith(".py") else given).rpartition(":")
    return holder, attribute


def locate_code(given: str) -> str:
    """Runs the code, so `given` must come from the user, and never from a stored file."""
    holder, attribute = split(given)
    file = _file(holder) if holder.endswith(".py") else _in_current_folder(holder)
    with _blaming(holder, file):
        module = import_module(holder) if file is None else file.load()
    attribute = attribute or _only_calculus(module, holder)
    calculus = _calculus_called(attribute, module, holder)
    require_complete(calculus, given)
    with _blaming(holder, file):
        calculus.mutants()
    return f"{holder}:{attribute}" if file is None else file.location(attribute)


def require_complete(calculus: Calculus[Any, Any], where: str) -> None:
    if missing := [f"`{each}`" for each in _REQUIRED if not getattr(calculus, each, None)]:
        raise InputError.about(where, f"the calculus has no {' and no '.join(missing)}")


def _file(name: str) -> ModuleFile:
    try:
        Path(name).open("rb").close()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError.about(name, f"cannot read the file: {cause}") from None
    return ModuleFile.at(Path(name))


def _in_current_folder(module: str) -> ModuleFile | None:
    """As for `python -m`, one that is here comes before one that is installed."""
    if not all(part.isidentifier() for part in module.split(".")):
        message = f"'{module}' is neither a .py file nor the name of a module"
        raise InputError.about("--calculus", message, "write FILE.py, FILE.py:NAME or MODULE:NAME")
    stem = Path(*module.split("."))
    found = [each for each in (stem / "__init__.py", stem.with_suffix(".py")) if each.is_file()]
    return ModuleFile(Path.cwd(), found[0]) if found else None


def _calculi_in(module: ModuleType) -> list[str]:
    """One name for each instance."""
    values = reversed(vars(module).items())
    return sorted({id(v): name for name, v in values if isinstance(v, Calculus)}.values())


def _only_calculus(module: ModuleType, holder: str) -> str:
    if not (names := _calculi_in(module)):
        hint = "give an instance of Calculus a name at the top level, such as MINE = Mine()"
        raise InputError.about(holder, "it has no calculus", hint)
    if len(names) > 1:
        message = f"it has several calculi: {', '.join(names)}"
        raise InputError.about(holder, message, f"choose one, as in {holder}:{names[0]}")
    return names[0]


def _calculus_called(attribute: str, module: ModuleType, holder: str) -> Calculus[Any, Any]:
    hints = [f"try: {', '.join(names)}"] if (names := _calculi_in(module)) else []
    try:
        found = attrgetter(attribute)(module)
    except AttributeError:
        raise InputError.about(holder, f"it has nothing called '{attribute}'", *hints) from None
    if not isinstance(found, Calculus):
        kind = "a class" if isinstance(found, type) else f"of type {type(found).__name__}"
        message = f"'{attribute}' must be an instance of Calculus, and is {kind}"
        raise InputError.about(holder, message, *hints)
    return found


@contextmanager
def _blaming(holder: str, file: ModuleFile | None) -> Iterator[None]:
    """Runs the user's code. What that prints must not get into the output of `--json`."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        if isinstance(error, SyntaxError) and error.filename and Path(error.filename).is_file():
            message = f"this is not valid Python: {error.msg}"
            at = (error.filename, error.lineno or 0, error.offset or 0)
        else:
            message = f"the calculus does not load: {type(error).__name__}: {error}"
            at = (*_users_last_line(error), 0)
        raise _error_at(holder, *at, message, _hidden_neighbours(file)) from error


def _users_last_line(error: BaseException) -> tuple[str, int]:
    """In a library only if the exception passed through nothing else."""
    lines = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        for package in [str(frame.f_globals.get("__name__")).partition(".")[0]]
        if package not in _LOADERS and package not in sys.stdlib_module_names
        if Path(frame.f_code.co_filename).is_file()
    ]
    own = [each for each in lines if not each[0].startswith(sysconfig.get_path("purelib"))]
    return (own or lines or [("", 0)])[-1]


def _error_at(
    holder: str, path: str, line: int, column: int, message: str, hints: list[str]
) -> InputError:
    if not line:
        return InputError.about(holder, message, *hints)
    text = Path(path).read_text(encoding="utf-8-sig", errors="replace")
    source = SourceText(nearby(Path(path)), text)
    indent = len(source.line(line)) - len(source.line(line).lstrip())
    place = Place(line, column if column > 0 else indent + 1)
    return InputError(source, [Diagnostic(message, place, hints=tuple(hints))])


def _hidden_neighbours(file: ModuleFile | None) -> list[str]:
    if file is None:
        return []
    return [
        f"'{name}' is Python's own module, and not the {name}.py beside the file; rename that"
        for name in sorted(sys.stdlib_module_names.intersection(imports_under(file.top)))
        if (path := file.root / f"{name}.py") != file.top and path.is_file()
    ]


def nearby(path: Path) -> str:
    """From the current folder, if it is in there."""
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)

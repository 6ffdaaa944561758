"""Loads users' Python functions for external methods, and blames their errors on their lines."""

import inspect
import linecache
import os
import sys
import traceback
from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from types import ModuleType
from typing import Any

from dsd_base.diagnostics import NOWHERE, Diagnostic, InputError, Place, SourceText
from dsd_base.lattice import Lattice
from dsd_base.text import read_text
from dsd_core.runtime.outcome import External, HaltError
from dsd_core.runtime.state import Reference, State, Value
from dsd_core.syntax.program import Method, Program
from dsd_harness.external_calls import ExternalCall, to_dsd, to_python

Function = Callable[..., object]
ExternalsOption = Mapping[str, Function] | str | os.PathLike[str] | None
"""Functions by the names of their methods, or a Python file that defines them.

An override is named `Loud.mark`. In a file, it is the function `mark` of a class `Loud`.
"""

_MODULE = "__dsd_externals__"


class ExternalError(InputError):
    """A fault in the Python that implements external methods. An exception is its `__cause__`."""


def bind_externals(program: Program[Any], externals: ExternalsOption) -> dict[str, External]:
    """Raises InputError, as the functions that it returns do."""
    declared = {name: each for name, each in program.methods.items() if each.body is None}
    if isinstance(externals, str | os.PathLike):
        externals = _functions_in(os.fspath(externals), program, declared)
    bound, with_classes = {}, names_with_classes(program)
    for written, function in (externals or {}).items():
        if (name := with_classes.get(written, written)) not in declared:
            raise _unknown(name, function, program, list(declared))
        if name in bound:
            raise _about(function, f"'{name}' is supplied twice, with and without its class")
        _require_arity(declared[name], function)
        bound[name] = _as_external(program, declared[name], function)
    return bound


def names_with_classes(program: Program[Any]) -> dict[str, str]:
    """Each method's name, by `Class.method`. A user may write that for any method."""
    return {f"{c.name}.{m.called_as}": m.name for c in program.classes for m in c.methods}


def _functions_in(
    path: str, program: Program[Any], declared: Mapping[str, object]
) -> dict[str, Function]:
    module = _loaded(path)
    found = {n: v for n, v in vars(module).items() if n in declared or _is_own_function(n, v)}
    # Other classes are the user's own business.
    wanted = {
        written: program.methods[name].called_as
        for written, name in names_with_classes(program).items()
        if name in declared and program.methods[name].called_as in program.overrides
    }
    for name, value in vars(module).items():
        if wanted and inspect.isclass(value) and name[0] != "_":
            found |= _functions_of(name, value, wanted)
    for name, value in found.items():
        if not callable(value):
            raise ExternalError.about(path, f"'{name}' must be a function")
    return found


def _functions_of(name: str, holder: type, wanted: Mapping[str, str]) -> dict[str, Function]:
    """If the class or one of its functions has a name that is wanted. The other may be misspelt."""
    members: dict[str, Any] = {each: getattr(holder, each, None) for each in vars(holder)}
    own = {each: value for each, value in members.items() if _is_own_function(each, value)}
    expected = [called for written, called in wanted.items() if written == f"{name}.{called}"]
    if not expected and own.keys().isdisjoint(wanted.values()):
        return {}
    own |= {each: getattr(holder, each) for each in expected if hasattr(holder, each)}
    return {f"{name}.{each}": value for each, value in own.items()}


def _is_own_function(name: str, value: object) -> bool:
    return inspect.isfunction(value) and value.__module__ == _MODULE and name[0] != "_"


def _loaded(path: str) -> ModuleType:
    source = SourceText(path, read_text(path))
    module = sys.modules[_MODULE] = ModuleType(_MODULE)
    module.__file__ = path
    try:
        code = compile(source.text, path, "exec", dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        place = Place(getattr(error, "lineno", 0) or 0, getattr(error, "offset", 1) or 1)
        message = f"this is not valid Python: {getattr(error, 'msg', error)}"
        raise ExternalError(source, [Diagnostic(message, place)]) from None
    # As for a script, modules beside the file can be imported.
    sys.path.insert(0, folder := str(Path(path).resolve().parent))
    try:
        exec(code, vars(module))
    except (Exception, SystemExit) as error:
        raise _blame(f"loading the file raised {_said(error)}", path, 0, error) from error
    finally:
        sys.path.remove(folder)
    return module


def where_to_define(method: Method[Any]) -> str:
    """Of an override."""
    owner = method.name.partition(".")[0]
    return f"in a file, '{method.name}' is the function '{method.called_as}' of a class '{owner}'"


def _unknown(name: str, function: Function, program: Program[Any], known: list[str]) -> InputError:
    if name in program.methods:
        message = f"'{name}' has a body in {program.source.name}, so is not external"
        overrides = [each for each in program.overrides.get(name, ()) if each.body is None]
        return _about(function, message, *map(where_to_define, overrides[:1]))
    hints = [f"did you mean '{close}'?" for close in get_close_matches(name, known, 1)]
    hints.append("a helper's name must start with an underscore")
    return _about(function, f"{program.source.name} has no external method '{name}'", *hints)


def _require_arity(method: Method[Any], function: Function) -> None:
    names = ["call", "this", *[slot.name for slot in method.signature.parameters]]
    try:
        inspect.signature(function).bind(*names)
    except TypeError:
        message = f"'{method.name}' must be a function that takes {len(names)} arguments"
        hint = f"def {method.called_as}({', '.join(names)}):"
        raise _about(function, message, hint) from None
    except ValueError:
        # Some built-in functions do not tell. A wrong count will show in the first call.
        pass


def _as_external(program: Program[Any], method: Method[Any], function: Function) -> External:
    def external(state: State, lattice: Lattice, this: Reference, rest: Sequence[Value]) -> Value:
        call = ExternalCall(program, method, state, lattice)
        try:
            result = function(call, *[to_python(call, value) for value in (this, *rest)])
        except HaltError:
            raise
        except (Exception, SystemExit) as error:
            message = f"external method '{method.name}' raised {_said(error)}"
            raise _blame(message, *_definition(function), error) from error
        try:
            return to_dsd(call, result)
        except TypeError as error:
            message = f"external method '{method.name}' returned a bad value: {error}"
            raise _about(function, message) from None

    return external


def _said(error: BaseException) -> str:
    return traceback.format_exception_only(error)[-1].strip()


def _definition(function: Function) -> tuple[str, int]:
    code = getattr(inspect.unwrap(getattr(function, "func", function)), "__code__", None)
    return ("externals", 0) if code is None else (code.co_filename, code.co_firstlineno)


def _about(function: Function, message: str, *hints: str) -> ExternalError:
    return _at(*_definition(function), message, hints)


def _blame(message: str, file: str, line: int, error: BaseException) -> ExternalError:
    """Point at the last line of the user's file that the exception passed."""
    for frame, number in traceback.walk_tb(error.__traceback__):
        if frame.f_code.co_filename == file:
            line = number
    return _at(file, line, message, ())


def _at(file: str, line: int, message: str, hints: tuple[str, ...]) -> ExternalError:
    source = SourceText(file, "".join(linecache.getlines(file)))
    text = source.line(line)
    place = Place(line, len(text) - len(text.lstrip()) + 1) if line else NOWHERE
    return ExternalError(source, [Diagnostic(message, place, hints=hints)])

"""Finds a calculus by name, by its file or module, or by the suffix of one of its programs."""

import shlex
from dataclasses import replace
from importlib.metadata import entry_points
from pathlib import PurePath
from typing import Any

from dsd_base.diagnostics import InputError
from dsd_engine.calculus import Calculus
from dsd_engine.target import Target, require_known
from dsd_harness.calculus_files import locate_code, names_code

DEFAULT_CALCULUS = "dsd"
ENTRY_POINT_GROUP = "dsd_harness.calculi"

# By location and not by import, so that each loads only when it is asked for.
BUILT_IN = {
    DEFAULT_CALCULUS: "dsd_fuzz.calculus:DSD",
    "dsd-solver": "dsd_fuzz.solver_calculus:DSD_SOLVER",
    "stackasm": "dsd_calculi.stackasm.calculus:STACKASM",
    "talc": "dsd_calculi.talc.calculus:TALC",
    "cps": "dsd_calculi.cps.calculus:CPS",
    "tni-stack": "dsd_calculi.tni_stack.calculus:TNI_STACK",
    "tni-register": "dsd_calculi.tni_register.calculus:TNI_REGISTER",
}
OF_DSD = (DEFAULT_CALCULUS, "dsd-solver")


def locations() -> dict[str, str]:
    """Where each calculus lives, as `module:attribute`. No package can replace a built-in one."""
    plugged_in = {each.name: each.value for each in entry_points(group=ENTRY_POINT_GROUP)}
    return BUILT_IN | {name: at for name, at in sorted(plugged_in.items()) if name not in BUILT_IN}


def locate(given: str) -> str:
    """The location of what a user gave as `--calculus`, which this loads. Raises InputError."""
    return locate_code(given) if names_code(given) else _installed(given)


def given_as(given: str) -> str | None:
    """What commands must repeat, since no stored file can bring it back."""
    return given if names_code(given) else None


def locate_stored(name: str, was_given_as: str | None, where: str) -> str:
    """For the calculus that a finding or a campaign names. Only an installed one is loaded."""
    if was_given_as is None and (name in BUILT_IN or name in locations()):
        return _installed(name)
    cause = f"unknown calculus '{name}'"
    hint = "install it, or add --calculus FILE.py"
    if was_given_as is not None:
        cause = f"calculus '{name}' must be given again"
        hint = f"if you trust that code, add --calculus {shlex.quote(was_given_as)}"
    message = f"{cause}: code that only a stored file names is never run"
    raise InputError.about(where, message, hint)


def _installed(name: str) -> str:
    """Raises InputError for an unknown name, or a plug-in that does not load."""
    known = BUILT_IN if name in BUILT_IN else locations()
    try:
        require_known("calculus", name, known)
    except InputError as error:
        (unknown,) = error.diagnostics
        hints = (*unknown.hints, "for one that is not installed, write FILE.py or MODULE:NAME")
        raise InputError(error.source, [replace(unknown, hints=hints)]) from None
    where = f"calculus '{name}' ({known[name]})"
    try:
        calculus = Target(known[name]).calculus
    except Exception as error:
        raise InputError.about(
            where, f"it does not load: {type(error).__name__}: {error}"
        ) from None
    if not isinstance(calculus, Calculus):
        raise InputError.about(where, "the entry point must name an instance of Calculus")
    if calculus.name != name:
        raise InputError.about(where, f"its entry point must have its own name, '{calculus.name}'")
    return known[name]


def calculus_for_file(path: str) -> Calculus[Any, Any] | None:
    """The calculus, other than DSD, that claims a file's suffix."""
    suffix = PurePath(path).suffix.lower()
    for name in [each for each in locations() if suffix and each not in OF_DSD]:
        try:
            calculus = Target(_installed(name)).calculus
        except InputError:
            # One broken plug-in must not stop the files of the others.
            continue
        if calculus.files is not None and suffix in calculus.files.suffixes:
            return calculus
    return None

"""Finds a calculus by name, or by the suffix of one of its files."""

from importlib.metadata import entry_points
from pathlib import PurePath
from typing import Any

from dsd_base.diagnostics import InputError
from dsd_engine.calculus import Calculus
from dsd_engine.target import Target, require_known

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
}
_OF_DSD = (DEFAULT_CALCULUS, "dsd-solver")


def locations() -> dict[str, str]:
    """Where each calculus lives, as `module:attribute`. No package can replace a built-in one."""
    plugged_in = {each.name: each.value for each in entry_points(group=ENTRY_POINT_GROUP)}
    return BUILT_IN | {name: at for name, at in sorted(plugged_in.items()) if name not in BUILT_IN}


def locate(name: str) -> str:
    """Raises InputError for an unknown name, or a plug-in that does not load."""
    known = BUILT_IN if name in BUILT_IN else locations()
    require_known("calculus", name, known)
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
    for name in [each for each in locations() if suffix and each not in _OF_DSD]:
        try:
            calculus = Target(locate(name)).calculus
        except InputError:
            # One broken plug-in must not stop the files of the others.
            continue
        if calculus.files is not None and suffix in calculus.files.suffixes:
            return calculus
    return None

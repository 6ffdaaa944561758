"""Finds a calculus by name."""

from importlib.metadata import entry_points

from fuzz.engine.target import require_known

DEFAULT_CALCULUS = "dsd"
ENTRY_POINT_GROUP = "dsd_harness.calculi"

_BUILT_IN = {DEFAULT_CALCULUS: "fuzz.dsd.calculus:DSD"}


def locations() -> dict[str, str]:
    """Where each calculus lives, as `module:attribute`. No package can replace a built-in one."""
    return {each.name: each.value for each in entry_points(group=ENTRY_POINT_GROUP)} | _BUILT_IN


def locate(name: str) -> str:
    """Raises InputError for an unknown name."""
    if name in _BUILT_IN:
        return _BUILT_IN[name]
    require_known("calculus", name, known := locations())
    return known[name]

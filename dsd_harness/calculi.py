"""Finds a calculus by name."""

from fuzz.engine.target import require_known

DEFAULT_CALCULUS = "dsd"

_BUILT_IN = {DEFAULT_CALCULUS: "fuzz.dsd.calculus:DSD"}


def locate(name: str) -> str:
    """Where the calculus lives, as `module:attribute`. Raises InputError for an unknown name."""
    require_known("calculus", name, _BUILT_IN)
    return _BUILT_IN[name]

"""Checks and resolves the options that the API takes by name."""

from dsd_core.toolchain import Toolchain


def require_one_of(option: str, value: object, *allowed: str) -> None:
    if value not in allowed:
        raise ValueError(f"{option} must be {' or '.join(map(repr, allowed))}, not {value!r}")


def toolchain_for(rules: str) -> Toolchain:
    require_one_of("rules", rules, "sound", "published")
    if rules == "sound":
        return Toolchain()
    from fuzz.mutants.errata import published

    return published()

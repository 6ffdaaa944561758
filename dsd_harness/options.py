"""Checks the options that the API takes by name."""


def require_one_of(option: str, value: object, *allowed: str) -> None:
    if value not in allowed:
        raise ValueError(f"{option} must be {' or '.join(map(repr, allowed))}, not {value!r}")

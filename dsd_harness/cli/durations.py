"""Lengths of time as users type them."""

import re

from dsd_core.diagnostics import InputError

_UNITS = {"ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_PART = r"(\d+(?:\.\d+)?)\s*(ms|min|s|m|h|d)\s*"


def parse_duration(text: str, option: str = "--time") -> float:
    """Seconds, from `90`, `90s`, `20m` or `1h30m`."""
    written = text.strip().lower()
    written += "s" if re.fullmatch(r"[\d.]+", written) else ""
    if re.fullmatch(f"(?:{_PART})+", written):
        seconds = sum(float(number) * _UNITS[unit] for number, unit in re.findall(_PART, written))
        if seconds > 0:
            return seconds
    message = f"'{text}' is not a positive length of time"
    raise InputError.about(option, message, "write it like 60s, 20m, 8h or 1h30m")

"""The values that options take: fixed sets, lengths of time, and a number of workers."""

import os
import re
from enum import Enum

from dsd_base.diagnostics import InputError

_UNITS = {"ms": 0.001, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400}
_PART = r"(\d+(?:\.\d+)?)\s*(ms|min|s|m|h|d)\s*"


class Rules(Enum):
    SOUND = "sound"
    PUBLISHED = "published"
    EXTENDED = "extended"


class BundleRules(Enum):
    """The published rules accept leaks, so a certificate under them would vouch for nothing."""

    SOUND = "sound"
    EXTENDED = "extended"


class CheckLevel(Enum):
    SOURCE = "source"
    IR = "ir"
    TARGET = "target"


class RunLevel(Enum):
    SOURCE = "source"
    BYTECODE = "bytecode"
    IR = "ir"
    TARGET = "target"


class ListingLevel(Enum):
    BYTECODE = "bytecode"
    IR = "ir"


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


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def parse_size(size: float) -> float:
    from dsd_engine.target import valid_size

    try:
        return valid_size(size)
    except ValueError as error:
        hint = "1 is the default; 0.5 keeps programs smaller, and 4 makes them larger"
        raise InputError.about("--size", str(error), hint) from None

"""Reads an ordinary `dsd check` command line without Typer.

Editors run `dsd check` on every save, and starting Typer takes longer than the check does.
"""

from collections.abc import Sequence
from typing import NamedTuple

from dsd_harness.cli.options import CheckLevel, Rules


class CheckRequest(NamedTuple):
    files: list[str]
    level: CheckLevel
    rules: Rules
    as_json: bool


def read_check_request(arguments: Sequence[str]) -> CheckRequest | None:
    """None for anything else, such as help or a mistake: Typer deals with those."""
    words = iter(arguments)
    if next(words, None) != "check":
        return None
    files, as_json = [], False
    options = {"--level": CheckLevel.SOURCE.value, "--rules": Rules.SOUND.value}
    for word in words:
        name, equals, value = word.partition("=")
        if name in options:
            options[name] = value if equals else next(words, "")
        elif word == "--json":
            as_json = True
        elif word.startswith("-"):
            return None
        else:
            files.append(word)
    try:
        level, rules = CheckLevel(options["--level"]), Rules(options["--rules"])
    except ValueError:
        return None
    return CheckRequest(files, level, rules, as_json) if files else None

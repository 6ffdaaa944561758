"""Parses JSON, and refuses what Python's parser would crash on or quietly change."""

import json
import math
import re
from contextlib import suppress
from typing import Any

from dsd_base.diagnostics import Diagnostic, InputError, SourceText, shorten
from dsd_base.lexical import ZERO_WIDTH
from dsd_base.limits import MAX_JSON_DIGITS, MAX_JSON_NESTING

_STRING = r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?'
_ODD_SPACE = rf"[^\S \t\n]|[{ZERO_WIDTH}]"
_TOKEN = re.compile(
    rf"(?P<string>{_STRING})(?P<key>[ \t\n]*+:)?|(?P<open>[\[{{])|(?P<close>[\]}}])"
    r"|(?P<number>NaN|-?Infinity|-?[0-9][0-9.eE+-]*)"
)
_SURROGATE = re.compile(r"[\ud800-\udfff]")


def parse_json(source: SourceText, *, any_strings: bool = False) -> Any:
    """Raises InputError, with a line and a column."""
    text = source.text
    if re.search(_ODD_SPACE, text):
        text = re.sub(f"({_STRING})|{_ODD_SPACE}", lambda match: match[1] or " ", text)
    if not text.strip():
        raise InputError.about(source.name, "this is not JSON: the file is empty")
    offset, message = _first_hazard(text, any_strings) or (len(text), "")
    try:
        # What precedes a hazard is safe to parse, and may hold an earlier error.
        data = json.loads(text[:offset])
        if not message:
            return data
    except json.JSONDecodeError as error:
        if not message or error.pos < offset:
            offset, message = error.pos, f"this is not JSON: {error.msg.removesuffix(' at')}"
    hints: tuple[str, ...] = ()
    if offset >= len(text.rstrip()):
        hints = ("the file ends too early; was it cut short?",)
    elif text[offset] in "\u201c\u201d\u2018\u2019'":
        hints = ('JSON needs straight double quotes: "',)
    raise InputError(source, [Diagnostic(message, source.place_at(offset), hints=hints)])


def _first_hazard(text: str, any_strings: bool) -> tuple[int, str] | None:
    open_keys: list[set[str]] = []
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup
        if kind == "open":
            open_keys.append(set())
            if len(open_keys) > MAX_JSON_NESTING:
                return match.start(), f"the JSON nests more than {MAX_JSON_NESTING} deep here"
        elif kind == "close":
            del open_keys[-1:]
        elif kind == "number":
            if problem := _number_problem(match[0]):
                return match.start(), problem
        else:
            string = match["string"][1:-1]
            if "\\" in string:
                with suppress(ValueError):
                    string = json.loads(match["string"])
            if not (any_strings or string.isascii()) and _SURROGATE.search(string):
                return match.start(), "this string holds half of a surrogate pair"
            if kind == "key" and open_keys:
                if string in open_keys[-1]:
                    return match.start(), f'the key "{shorten(string)}" appears twice'
                open_keys[-1].add(string)
    return None


def _number_problem(written: str) -> str | None:
    if written.endswith(("NaN", "Infinity")):
        return f"this is not JSON: {written} is no number"
    if len(written) > MAX_JSON_DIGITS:
        return f"this number has more than {MAX_JSON_DIGITS} digits"
    with suppress(ValueError):
        if math.isinf(float(written)):
            return "this number is too large"
    return None

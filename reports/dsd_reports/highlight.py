"""Splits a listing into coloured tokens. It goes by look, so that it suits any calculus."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from dsd_engine.exhibit import Listing
from dsd_reports.text import printable_lines

_SHORT_LISTING = 32
_LINES_OF_CONTEXT = 2
_KEYWORDS = "class|extends|var|if|then|else|while|do|skip|new|null|let|in|fun|return|true|false"
_TOKEN = re.compile(
    rf"""(?P<comment>//.*)
    |(?P<address>^\ *\d+:(?=\ ))
    |(?P<keyword>\b(?:{_KEYWORDS})\b|(?<=\d:\ )[a-z]+\b(?!\ *[:.]))
    |(?P<label>\b(?:[A-Z]{{2,}}|[xf]delta)\b|[⊥⊤])
    |(?P<number>\b\d+\b)
    |(?P<operator>:=|~>|\\/|[⊑⊔])""",
    re.VERBOSE,
)


class Line(NamedTuple):
    """`tokens` are (kind, text), with no kind for plain text."""

    number: int
    marked: bool
    tokens: list[tuple[str | None, str]]


def highlighted(listing: Listing) -> list[Line]:
    lines = printable_lines(listing.text).rstrip("\n").split("\n")
    return [
        Line(number, number in listing.marked_lines, list(_tokens(line)))
        for number, line in enumerate(lines, 1)
    ]


def excerpt(lines: list[Line], wanted: Iterable[int | None]) -> list[Line]:
    """Of a long listing, what is near a line that is wanted or marked, if any is."""
    if len(lines) <= _SHORT_LISTING:
        return lines
    centres = {*filter(None, wanted), *[line.number for line in lines if line.marked]}
    reach = range(-_LINES_OF_CONTEXT, _LINES_OF_CONTEXT + 1)
    near = {centre + offset for centre in centres for offset in reach}
    return [line for line in lines if line.number in near] or lines


def _tokens(line: str) -> Iterator[tuple[str | None, str]]:
    end = 0
    for match in _TOKEN.finditer(line):
        yield None, line[end : match.start()]
        yield match.lastgroup, match.group()
        end = match.end()
    yield None, line[end:]

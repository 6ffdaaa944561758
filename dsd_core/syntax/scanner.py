"""Splits text into words and symbols. A word is always taken whole: `varx` is never `var x`."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, final

from dsd_base.diagnostics import Diagnostic, Place
from dsd_base.lexical import COMMENT, ZERO_WIDTH, is_unclosed
from dsd_core.limits import MAX_NESTING, MAX_TOKENS

END = "$END"
SYMBOL = "SYMBOL"

ASCII_SPELLINGS = {"⊑": "~>", "⊔": "\\/", "⊤": "TOP", "⊥": "BOT"}
_MAX_DIGITS = 19

# No grammar has `->` or `=>`. They are tokens so that a message can name them.
_TOKEN = re.compile(
    rf"(?:[^\S\n]|[{ZERO_WIDTH}])*+"
    rf"(?:(?P<NAME>[^\W\d]\w*)|(?P<NUMBER>[0-9]+\b)|(?P<gap>\n\s*|{COMMENT}|\Z)"
    r"|(?P<SYMBOL>[:=!<>]=|[~=-]>|\\/|&&|\|\||\w+|.))"
)


@final
class Token:
    """The parser changes the `type` of a keyword or symbol to the grammar's name for it."""

    __slots__ = ("column", "line", "type", "value")

    def __init__(self, kind: str, value: Any, line: int, column: int) -> None:
        self.type = kind
        self.value = value
        self.line = line
        self.column = column

    @property
    def place(self) -> Place:
        return Place(self.line, self.column)

    @property
    def end(self) -> Place:
        return Place(self.line, self.column + len(self.value))

    @property
    def text(self) -> str:
        """The value, with a mathematical symbol in its ASCII spelling."""
        value: str = self.value
        return ASCII_SPELLINGS.get(value, value)

    def number(self) -> int:
        digits = self.value.lstrip("0") or "0"
        if len(digits) > _MAX_DIGITS:
            raise ReadError("this number does not fit in 64 bits", self.place)
        return int(digits)


class ReadError(Exception):
    """A reason to stop reading. The parser makes an InputError of it."""

    def __init__(self, message: str, place: Place, *hints: str) -> None:
        super().__init__(message)
        self.diagnostic = Diagnostic(message, place, hints=hints)


def too_deep(place: Place) -> ReadError:
    return ReadError(
        f"blocks and operators nest more than {MAX_NESTING:,} deep here",
        place,
        "move a part into a variable or a method of its own",
    )


def has_too_many_tokens(text: str) -> bool:
    """Counting is some twenty times as fast as parsing. Comments and line breaks count too."""
    return len(text) > MAX_TOKENS and any(islice(_TOKEN.finditer(text), MAX_TOKENS, None))


def scan(text: str) -> Iterator[Token]:
    """The last token is END, placed just after the one before it."""
    line, line_start = 1, -1
    token = Token(END, "", 1, 1)
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup or ""
        value = match[kind]
        if kind != "gap":
            yield (token := Token(kind, value, line, match.start(kind) - line_start))
            continue
        if is_unclosed(value):
            place = Place(line, match.start(kind) - line_start)
            raise ReadError("this comment is never closed", place, "end it with */")
        if "\n" in value:
            line += value.count("\n")
            line_start = match.start(kind) + value.rindex("\n")
    yield Token(END, "", *token.end)

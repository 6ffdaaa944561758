"""Places in files, and the messages that point at them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple
from unicodedata import category, east_asian_width

from dsd_base.lexical import ZERO_WIDTH

_EXCERPT_WIDTH = 120
_QUOTED_WIDTH = 40


class Place(NamedTuple):
    """A `line` and a `column`, both counted from 1. NOWHERE has 0 for both."""

    line: int
    column: int


NOWHERE = Place(0, 0)


@dataclass(frozen=True)
class SourceText:
    """A decoded file, kept so that messages can quote it.

    `name` is what messages call it, `text` is all of it, and `lines` is that without line ends.
    """

    name: str = "<text>"
    text: str = ""

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    def line(self, number: int) -> str:
        return self.lines[number - 1] if 0 < number <= len(self.lines) else ""

    def place_at(self, offset: int) -> Place:
        line_start = self.text.rfind("\n", 0, offset) + 1
        return Place(self.text.count("\n", 0, offset) + 1, offset - line_start + 1)


class Related(NamedTuple):
    """Another `place` that has a part in an error, with a `message` that says which.

    Its `role` is to declare a "secret", to be a "branch" that raises the pc, to make a "temporary",
    or to be the "target" where the secret may not go.
    """

    role: Literal["secret", "branch", "temporary", "target"]
    place: Place
    message: str

    def to_json(self) -> dict[str, Any]:
        line, column = self.place.line or None, self.place.column or None
        return {"role": self.role, "line": line, "column": column, "message": self.message}


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """What went wrong, as a `message` about a `place`. `notes` say more, and `hints` what to try.

    Type checkers set the rest: the `method` that fails, the name of the `premise` that it breaks,
    the `flow` that could not be proved, the flows that are `known` there, and `related` places.
    """

    message: str
    place: Place = NOWHERE
    notes: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    method: str | None = None
    premise: str | None = None
    flow: str | None = None
    known: tuple[str, ...] = ()
    related: tuple[Related, ...] = ()

    def render(self, source: SourceText) -> str:
        line, column = self.place
        where = f"{source.name}:{line}:{column}" if line else source.name
        rows = [f"{where}: error: {self.message}"]
        if source.line(line).strip():
            rows += _excerpt(source.line(line), self.place)
        rows += [f"  {note}" for note in self.notes]
        rows += [f"  help: {hint}" for hint in self.hints]
        return "\n".join(printable(row) for row in rows)

    def to_json(self, source: SourceText) -> dict[str, Any]:
        return {
            "file": source.name,
            "line": self.place.line or None,
            "column": self.place.column or None,
            "source_line": source.line(self.place.line),
            "message": self.message,
            "notes": list(self.notes),
            "hints": list(self.hints),
            "method": self.method,
            "premise": self.premise,
            "flow": self.flow,
            "known": list(self.known),
            "related": [each.to_json() for each in self.related],
        }


class InputError(Exception):
    """Input that cannot be read, parsed or understood.

    `diagnostics` say what is wrong with `source`, and `str()` renders them.
    """

    def __init__(self, source: SourceText, diagnostics: Iterable[Diagnostic]) -> None:
        self.source = source
        self.diagnostics = tuple(diagnostics)
        super().__init__(source, self.diagnostics)

    @classmethod
    def about(cls, name: str, message: str, *hints: str) -> "InputError":
        """An error in a whole file or argument, with no line to point at."""
        return cls(SourceText(name), [Diagnostic(message, hints=hints)])

    def __str__(self) -> str:
        return "\n".join(diagnostic.render(self.source) for diagnostic in self.diagnostics)


def printable(text: str) -> str:
    """Keep a user's control characters from reaching the terminal."""
    if text.isprintable():
        return text
    return "".join(
        c if c.isprintable() else " " if c.isspace() or c in ZERO_WIDTH else "\ufffd" for c in text
    )


def shorten(text: str) -> str:
    """A user's word, cut to a length that a message can quote."""
    return text if len(text) <= _QUOTED_WIDTH else f"{text[:_QUOTED_WIDTH]}..."


def _cells(text: str) -> int:
    """How wide a terminal draws `printable(text)`, in which a tab is one space."""
    return sum(
        0 if category(c) in ("Mn", "Me") else 2 if east_asian_width(c) in ("W", "F") else 1
        for c in printable(text)
    )


def _excerpt(text: str, place: Place) -> list[str]:
    start = 0 if len(text) <= _EXCERPT_WIDTH else max(0, place.column - _EXCERPT_WIDTH // 2)
    gutter = f"{place.line:>5}"
    indent = _cells(text[start : place.column - 1].ljust(place.column - 1 - start))
    return [
        f"{gutter} | {text[start : start + _EXCERPT_WIDTH].rstrip()}",
        f"{' ' * len(gutter)} | {' ' * indent}^",
    ]

"""The token that the grammar refused, with the text around it. Built only after an error."""

from collections import deque
from contextlib import suppress
from itertools import islice, takewhile

from dsd_base.diagnostics import Diagnostic, Place, SourceText
from dsd_core.syntax.scanner import END, ReadError, Token, scan

PAIRS = {"(": ")", "[": "]", "{": "}"}
TYPES = {"BOT", "TOP", "XDELTA", "FDELTA"}
METHOD_SHAPE = "a method looks like: [] (BOT) BOT name(xdelta: BOT) : BOT { ... } []"
_TOKENS_BEFORE = 500
_TOKENS_AFTER = 12
_NOTHING = Token(END, "", 0, 0)


def slip(message: str, place: Place, *hints: str) -> Diagnostic:
    return Diagnostic(message, place, hints=hints)


class Refusal:
    """`statement` holds the tokens between the last ';' or brace and `found`.

    Tokens other than `found` are as scanned, so a keyword among them has the type NAME.
    """

    def __init__(self, found: Token, expected: set[str], source: SourceText) -> None:
        self.found, self.expected, self.source = found, expected, source
        self.before = deque([_NOTHING] * 3, _TOKENS_BEFORE)
        self.after: list[Token] = []
        self.open: list[Token] = []
        self.outdented: Token | None = None
        self.class_name = ""
        self._indents: dict[int, int] = {}
        tokens = scan(source.text)
        for token in tokens:
            if token.place >= found.place:
                break
            if token.value in PAIRS:
                self.open.append(token)
            elif token.value in PAIRS.values():
                self._close(self.open.pop(), token)
            elif not self.open and self.before[-1].value == "class":
                self.class_name = token.value
            self.before.append(token)
        # An unclosed comment further on is not the first error.
        with suppress(ReadError):
            self.after.extend(islice(tokens, _TOKENS_AFTER))
        self.after += [_NOTHING] * 2
        self.previous, self.next = self.before[-1], self.after[0]
        since = takewhile(lambda t: t.value not in (";", "{", "}", ""), reversed(self.before))
        self.statement = list(since)[::-1]
        self.in_body = len(self.open) > 1 and self.open[1].value == "{"
        self.same_line = self.previous.line == found.line

    def _close(self, opener: Token, closer: Token) -> None:
        """A '}' to the left of its opener's line was probably meant for an outer block."""
        if opener.value == "{" and self.outdented is None:
            indent = self._indent(closer.line)
            if closer.column - 1 == indent < self._indent(opener.line):
                self.outdented = opener

    def _indent(self, number: int) -> int:
        if number not in self._indents:
            line = self.source.line(number)
            self._indents[number] = len(line) - len(line.lstrip())
        return self._indents[number]

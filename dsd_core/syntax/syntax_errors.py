"""Explains a token that the grammar refused: each usual slip gets its cause and its place."""

import re
import unicodedata
from collections import deque

from dsd_base.diagnostics import Diagnostic, Place, SourceText, shorten
from dsd_base.lexical import ZERO_WIDTH
from dsd_core.syntax.instructions import OPCODES
from dsd_core.syntax.scanner import ASCII_SPELLINGS, END, SYMBOL, Token, scan
from dsd_core.syntax.spelling import keyword_hint

_KINDS = {"NAME": "a name", "NUMBER": "a number", "CODE": "an instruction", END: "the end"}
_INSTRUCTION = re.compile(rf"\s*+(\d++\s*+:\s*+)?({'|'.join(OPCODES)})\b[^;=(]*+$")
_PAIRS = {"(": ")", "[": "]", "{": "}"}
_TYPES = {"BOT", "TOP", "XDELTA", "FDELTA"}
_REMEMBERED_TOKENS = 500
_METHOD_SHAPE = "a method looks like: [] (BOT) BOT name(xdelta: BOT) : BOT { ... } []"
_CHARACTER_HINTS = {
    "\"'`\u2018\u2019\u201c\u201d\u201e": "DSD has no strings, and so no quotes, straight or curly",
    "\u2010\u2011\u2013\u2014\u2212": "write a plain '-'; a word processor may have changed it",
    "#": "comments start with //",
    "&|": "the logical operators are && and ||",
    "~\u2192\u2264": "the flow operator is '~>'",
    "\\\u2228": "the join operator is '\\/'",
}


def explain(found: Token, expected: set[str], source: SourceText) -> Diagnostic:
    """`expected` holds keywords and symbols as they are written, and the keys of `_KINDS`."""
    site = _Site(found, expected - ASCII_SPELLINGS.keys(), source)
    slips = (
        site.wrong_operator, site.foreign_character, site.bytecode_in_source,
        site.incomplete_signature, site.missing_brace, site.wrong_word, site.missing_mark,
    )  # fmt: skip
    return next(filter(None, (slip() for slip in slips)), None) or site.unexpected()


class _Site:
    """The refused token, with what came before it."""

    def __init__(self, found: Token, expected: set[str], source: SourceText) -> None:
        self.found, self.expected, self.source = found, expected, source
        self.before = deque([Token(END, "", 0, 0)] * 2, _REMEMBERED_TOKENS)
        self.open: list[Token] = []
        self.outdented: Token | None = None
        self._indents: dict[int, int] = {}
        for token in scan(source.text):
            if token.place >= found.place:
                break
            if token.value in _PAIRS:
                self.open.append(token)
            elif token.value in _PAIRS.values():
                self._close(self.open.pop(), token)
            self.before.append(token)
        self.previous = self.before[-1]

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

    def unexpected(self, hint: str | None = None) -> Diagnostic:
        found = f"'{shorten(self.found.value)}'" if self.found.value else "end of the file"
        choices = sorted(_KINDS.get(each) or f"'{each}'" for each in self.expected)
        note = f"expected: {', '.join(choices)}"
        return Diagnostic(f"unexpected {found}", self.found.place, (note,), (hint,) if hint else ())

    def wrong_operator(self) -> Diagnostic | None:
        found = self.found.value
        if found in ("=", ":=") and self.previous.text in _TYPES and self.before[-2].value == ":":
            return _slip("a declaration takes no value", self.found.place, "assign it later")
        if found == "=" or (found == "==" and ":=" in self.expected):
            if "==" in self.expected or ":=" in self.expected:
                message = f"'{found}' does not {'assign' if ':=' in self.expected else 'compare'}"
                return _slip(message, self.found.place, "write ':=' to assign and '==' to compare")
        elif found in ("->", "=>", "<=", "<", ">", "-") and "~>" in self.expected:
            return _slip(f"'{found}' is not the flow operator", self.found.place, "write '~>'")
        elif found == ":=" and ")" in self.expected:
            return self.unexpected("write '==' to compare")
        return None

    def foreign_character(self) -> Diagnostic | None:
        value, place = self.found.value, self.found.place
        if self.found.type != SYMBOL or value in ("->", "=>"):
            return None
        if value[0].isdigit():
            hint = "numbers are written with 0 to 9, and a name starts with a letter"
            return _slip(f"'{shorten(value)}' is neither a number nor a name", place, hint)
        name = "" if value.isascii() else f" ({unicodedata.name(value[0], 'unnamed').lower()})"
        hints = [hint for characters, hint in _CHARACTER_HINTS.items() if value in characters]
        return _slip(f"unexpected character {shorten(value)!r}{name}", place, *hints)

    def bytecode_in_source(self) -> Diagnostic | None:
        lines = (self.source.line(token.line) for token in (self.found, self.previous))
        if len(self.open) > 1 and any(map(_INSTRUCTION.match, lines)):
            return self.unexpected("this looks like bytecode, which belongs in a .dsdbc file")
        return None

    def incomplete_signature(self) -> Diagnostic | None:
        found, previous = self.found, self.previous
        if self.expected == {"["}:
            return _missing_postcondition(previous)
        if len(self.open) == 1 and found.value == "(" and "[" in self.expected:
            if body_end := self._body_end_before_precondition():
                return _missing_postcondition(body_end)
            hint = "a method starts with its precondition; write [] for none"
            return _slip("missing '[]' before this method", found.place, hint)
        if self.expected == {":"} and len(self.open) == 1 and previous.text in _TYPES:
            return _slip("missing '[] (BOT)' before this method", previous.place, _METHOD_SHAPE)
        if self.expected == {"("} and previous.value == "]":
            hint = "write (BOT) after the precondition, for a method called in public contexts"
            return _slip("missing the method's pc label", previous.end, hint)
        if found.value == ")" and previous.value == "(" and "NUMBER" not in self.expected:
            hint = "write (BOT)" if "BOT" in self.expected else "write (xdelta: BOT)"
            return _slip("these brackets cannot be empty", found.place, hint)
        return None

    def _body_end_before_precondition(self) -> Token | None:
        """Where a method lacks its postcondition, the next one's precondition is taken for it."""
        tokens = list(self.before)
        starts = [index for index, token in enumerate(tokens) if token.value == "["]
        if self.previous.value != "]" or not starts:
            return None
        body_end, start = tokens[starts[-1] - 1], tokens[starts[-1]]
        return body_end if body_end.line < start.line else None

    def missing_brace(self) -> Diagnostic | None:
        body_over = "}" in self.expected and self.found.value in ("[", "")
        class_over = self.previous.value == "class" and self.expected == {":"}
        if not (body_over or class_over):
            return None
        opener, line = self.outdented or self.open[-1], self.found.line
        hint = f"a '}}' is missing between here and line {line}"
        return _slip("this '{' is never closed", opener.place, hint)

    def wrong_word(self) -> Diagnostic | None:
        found, previous, expected = self.found, self.previous, self.expected
        starts_statement = ":=" in expected and self.before[-2].value in ("{", "}", ";")
        word = previous.value if previous.type == "NAME" else ""
        if starts_statement and word == "return":
            hint = "write 'ret := value;'. A method returns ret at the end of its body"
            return _slip("DSD has no 'return'", previous.place, hint)
        if starts_statement and word == "var":
            return self.unexpected("'var' lines come first in a method's body")
        if word and found.type == "NAME" and self._only_zero_width_before():
            return _slip("an invisible space splits this word", previous.end, "type the word again")
        keywords = ["if", "else", "while", "skip", "var"] if starts_statement else []
        if self.before[-2].value == ":=" and found.line == previous.line:
            keywords = ["new"]
        if meant := keyword_hint(word, keywords):
            return _slip(f"'{shorten(word)}' is not a keyword", previous.place, meant)
        if found.value == "(" and ":=" in expected:
            return self.unexpected("a call stores its result: x := receiver.method(...);")
        if found.value == "(" and word and self.before[-2].value == ":=":
            return self.unexpected(f"a call needs a receiver: this.{shorten(word)}(...)")
        if found.value.isidentifier():
            return self._wrong_keyword()
        return None

    def _only_zero_width_before(self) -> bool:
        line, column = self.previous.end
        gap = self.source.line(line)[column - 1 : self.found.column - 1]
        return line == self.found.line and not gap.strip(ZERO_WIDTH)

    def _wrong_keyword(self) -> Diagnostic | None:
        word, keywords = self.found.value, set(filter(str.isalpha, self.expected - _KINDS.keys()))
        if not keywords or not keywords <= _TYPES:
            hint = keyword_hint(word, keywords)
            return self.unexpected(hint) if hint else None
        owner = "field" if "FDELTA" in keywords else "variable"
        hint = None if word in _TYPES else keyword_hint(word, keywords)
        choices = f"a {owner}'s type is one of {', '.join(sorted(keywords))}"
        message = f"'{shorten(word)}' is not a type for a {owner}"
        return _slip(message, self.found.place, hint or choices)

    def missing_mark(self) -> Diagnostic | None:
        found, end = self.found, self.previous.end
        closer = _PAIRS[self.open[-1].value] if self.open else ""
        moves_on = found.line > end.line or found.type == END
        if closer in (")", "]") and closer in self.expected:
            if moves_on or found.value in ("{", "}", ";", ":", "(", ")", "]", "then", "do"):
                line, column = self.open[-1].place
                note = f"the '{self.open[-1].value}' at {line}:{column} is still open"
                return Diagnostic(f"missing '{closer}'", end, (note,))
        elif "{" in self.expected:
            external = ";" in self.expected
            hint = "an external method has ';' for its body" if external else "braces are required"
            return _slip("missing '{'", end, hint)
        elif ";" in self.expected and (moves_on or found.value == "}" or found.value[0].isalpha()):
            return _slip("missing ';'", end, "every statement and declaration ends with ';'")
        elif self.expected == {"("}:
            return _slip("missing '('", end)
        return None


def _slip(message: str, place: Place, *hints: str) -> Diagnostic:
    return Diagnostic(message, place, hints=hints)


def _missing_postcondition(body_end: Token) -> Diagnostic:
    hint = "a method ends with its postcondition; write [] for none"
    return _slip("missing '[]' after this method", body_end.end, hint)

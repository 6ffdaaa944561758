"""Explains a token that the grammar refused: each usual slip gets its cause and its place."""

import re
import unicodedata

from dsd_base.diagnostics import Diagnostic, SourceText, shorten
from dsd_base.lexical import ZERO_WIDTH
from dsd_core.syntax.instructions import OPCODES
from dsd_core.syntax.java_habits import java_habit
from dsd_core.syntax.refusal import METHOD_SHAPE, PAIRS, TYPES, Refusal, slip
from dsd_core.syntax.scanner import ASCII_SPELLINGS, END, SYMBOL, Token
from dsd_core.syntax.spelling import NO_DOMAINS, is_usual_domain, keyword_hint

_KINDS = {"NAME": "a name", "NUMBER": "a number", "CODE": "an instruction", END: "the end"}
_INSTRUCTION = re.compile(rf"\s*+(\d++\s*+:\s*+)?({'|'.join(OPCODES)})\b[^;=(]*+$")
_CHARACTER_HINTS = {
    "\"'`\u2018\u2019\u201c\u201d\u201e": "DSD has no strings, and so no quotes, straight or curly",
    "\u2010\u2011\u2013\u2014\u2212": "write a plain '-'; a word processor may have changed it",
    "#": "comments start with //",
    "&|^": "the logical operators are && and ||; there are no bit operators",
    "~": "the flow operator is '~>', and '!' negates a condition",
    "\u2192\u2264": "the flow operator is '~>'",
    "\\\u2228": "the join operator is '\\/'",
}


def explain(found: Token, expected: set[str], source: SourceText) -> Diagnostic:
    """`expected` holds keywords and symbols as they are written, and the keys of `_KINDS`."""
    site = _Site(found, expected - ASCII_SPELLINGS.keys(), source)
    causes = (
        site.java, site.wrong_operator, site.foreign_character, site.bytecode_in_source,
        site.incomplete_signature, site.missing_brace, site.wrong_word, site.missing_mark,
    )  # fmt: skip
    return next(filter(None, (cause() for cause in causes)), None) or site.unexpected()


class _Site(Refusal):
    """One method for each kind of slip."""

    def unexpected(self, hint: str | None = None) -> Diagnostic:
        found = f"'{shorten(self.found.value)}'" if self.found.value else "end of the file"
        choices = sorted(_KINDS.get(each) or f"'{each}'" for each in self.expected)
        note = f"expected: {', '.join(choices)}"
        return Diagnostic(f"unexpected {found}", self.found.place, (note,), (hint,) if hint else ())

    def java(self) -> Diagnostic | None:
        # `load x` reads like a Java declaration, and so does a word split by an invisible space.
        return None if self.bytecode_in_source() or self._split_word() else java_habit(self)

    def wrong_operator(self) -> Diagnostic | None:
        found = self.found.value
        if found in ("=", ":=") and self.previous.text in TYPES and self.before[-2].value == ":":
            return slip("a declaration takes no value", self.found.place, "assign it later")
        if found == "=" or (found == "==" and ":=" in self.expected):
            if "==" in self.expected or ":=" in self.expected:
                message = f"'{found}' does not {'assign' if ':=' in self.expected else 'compare'}"
                return slip(message, self.found.place, "write ':=' to assign and '==' to compare")
        elif found in ("->", "=>", "<=", "<", ">", "-") and "~>" in self.expected:
            return slip(f"'{found}' is not the flow operator", self.found.place, "write '~>'")
        elif found == ":=" and ")" in self.expected:
            return self.unexpected("write '==' to compare")
        return None

    def foreign_character(self) -> Diagnostic | None:
        value, place = self.found.value, self.found.place
        if self.found.type != SYMBOL or value in ("->", "=>"):
            return None
        if value[0].isdigit():
            hint = "numbers are written with 0 to 9, and a name starts with a letter"
            return slip(f"'{shorten(value)}' is neither a number nor a name", place, hint)
        name = "" if value.isascii() else f" ({unicodedata.name(value[0], 'unnamed').lower()})"
        hints = [hint for characters, hint in _CHARACTER_HINTS.items() if value in characters]
        return slip(f"unexpected character {shorten(value)!r}{name}", place, *hints)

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
            return slip("missing '[]' before this method", found.place, hint)
        if self.expected == {":"} and len(self.open) == 1 and previous.text in TYPES:
            return slip("missing '[] (BOT)' before this method", previous.place, METHOD_SHAPE)
        if self.expected == {"("} and previous.value == "]":
            hint = "write (BOT) after the precondition, for a method called in public contexts"
            return slip("missing the method's pc label", previous.end, hint)
        if found.value == ")" and previous.value == "(" and "NUMBER" not in self.expected:
            hint = "write (BOT)" if "BOT" in self.expected else "write (xdelta: BOT)"
            return slip("these brackets cannot be empty", found.place, hint)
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
        return slip("this '{' is never closed", opener.place, hint)

    def wrong_word(self) -> Diagnostic | None:
        found, previous, expected = self.found, self.previous, self.expected
        starts_statement = ":=" in expected and self.before[-2].value in ("{", "}", ";")
        word = previous.value if previous.type == "NAME" else ""
        if self._split_word():
            return slip("an invisible space splits this word", previous.end, "type the word again")
        keywords = ["if", "else", "while", "skip", "var"] if starts_statement else []
        if self.before[-2].value == ":=" and found.line == previous.line:
            keywords = ["new"]
        if meant := keyword_hint(word, keywords):
            return slip(f"'{shorten(word)}' is not a keyword", previous.place, meant)
        if found.value == "(" and ":=" in expected:
            callee = shorten("".join(token.value for token in self.statement))
            hint = f"write: x := {'this.' if starts_statement else ''}{callee}(...);"
            return slip("a call must store its result, even if unused", previous.place, hint)
        if found.value == "(" and word and self.before[-2].value == ":=" and self.same_line:
            hint = f"write: this.{shorten(word)}(...)"
            if word[0].isupper():
                hint += f", or for an object: new {shorten(word)}(...)"
            return slip("a call needs a receiver", previous.place, hint)
        if found.value.isidentifier():
            return self._wrong_keyword()
        return None

    def _split_word(self) -> bool:
        if not self.previous.type == self.found.type == "NAME":
            return False
        line, column = self.previous.end
        gap = self.source.line(line)[column - 1 : self.found.column - 1]
        return line == self.found.line and not gap.strip(ZERO_WIDTH)

    def _wrong_keyword(self) -> Diagnostic | None:
        word, keywords = self.found.value, set(filter(str.isalpha, self.expected - _KINDS.keys()))
        if not keywords or not keywords <= TYPES:
            hint = keyword_hint(word, keywords)
            return self.unexpected(hint) if hint else None
        owner = "field" if "FDELTA" in keywords else "variable"
        hint = None if word in TYPES else keyword_hint(word, keywords)
        choices = f"a {owner}'s type is one of {', '.join(sorted(keywords))}"
        message = f"'{shorten(word)}' is not a type for a {owner}"
        if is_usual_domain(word):
            chosen = "its object's fdelta" if owner == "field" else "the call's xdelta"
            varying = "FDELTA" if owner == "field" else "XDELTA"
            hint = f"{NO_DOMAINS}; {varying} stands for {chosen}, which may be any of them"
            return slip(message, self.found.place, hint, choices)
        if word == "void":
            hint = "write BOT; a method that never assigns ret returns null"
        return slip(message, self.found.place, hint or choices)

    def missing_mark(self) -> Diagnostic | None:
        found, end = self.found, self.previous.end
        closer = PAIRS[self.open[-1].value] if self.open else ""
        moves_on = found.line > end.line or found.type == END
        if closer in (")", "]") and closer in self.expected:
            if moves_on or found.value in ("{", "}", ";", ":", "(", ")", "]", "then", "do"):
                line, column = self.open[-1].place
                note = f"the '{self.open[-1].value}' at {line}:{column} is still open"
                return Diagnostic(f"missing '{closer}'", end, (note,))
        elif "{" in self.expected:
            external = ";" in self.expected
            hint = "an external method has ';' for its body" if external else "braces are required"
            if self.in_body:
                hint += ", even around one statement: if (x) { y := 1; } else { y := 2; }"
            return slip("missing '{'", end, hint)
        elif ";" in self.expected and (moves_on or found.value == "}" or found.value[0].isalpha()):
            return slip("missing ';'", end, "every statement and declaration ends with ';'")
        elif self.expected == {"("}:
            return slip("missing '('", end)
        return None


def _missing_postcondition(body_end: Token) -> Diagnostic:
    hint = "a method ends with its postcondition; write [] for none"
    return slip("missing '[]' after this method", body_end.end, hint)

"""Lark parsers whose errors are diagnostics."""

import re
from collections.abc import Callable
from functools import cached_property
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, UnexpectedToken

from dsd_engine.plugin import Diagnostic, InputError, Place, SourceText, reserve_stack

# Trees are walked by recursion, and a tree is never deeper than its text has tokens.
MAX_TOKENS = 20_000
# The most that NUMBER can spell.
MAX_LITERAL = 10**18 - 1

LEXICON = r"""
NAME: /[A-Za-z_][A-Za-z0-9_']*/
NUMBER: /[0-9]{1,18}(?![0-9])/
%ignore /\/\/[^\n]*/
%ignore /[\s\u200b\ufeff]+/
"""
"""Names, numbers, white space and `//` comments, to append to a grammar."""

_KINDS = {"NAME": "a name", "NUMBER": "a number", "$END": "the end of the file"}
_TOKEN = re.compile(r"//[^\n]*|(\w+|\S)")


class MalformedError(Exception):
    """For a builder to raise: text that fits the grammar, and still means nothing."""

    def __init__(self, message: str, place: Place, *hints: str) -> None:
        super().__init__(message)
        self.diagnostic = Diagnostic(message, place, hints=hints)


def place_of(token: Token) -> Place:
    return Place(token.line or 0, token.column or 0)


def _count_tokens(text: str) -> int:
    return sum(1 for match in _TOKEN.finditer(text) if match[1])


def is_within_limit(text: str) -> bool:
    return len(text) <= MAX_TOKENS or _count_tokens(text) <= MAX_TOKENS


class Parser:
    """An LALR parser, built on first use. Keywords are reserved, since the lexer has no context."""

    def __init__(self, grammar: str, builder: Callable[[], Transformer[Token, Any]]) -> None:
        self._grammar = grammar
        self._builder = builder

    @cached_property
    def _lark(self) -> Lark:
        return Lark(self._grammar, parser="lalr", lexer="basic", transformer=self._builder())

    def parse(self, source: SourceText) -> Any:
        """Raises InputError."""
        tokens = _count_tokens(source.text)
        if not 0 < tokens <= MAX_TOKENS:
            too_long = f"the file has {tokens:,} tokens; the limit is {MAX_TOKENS:,}"
            raise InputError.about(source.name, too_long if tokens else "the file has no program")
        reserve_stack(tokens)
        try:
            return self._lark.parse(source.text)
        except UnexpectedInput as error:
            raise InputError(source, [self._explain(error, source)]) from None
        except MalformedError as error:
            raise InputError(source, [error.diagnostic]) from None

    def _explain(self, error: UnexpectedInput, source: SourceText) -> Diagnostic:
        place = Place(error.line, error.column)
        if not isinstance(error, UnexpectedToken):
            character = source.text[error.pos_in_stream or 0]
            message = (
                "this number is too long" if character.isdigit() else f"unexpected {character!r}"
            )
            return Diagnostic(message, place)
        found = "end of the file" if error.token.type == "$END" else f"'{error.token[:40]}'"
        expected = sorted(
            _KINDS.get(name) or f"'{self._lark.get_terminal(name).pattern.value}'"
            for name in error.accepts or error.expected
        )
        return Diagnostic(f"unexpected {found}", place, (f"expected: {', '.join(expected)}",))

"""Reads source and bytecode into well-formed programs."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from lark import UnexpectedToken

from dsd_base.diagnostics import Diagnostic, InputError, SourceText
from dsd_base.lexical import tidy_code
from dsd_base.limits import MAX_FILE_BYTES
from dsd_core.limits import MAX_NESTING, MAX_TOKENS
from dsd_core.syntax import grammar
from dsd_core.syntax.instructions import BytecodeProgram
from dsd_core.syntax.listing import read_code
from dsd_core.syntax.program import Class, Program, SourceProgram
from dsd_core.syntax.scanner import ReadError, Token, has_too_many_tokens, scan, too_deep
from dsd_core.syntax.tables import parser_for
from dsd_core.syntax.wellformed import problems_of

_BRACKETS = {"(": 1, "{": 1, ")": -1, "}": -1}
# The braces of the class and the method, and the brackets of a call.
_OUTER_BRACKETS = 3
# A level of nesting leaves fewer entries than this on the parser's stack.
_STATES_PER_LEVEL = 12
_LARGE_TEXT = 100_000


Problems = Callable[[Program[Any]], list[Diagnostic]]


def parse_source(text: str, name: str = "<text>", review: Problems = problems_of) -> SourceProgram:
    """Raises InputError for text that is no well-formed source program."""
    return _parse(grammar.SOURCE, text, name, review)


def parse_bytecode(
    text: str, name: str = "<text>", review: Problems = problems_of
) -> BytecodeProgram:
    """Raises InputError for text that is no well-formed bytecode program."""
    return _parse(grammar.BYTECODE, text, name, review)


def _parse(rules: str, text: str, name: str, review: Problems) -> Program[Any]:
    if len(text) > MAX_FILE_BYTES:
        raise InputError.about(name, f"the text is larger than {MAX_FILE_BYTES // 2**20} MiB")
    source = SourceText(name, tidy_code(text))
    if has_too_many_tokens(source.text):
        raise InputError.about(name, f"the program has more than {MAX_TOKENS:,} tokens")
    with _collector_paused(len(text) > _LARGE_TEXT):
        try:
            program = Program(_classes(rules, source), source)
        except ReadError as error:
            raise InputError(source, [error.diagnostic]) from None
        if not program.classes:
            state = "holds only comments" if "/" in source.text else "is empty"
            hint = "a program has at least one class: class Main { fdelta : BOT; }"
            raise InputError.about(name, f"the file {state}", hint)
        if problems := review(program):
            raise InputError(source, problems)
    return program


@contextmanager
def _collector_paused(wanted: bool) -> Iterator[None]:
    """Trees have no cycles, and the collector would search a growing one again and again."""
    pause = wanted and gc.isenabled()
    if pause:
        gc.disable()
    try:
        yield
    finally:
        if pause:
            gc.enable()


@cache
def _terminals(rules: str) -> dict[str, str]:
    """The grammar's name for each keyword and symbol."""
    return {each.pattern.value: each.name for each in parser_for(rules).terminals}


def _classes(rules: str, source: SourceText) -> tuple[Class[Any], ...]:
    parser: Any = parser_for(rules).parse_interactive("")
    feed, choices, states = parser.feed_token, parser.choices, parser.parser_state.state_stack
    terminals, reads_bytecode = _terminals(rules), rules == grammar.BYTECODE
    tokens, brackets = scan(source.text), 0
    classes: tuple[Class[Any], ...] = ()
    try:
        for token in tokens:
            if reads_bytecode and token.value != "var" and "CODE" in choices():
                code, token = read_code(token, tokens)
                feed(Token("CODE", code, 0, 0))
            if terminal := terminals.get(token.value):
                # A keyword where only a name fits is a name, which well-formedness then refuses.
                if token.type != "NAME" or terminal in choices() or "NAME" not in choices():
                    token.type = terminal
                brackets += _BRACKETS.get(token.value, 0)
                if (
                    brackets > MAX_NESTING + _OUTER_BRACKETS
                    or len(states) > MAX_NESTING * _STATES_PER_LEVEL
                ):
                    raise too_deep(token.place)
            classes = feed(token)
    except UnexpectedToken:
        from dsd_core.syntax.syntax_errors import explain

        spellings = {name: text for text, name in terminals.items()}
        expected = {spellings.get(name, name) for name in parser.accepts()}
        raise InputError(source, [explain(token, expected, source)]) from None
    return classes

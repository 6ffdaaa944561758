"""Reads source and bytecode into well-formed programs."""

from typing import Any, cast

from lark import UnexpectedInput

from dsd_core.diagnostics import InputError, SourceText
from dsd_core.syntax import grammar
from dsd_core.syntax.builder import BuildError
from dsd_core.syntax.instructions import BytecodeProgram
from dsd_core.syntax.program import Class, Program, SourceProgram
from dsd_core.syntax.syntax_errors import explain
from dsd_core.syntax.tables import parser_for
from dsd_core.syntax.wellformed import problems_of


def parse_source(text: str, name: str = "<text>") -> SourceProgram:
    """Raises InputError for text that is no well-formed source program."""
    return _parse(grammar.SOURCE, SourceText(name, text))


def parse_bytecode(text: str, name: str = "<text>") -> BytecodeProgram:
    """Raises InputError for text that is no well-formed bytecode program."""
    return _parse(grammar.BYTECODE, SourceText(name, text))


def _parse(rules: str, source: SourceText) -> Program[Any]:
    parser = parser_for(rules)
    try:
        classes = cast(tuple[Class[Any], ...], parser.parse(source.text))
    except UnexpectedInput as error:
        raise InputError(source, [explain(error, parser, source)]) from None
    except BuildError as error:
        raise InputError(source, [error.diagnostic]) from None
    program = Program(classes, source)
    if problems := problems_of(program):
        raise InputError(source, problems)
    return program

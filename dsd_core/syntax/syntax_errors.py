"""Turns Lark's errors into diagnostics, with a hint for the usual slips."""

import re

from lark import Lark, UnexpectedInput, UnexpectedToken

from dsd_core.diagnostics import Diagnostic, Place, SourceText
from dsd_core.syntax.instructions import OPCODES

_KINDS = {"NAME": "a name", "NUMBER": "a number", "$END": "the end of the file"}
_SYMBOL_ALIASES = {"'⊑'", "'⊔'", "'⊤'", "'⊥'"}
_INSTRUCTION = re.compile(rf"\s*(\d+\s*:\s*)?({'|'.join(OPCODES)})\b[^;]*$")
_MAX_QUOTED = 40


def explain(error: UnexpectedInput, parser: Lark, source: SourceText) -> Diagnostic:
    place = Place(error.line, error.column)
    rest = source.line(place.line)[place.column - 1 :]
    if rest.startswith("/*"):
        return Diagnostic("this comment is never closed", place, hints=("end it with */",))
    if not isinstance(error, UnexpectedToken):
        hints = ("write ':=' to assign and '==' to compare",) if rest.startswith("=") else ()
        return Diagnostic(f"unexpected character {rest[:1]!r}", place, hints=hints)
    found = "end of the file" if error.token.type == "$END" else f"'{error.token[:_MAX_QUOTED]}'"
    expected = {
        _KINDS.get(name) or f"'{parser.get_terminal(name).pattern.value}'"
        for name in error.accepts or error.expected
        if name != "<END-OF-FILE>"
    } - _SYMBOL_ALIASES
    reads_source = any(terminal.name == "WHILE" for terminal in parser.terminals)
    hint = _likely_slip(source.line(place.line), rest, expected, reads_source)
    note = f"expected: {', '.join(sorted(expected))}"
    return Diagnostic(f"unexpected {found}", place, (note,), (hint,) if hint else ())


def _likely_slip(line: str, rest: str, expected: set[str], reads_source: bool) -> str | None:
    before = line.removesuffix(rest).split()
    if reads_source and _INSTRUCTION.match(line):
        return "this looks like bytecode, which belongs in a .dsdbc file"
    if not reads_source and ":=" in line:
        return "this looks like source, and a .dsdbc file holds bytecode"
    if expected == {"'['"}:
        return "a method ends with its postcondition; write [] for none"
    if before[-1:] == ["var"]:
        return "'var' lines come first in a method's body"
    if rest.startswith("(") and "':='" in expected:
        return "a call stores its result: x := receiver.method(...);"
    if "';'" in expected and (not before or rest.startswith("}")):
        return "is a ';' missing before this?"
    return None

"""Turns Lark's errors into diagnostics."""

from lark import Lark, UnexpectedInput, UnexpectedToken

from dsd_core.diagnostics import Diagnostic, Place, SourceText

_KINDS = {"NAME": "a name", "NUMBER": "a number", "$END": "the end of the file"}


def explain(error: UnexpectedInput, parser: Lark, source: SourceText) -> Diagnostic:
    place = Place(error.line, error.column)
    if not isinstance(error, UnexpectedToken):
        return Diagnostic(f"unexpected character {source.text[error.pos_in_stream or 0]!r}", place)
    found = _KINDS["$END"] if error.token.type == "$END" else f"'{error.token}'"
    expected = sorted(
        _KINDS.get(name) or f"'{parser.get_terminal(name).pattern.value}'"
        for name in error.expected
        if name != "<END-OF-FILE>"
    )
    return Diagnostic(f"unexpected {found}", place, (f"expected: {', '.join(expected)}",))

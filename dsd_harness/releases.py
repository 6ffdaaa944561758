"""Reads the expressions whose initial values an observer may learn."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from dsd_base.diagnostics import Diagnostic, InputError, Place, SourceText
from dsd_core.syntax import tree
from dsd_core.syntax.parser import parse_source
from dsd_core.syntax.program import Method, Program
from dsd_core.syntax.wellformed import Review

ReleaseOption = str | Iterable[str] | None

_MOST_PROBLEMS = 5
# The grammar starts at a class, so the text goes on lines of its own within one.
_BEFORE, _AFTER = "class C { [] (BOT) BOT m(xdelta: BOT) : BOT { ret := (\n", "\n); } [] }"


def releases_by_method(
    program: Program[Any], methods: Sequence[str], option: ReleaseOption
) -> dict[str, tuple[tree.Expression, ...]]:
    """Each applies to the methods that have all its variables as inputs. Raises InputError."""
    released: dict[str, tuple[tree.Expression, ...]] = {}
    for text in [option] if isinstance(option, str) else option or ():
        expression = _parsed(text)
        problems = {name: _problems(program, program.methods[name], expression) for name in methods}
        if problems and all(problems.values()):
            hint = "a release may use `this` and the parameters of one method, and their fields"
            nearest = min(problems.values(), key=len)
            raise _error(text, [replace(each, hints=(hint,)) for each in nearest])
        for name in [each for each in methods if not problems[each]]:
            released[name] = (*released.get(name, ()), expression)
    return released


def _parsed(text: str) -> tree.Expression:
    try:
        program = parse_source(_BEFORE + text + _AFTER, review=lambda _: [])
    except InputError as error:
        raise _error(text, error.diagnostics) from None
    match [each.body for one in program.classes for each in one.methods]:
        case [(tree.Assign(value=value),)]:
            return value
    raise InputError.about("--release", "this is more than one expression")


def _problems(
    program: Program[Any], method: Method[Any], expression: tree.Expression
) -> list[Diagnostic]:
    review, inputs = Review(program), [slot.name for slot in method.signature.parameters]
    for node in tree.walk_expressions([expression]):
        if type(node) is tree.Variable:
            review.resolve("variable", node.name, ["this", *inputs], node.place)
        elif type(node) is tree.Read:
            review.resolve("field", node.name, program.field_types, node.place)
        elif type(node) is tree.Constant:
            review.number(node.value, node.place)
        if len(review.problems) > _MOST_PROBLEMS:
            break
    return review.problems


def _error(text: str, diagnostics: Sequence[Diagnostic]) -> InputError:
    lines = text.split("\n")

    def placed(each: Diagnostic) -> Diagnostic:
        if each.place.line > len(lines) + 1:
            return Diagnostic("the expression is unfinished", Place(len(lines), len(lines[-1]) + 1))
        return replace(each, place=Place(max(1, each.place.line - 1), each.place.column))

    return InputError(SourceText("--release", text), [*map(placed, diagnostics)])

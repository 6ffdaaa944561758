"""Programs as the API hands them out, and the two ways to get one."""

import os
from typing import Any, Literal, final

from dsd_base.text import read_text
from dsd_core.syntax import program as syntax
from dsd_core.syntax.parser import parse_bytecode, parse_source

BYTECODE_SUFFIX = ".dsdbc"


@final
class Program:
    """A well-formed program, typed or not. Get one from `load`, `parse` or `compile`."""

    # A handle, so that the syntax tree can change without breaking anyone.
    __slots__ = ("_level", "_tree")

    def __init__(self, tree: syntax.Program[Any], level: Literal["source", "bytecode"]) -> None:
        self._tree = tree
        self._level = level

    @property
    def name(self) -> str:
        """What messages call the program: its file, if it has one."""
        return self._tree.source.name

    @property
    def level(self) -> Literal["source", "bytecode"]:
        """The language that it is written in."""
        return self._level

    def __repr__(self) -> str:
        return f"<{self.level} program {self.name!r}>"

    def _repr_pretty_(self, printer: Any, _is_cycle: bool) -> None:
        """How Hypothesis shows a falsifying example: as a call that makes it again."""
        from dsd_core.syntax.printer import show_program

        level = "" if self._level == "source" else f', level="{self._level}"'
        print_lines(printer, f'parse(r"""\n{show_program(self._tree).rstrip()}\n"""{level})')


def print_lines(printer: Any, text: str) -> None:
    """Through the pretty-printer of Hypothesis or IPython, which indents only its own breaks."""
    for number, line in enumerate(text.split("\n")):
        if number:
            printer.break_()
        printer.text(line)


def tree_of(program: Program) -> syntax.Program[Any]:
    """The syntax tree behind the handle, for the rest of this package."""
    if not isinstance(program, Program):
        raise TypeError(f"expected a Program from load() or parse(), not {type(program).__name__}")
    return program._tree


def parse(
    text: str, *, level: Literal["source", "bytecode"] = "source", name: str = "<text>"
) -> Program:
    """Read a program from text. Raises InputError unless it is well formed."""
    require_one_of("level", level, "source", "bytecode")
    read = parse_source if level == "source" else parse_bytecode
    return Program(read(text, name), level)


def load(path: str | os.PathLike[str]) -> Program:
    """Read a file: bytecode if its name ends in `.dsdbc`, or else source. Raises InputError."""
    name = os.fspath(path)
    is_bytecode = name.lower().endswith(BYTECODE_SUFFIX)
    return parse(read_text(name), level="bytecode" if is_bytecode else "source", name=name)


def require_one_of(option: str, value: object, *allowed: str) -> None:
    if value not in allowed:
        raise ValueError(f"{option} must be {' or '.join(map(repr, allowed))}, not {value!r}")

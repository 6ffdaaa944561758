"""What both languages declare alike: registers with their levels, and named procedures."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Protocol

from lark import Token, Transformer

from dsd_calculi.parsing import LEXICON, place_of
from dsd_calculi.trees import Placed
from dsd_engine.plugin import Diagnostic, Place

MAIN = "main"

GRAMMAR = (
    r"""
registers: register*
!register: ("low" | "high") NAME ["=" integer] ";"
!integer: ["-"] NUMBER
"""
    + LEXICON
)


class Level(IntEnum):
    """The paper's two security levels. The join is `max`."""

    L = 0
    H = 1


@dataclass(frozen=True, slots=True)
class Register(Placed):
    name: str
    level: Level
    initial: int = 0


class Named(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def place(self) -> Place: ...


class DeclarationBuilder(Transformer[Token, Any]):
    def registers(self, parts: list[Register]) -> tuple[Register, ...]:
        return tuple(parts)

    def register(self, parts: list[Any]) -> Register:
        level = Level.H if parts[0] == "high" else Level.L
        return Register(str(parts[1]), level, parts[-2] or 0, place=place_of(parts[1]))

    def integer(self, parts: list[Any]) -> int:
        return -int(parts[1]) if parts[0] else int(parts[1])


def policy(registers: Sequence[Register]) -> dict[str, Level]:
    """Γ."""
    return {each.name: each.level for each in registers}


def register_lines(registers: Sequence[Register]) -> list[str]:
    return [
        f"{'high' if each.level else 'low'} {each.name}"
        + (f" = {each.initial};" if each.initial else ";")
        for each in registers
    ]


def declaration_errors(
    registers: Sequence[Register], procedures: Sequence[Named]
) -> Iterator[Diagnostic]:
    for kind, declared in (("register", registers), ("procedure", procedures)):
        seen = set()
        for each in declared:
            if each.name in seen:
                yield Diagnostic(f"{kind} '{each.name}' is declared twice", each.place)
            seen.add(each.name)
    if all(each.name != MAIN for each in procedures):
        yield Diagnostic("there is no procedure 'main'", procedures[0].place)


def unknown_register(name: str, place: Place) -> Diagnostic:
    hint = f"declare it first, as 'low {name};' or 'high {name};'"
    return Diagnostic(f"unknown register '{name}'", place, hints=(hint,))

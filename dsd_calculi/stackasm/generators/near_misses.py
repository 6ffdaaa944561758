"""The spots of source and code at which a near miss may differ."""

from collections.abc import Iterable, Sequence
from typing import Any

from dsd_calculi.generating.arithmetic import any_number
from dsd_calculi.generating.near_misses import Changer
from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.declarations import Level, Register
from dsd_calculi.stackasm.generators.states import cases_of
from dsd_calculi.stackasm.generators.tuning import Missing, Pairing
from dsd_calculi.stackasm.source.syntax import Command, Expression, Procedure, Program
from dsd_calculi.stackasm.source.wellformed import source_errors
from dsd_calculi.stackasm.target.syntax import Instruction, Routine
from dsd_calculi.stackasm.target.wellformed import target_errors
from dsd_calculi.stackasm.toolchain import Toolchain
from dsd_calculi.stackasm.values import OPERATORS
from dsd_engine.plugin import Choices, Spot

_BY_FIELD = {
    "name": "register", "parameters": "register", "procedure": "procedure", "level": "level",
    "target": "address", "junction": "address", "value": "number", "symbol": "operator",
}  # fmt: skip
_BY_CLASS = (
    (Expression, "expression"), (Command, "command"), (Instruction, "instruction"),
    (Register | Procedure | Routine, "declaration"),
)  # fmt: skip


class Changes(Changer[Toolchain, Case]):
    changes = Missing.CHANGES

    def sort_of(self, spot: Spot) -> str | None:
        if not isinstance(spot.value, str | int):
            return next((sort for kind, sort in _BY_CLASS if isinstance(spot.value, kind)), None)
        if spot.field == "name" and isinstance(spot.owner, Procedure | Routine):
            return "procedure"
        return _BY_FIELD.get(spot.field)

    def spare(self, choices: Choices, program: Any, sort: str) -> Sequence[Any]:
        match sort:
            case "level":
                return tuple(Level)
            case "operator":
                return tuple(OPERATORS)
            case "number":
                return (any_number(choices, Pairing.VALUES),)
            case "address":
                return range(1, 1 + len(choices.pick(program.procedures).body))
            case "register" | "procedure":
                return (choices.pick(Missing.NAMES), *(each.name for each in program.registers))
        return ()

    def is_well_formed(self, program: Any) -> bool:
        errors = source_errors if isinstance(program, Program) else target_errors
        return not any(errors(program))

    def is_accepted(self, tools: Toolchain, program: Any) -> bool:
        return not tools.check(program)

    def cases(self, choices: Choices, tools: Toolchain, program: Any, like: Any) -> Iterable[Case]:
        return cases_of(choices, program)

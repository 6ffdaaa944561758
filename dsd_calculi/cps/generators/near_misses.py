"""The spots of source and target code, annotations included, at which a near miss may differ."""

from collections.abc import Iterable, Sequence
from typing import Any

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.case import Case
from dsd_calculi.cps.generators.states import cases_of
from dsd_calculi.cps.generators.tuning import Missing, Pairing
from dsd_calculi.cps.source import syntax as src
from dsd_calculi.cps.source.wellformed import problems as source_problems
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.target.wellformed import problems as target_problems
from dsd_calculi.cps.toolchain import Toolchain
from dsd_calculi.generating.arithmetic import any_number
from dsd_calculi.generating.near_misses import Changer
from dsd_engine.plugin import Choices, Domain, Spot

_BY_FIELD = {
    "name": "name", "parameter": "name", "linear": "name", "value": "number",
    "operator": "operator",
}  # fmt: skip
# In source every form may stand for any other, so the target's sorts do for both.
_BY_CLASS = (
    (Domain, "label"), (s.Type, "type"), (s.Input, "input"),
    (s.Variable | s.Number | src.Function | tgt.Unit | tgt.Continuation, "value"),
    (tgt.Linear | tgt.LinearVariable, "linear"),
    (tgt.TargetTerm | src.Apply | src.Assign | src.NewRef, "term"),
)  # fmt: skip


class Changes(Changer[Toolchain, Case]):
    changes = Missing.CHANGES

    def sort_of(self, spot: Spot) -> str | None:
        value = spot.value
        if isinstance(value, str | int):
            return (
                "name"
                if spot.field == "initial" and type(value) is str
                else _BY_FIELD.get(spot.field)
            )
        return next((sort for kind, sort in _BY_CLASS if isinstance(value, kind)), None)

    def spare(self, choices: Choices, program: Any, sort: str) -> Sequence[Any]:
        match sort:
            case "label":
                return tuple(program.lattice.domains)
            case "number":
                return (abs(any_number(choices, Pairing.LITERALS)),)
            case "operator":
                return s.OPERATORS
            case "value":
                return [s.Variable(each.name) for each in program.inputs]
            case "name":
                return Missing.NAMES
        return ()

    def is_well_formed(self, program: Any) -> bool:
        problems = source_problems if program.language == "source" else target_problems
        return not any(problems(program))

    def is_accepted(self, tools: Toolchain, program: Any) -> bool:
        return not tools.errors(program)

    def cases(self, choices: Choices, tools: Toolchain, program: Any, like: Any) -> Iterable[Case]:
        return cases_of(choices, program, like.observer)

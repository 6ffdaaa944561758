"""The spots of source and assembly, annotations included, at which a near miss may differ."""

from collections.abc import Iterable, Sequence
from typing import Any

from dsd_calculi.generating.arithmetic import any_number
from dsd_calculi.generating.near_misses import Changer
from dsd_calculi.talc.case import Case
from dsd_calculi.talc.generators.source import source_cases
from dsd_calculi.talc.generators.target import target_cases
from dsd_calculi.talc.generators.tuning import Missing, Pairing
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.source import wellformed as source_rules
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target import wellformed as target_rules
from dsd_calculi.talc.toolchain import Toolchain
from dsd_engine.plugin import Choices, Spot

_BY_FIELD = {
    "level": "level", "pc": "level", "value": "number", "index": "index", "count": "index",
    "procedure": "procedure", "tail": "binder",
}  # fmt: skip
_NAMED_BY = (
    (s.Variable | s.Declaration, "variable"), (s.Procedure, "procedure"),
    (t.Label | t.Data | t.Block, "label"),
)  # fmt: skip
_BY_CLASS = (
    (s.Command, "command"), (s.Declaration | s.Procedure | t.Data | t.Block, "declaration"),
    (t.Lower | t.Jump | t.Halt, "ending"), (t.Instruction, "instruction"), (t.Register, "register"),
    (t.Type, "type"), (t.Context, "context"),
)  # fmt: skip


class Changes(Changer[Toolchain, Case]):
    changes = Missing.CHANGES

    def sort_of(self, spot: Spot) -> str | None:
        value, owner, field = spot.value, spot.owner, spot.field
        if isinstance(value, str | int):
            if isinstance(owner, t.Block) and owner.name == t.START:
                return None
            if field == "name":
                return next((sort for kind, sort in _NAMED_BY if isinstance(owner, kind)), None)
            return _BY_FIELD.get(field)
        if isinstance(value, s.Expression):
            return None if field in ("target", "arguments") else "expression"
        if field == "registers" and not isinstance(value, t.Type):
            # A register with its type, which goes whole or not at all.
            return None if spot.key == field else "assumption"
        if field == "registers":
            return "register type"
        return next((sort for kind, sort in _BY_CLASS if isinstance(value, kind)), None)

    def spare(self, choices: Choices, program: Any, sort: str) -> Sequence[Any]:
        match sort:
            case "level":
                is_source = isinstance(program, s.Program)
                return ("low", "high") if is_source else list(program.lattice.by_name)
            case "number":
                return (any_number(choices, Pairing.LITERALS),)
            case "variable" | "procedure" | "label":
                return Missing.NAMES
        return ()

    def is_well_formed(self, program: Any) -> bool:
        if isinstance(program, s.Program):
            return not any(source_rules.malformations(program))
        return not any(target_rules.malformations(program))

    def is_accepted(self, tools: Toolchain, program: Any) -> bool:
        if isinstance(program, s.Program):
            return not tools.source_checker(program).derive().errors
        return not any(tools.checker_for(program).code_errors(program))

    def cases(self, choices: Choices, tools: Toolchain, program: Any, like: Any) -> Iterable[Case]:
        if isinstance(program, s.Program):
            return source_cases(choices, program)
        return target_cases(choices, tools, program, like.observer)

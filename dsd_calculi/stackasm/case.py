"""A case: a program of either language, and two register maps that agree on the low registers."""

from dataclasses import dataclass, field
from typing import Any

from dsd_calculi.stackasm.declarations import Level
from dsd_calculi.stackasm.files import text_of
from dsd_calculi.stackasm.source.parser import parse_source
from dsd_calculi.stackasm.source.syntax import Program
from dsd_calculi.stackasm.source.wellformed import source_errors
from dsd_calculi.stackasm.target.parser import parse_target
from dsd_calculi.stackasm.target.syntax import Code
from dsd_calculi.stackasm.target.wellformed import target_errors
from dsd_calculi.stackasm.values import Memory
from dsd_engine.plugin import SourceText

# Generated loops that end at all take a few turns.
FUEL = 40
# A stored case must replay in reasonable time.
_MAX_FUEL = 1_000_000


@dataclass(frozen=True, slots=True)
class Case:
    program: Program | Code
    left: Memory
    right: Memory
    fuel: int = field(default=FUEL, compare=False)
    """Left out of equality, and so of shrinking: a finding must replay under other rules too."""

    @property
    def language(self) -> str:
        return "source" if isinstance(self.program, Program) else "target"


def visible_differences(program: Program | Code, left: Memory, right: Memory) -> list[str]:
    """The registers that keep two maps from being L-equivalent (Definition 7)."""
    low = [each.name for each in program.registers if each.level == Level.L]
    return [name for name in low if left[name] != right[name]]


def why_invalid(case: Case) -> str | None:
    program = case.program
    errors = source_errors(program) if isinstance(program, Program) else target_errors(program)
    if error := next(errors, None):
        return error.message
    if not case.left.keys() == case.right.keys() == {each.name for each in program.registers}:
        return "each state must give a value to each register, and to nothing else"
    if differing := visible_differences(program, case.left, case.right):
        return f"the states differ in the low register '{differing[0]}'"
    if not 0 <= case.fuel <= _MAX_FUEL:
        return f"the fuel must be between 0 and {_MAX_FUEL:,}"
    return None


def encode(case: Case) -> dict[str, Any]:
    return {
        "language": case.language,
        "program": text_of(case.program),
        "left": dict(case.left),
        "right": dict(case.right),
        "fuel": case.fuel,
    }


def decode(data: dict[str, Any]) -> Case:
    if data["language"] not in ("source", "target"):
        raise ValueError("the language must be 'source' or 'target'")
    text = SourceText("program", data["program"])
    program = parse_source(text) if data["language"] == "source" else parse_target(text)
    left, right = ({str(k): int(v) for k, v in data[side].items()} for side in ("left", "right"))
    return Case(program, left, right, int(data["fuel"]))

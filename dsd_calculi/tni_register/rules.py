"""The form of a rule: how an instruction's labels decide whether it runs, and what it taints."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from dsd_calculi.tni_register.instructions import Instruction
from dsd_calculi.tni_register.labels import LABELS, Label

PC = "pc"

Join = tuple[str, ...]
"""The join of the labels with these names. Of none, it is L."""


class Check(NamedTuple):
    """The label named `source` must flow to `bound`."""

    source: str
    bound: Join


class StuckError(Exception):
    """An instruction cannot run. The argument says why."""


@dataclass(frozen=True, slots=True)
class Rule:
    """`inputs` names the labels that the machine hands over, after that of the pc.

    `result` labels what the instruction writes, and is None if it writes nothing. `pc` is the
    label of the next pc.
    """

    inputs: tuple[str, ...] = ()
    checks: tuple[Check, ...] = ()
    result: Join | None = None
    pc: Join = (PC,)

    # The same by position, since every step applies a rule.
    _checks: tuple[tuple[int, tuple[int, ...]], ...] = field(init=False, repr=False)
    _result: tuple[int, ...] = field(init=False, repr=False)
    _pc: tuple[int, ...] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        position = (PC, *self.inputs).index
        checks = [(position(source), tuple(map(position, bound))) for source, bound in self.checks]
        object.__setattr__(self, "_checks", tuple(checks))
        object.__setattr__(self, "_result", tuple(map(position, self.result or ())))
        object.__setattr__(self, "_pc", tuple(map(position, self.pc)))

    def apply(self, *labels: Label) -> tuple[Label, Label]:
        """The labels of the result and of the next pc. Raises StuckError if a check fails."""
        for source, bound in self._checks:
            excess: int = labels[source]
            for at in bound:
                excess &= ~labels[at]
            if excess:
                raise StuckError("a flow check fails")
        result = pc = 0
        for at in self._result:
            result |= labels[at]
        for at in self._pc:
            pc |= labels[at]
        return LABELS[result], LABELS[pc]


RuleTable = Mapping[type[Instruction], Rule]
"""The thing under test: a rule for each instruction but Halt."""

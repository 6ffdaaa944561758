"""Where a toolchain first claims something that a case shows to be false."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Blame:
    """`rule` names a rule or a stage, and `claim` says in a sentence what it got wrong.

    `line` is in the exhibit's first listing. Findings with one `topic`, by default the rule, are
    taken to be one bug: give one topic to rules that share their code.
    """

    rule: str
    claim: str = ""
    line: int | None = None
    topic: str = ""

    @property
    def key(self) -> str:
        """What findings are grouped by."""
        return self.topic or self.rule

    def __str__(self) -> str:
        where = f", at line {self.line}" if self.line else ""
        return f"{self.rule}{where}{': ' * bool(self.claim)}{self.claim}"

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Blame":
        line = None if data["line"] is None else int(data["line"])
        return cls(str(data["rule"]), str(data["claim"]), line, str(data["topic"]))

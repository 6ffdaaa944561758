"""What became of an edit."""

import json
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

from dsd_engine.edits.comparison import Contrast
from dsd_engine.edits.edit import Edit
from dsd_engine.edits.protocol import Progress


class Outcome(StrEnum):
    KILLED = "killed"
    NO_VERDICT = "no verdict"
    DOES_NOT_LOAD = "does not load"
    NEVER_REACHED = "never reached"
    UNCHANGED = "changed nothing seen"
    STRICTER = "only stricter"
    UNNOTICED = "changed a verdict or result unnoticed"


SURVIVORS = (Outcome.NEVER_REACHED, Outcome.UNCHANGED, Outcome.STRICTER, Outcome.UNNOTICED)


@dataclass(frozen=True, slots=True)
class EditResult:
    edit: Edit
    outcome: Outcome
    progress: Progress = field(default_factory=Progress)
    killed_by: str | None = None
    evidence: str | None = None
    contrast: Contrast = field(default_factory=lambda: Contrast(0))

    def to_json(self) -> dict[str, Any]:
        contrast = self.contrast
        return self.edit.to_json() | {
            "outcome": self.outcome.value,
            "killed_by": self.killed_by,
            "evidence": self.evidence,
            **self.progress._asdict(),
            "compared": contrast.compared,
            "differing": contrast.differing,
            "differences": [asdict(each) for each in contrast.differences],
            "case": contrast.case and json.loads(contrast.case),
        }

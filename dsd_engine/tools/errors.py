"""The ways in which an outside tool can fail."""

from typing import Literal

from dsd_base.diagnostics import InputError

Failure = Literal["crash", "hang", "flood", "nonsense"]


class ToolError(Exception):
    """A tool failed on one request, and will be started again for the next.

    `kind` says how, and `stderr` has the end of what it wrote there. Raised in a judge or a step,
    it becomes a `no-crash` finding with the case.
    """

    def __init__(self, tool: str, kind: Failure, how: str, stderr: str = "") -> None:
        super().__init__(f"{kind} of the {tool}: it {how}")
        self.kind = kind
        self.stderr = stderr


class ToolStartError(InputError):
    """No program is to blame, so this ends the run and makes no finding."""


def is_of_a_hang(evidence: str) -> bool:
    return evidence.startswith("hang of the ")

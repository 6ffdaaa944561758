"""Two runs, step by step and side by side, as plain data.

A state is a value for each place. A place is a variable (`a`, or `callee.a` within a call), an
object (`@0`, whose value is its class) or a field (`@0.f`). A value that names an object is a
reference to it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Change:
    """A `place` gets a `value`, or ceases to be if that is None.

    `carries` marks a value that holds the secret.
    """

    place: str
    value: str | None
    carries: bool = False


@dataclass(frozen=True, slots=True)
class Step:
    """One statement or instruction that ran: its `text`, and the `changes` that it made.

    `line` is in the first listing, or 0 for a step that stands for many that are left out.
    `outcome` is such as the way that a test went. A step `carries` if the secret passes through it
    on its way to where it is seen. `depth` counts the calls that it is within.
    """

    line: int
    text: str
    changes: tuple[Change, ...] = ()
    outcome: str = ""
    carries: bool = False
    depth: int = 0


@dataclass(frozen=True, slots=True)
class Run:
    """The state at the `start`, the `steps` from there, and the `ending`, such as "finished".

    What carries at the start is the secret that leaks, and `leaks` are the places where it is seen
    at the end. A step is None where only the other run takes one.
    """

    start: tuple[Change, ...]
    steps: tuple[Step | None, ...]
    ending: str = "finished"
    leaks: tuple[str, ...] = ()

    def states(self) -> Iterator[dict[str, Change]]:
        """By place, the latest change: at the start, and then after each step."""
        state: dict[str, Change] = {}
        for changes in (self.start, *[step.changes if step else () for step in self.steps]):
            latest = state | {each.place: each for each in changes}
            state = {at: each for at, each in latest.items() if each.value is not None}
            yield state

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Run":
        steps = tuple(None if each is None else _step(each) for each in data["steps"])
        leaks = tuple(map(str, data["leaks"]))
        return cls(tuple(map(_change, data["start"])), steps, str(data["ending"]), leaks)


@dataclass(frozen=True, slots=True)
class Runs:
    """The `left` and the `right` run have as many steps, which are shown side by side."""

    left: Run
    right: Run

    def __post_init__(self) -> None:
        if len(self.left.steps) != len(self.right.steps):
            raise ValueError("both runs need as many steps; fill in None where one takes none")


def _change(data: dict[str, Any]) -> Change:
    value = None if data["value"] is None else str(data["value"])
    return Change(str(data["place"]), value, bool(data["carries"]))


def _step(data: dict[str, Any]) -> Step:
    changes = tuple(map(_change, data["changes"]))
    rest = (str(data["outcome"]), bool(data["carries"]), int(data["depth"]))
    return Step(int(data["line"]), str(data["text"]), changes, *rest)

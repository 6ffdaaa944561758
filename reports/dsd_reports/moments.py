"""The moments that a reader steps through: the start, each step of two runs, and the end."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from dsd_engine.runs import Run, Runs, Step

# The style sheet has a rule for each moment.
MOST_MOMENTS = 100


class Visit(NamedTuple):
    """`who` is at a line at these moments."""

    who: str
    moments: list[int]


def abridged(runs: Runs) -> Runs:
    """With one step in place of the middle, if there are too many."""
    if len(runs.left.steps) + 2 <= MOST_MOMENTS:
        return runs
    return Runs(_abridged(runs.left), _abridged(runs.right))


def _abridged(run: Run) -> Run:
    kept = (MOST_MOMENTS - 3) // 2
    middle = [step for step in run.steps[kept:-kept] if step]
    changes = {change.place: change for step in middle for change in step.changes}
    carries = any(step.carries for step in middle)
    gap = Step(0, f"{len(middle):,} left out", tuple(changes.values()), carries=carries)
    return replace(run, steps=(*run.steps[:kept], gap if middle else None, *run.steps[-kept:]))


def visits(runs: Runs | None) -> dict[int, list[Visit]]:
    """By line of the first listing."""
    found: dict[int, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    pairs = zip(runs.left.steps, runs.right.steps, strict=True) if runs else ()
    for moment, pair in enumerate(pairs, 1):
        left, right = (step.line if step else 0 for step in pair)
        places = {left: "both runs"} if left == right else {left: "left run", right: "right run"}
        for line, who in places.items():
            if line:
                found[line][who].append(moment)
    return {line: [Visit(*each) for each in by_run.items()] for line, by_run in found.items()}

"""Chooses which places of two runs are worth drawing."""

import re
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence

from dsd_engine.exhibit import Comparison
from dsd_engine.runs import Change, Runs

_FEW_PLACES = 24
_MOST_PLACES = 36


def is_object(place: str) -> bool:
    return place.startswith("@") and "." not in place


def split(place: str) -> tuple[str, str]:
    """Its owner, which is an object, a call or nothing, and its name there."""
    owner, _, name = place.rpartition(".")
    return owner, name


def all_places(runs: Runs) -> list[str]:
    """In the order in which they come to be."""
    return list(dict.fromkeys(change.place for change in _changes(runs)))


def worth_drawing(runs: Runs, comparisons: Sequence[Comparison] = ()) -> list[str]:
    """All of a small state. Of a large one, what the runs use, with the way to reach it."""
    places = all_places(runs)
    if len(places) <= _FEW_PLACES:
        return places
    referrers = _referrers(runs)
    chosen: set[str] = set()
    for place in _by_interest(runs, comparisons, places):
        own = {place, split(place)[0]} if place.startswith("@") else {place}
        for wanted in ({*own, *_way_to(place, referrers)}, own):
            if len(more := (chosen | wanted) - {""}) <= _MOST_PLACES:
                chosen = more
                break
    return [place for place in places if place in chosen] or places[:_FEW_PLACES]


def _changes(runs: Runs) -> Iterator[Change]:
    yield from (*runs.left.start, *runs.right.start)
    for pair in zip(runs.left.steps, runs.right.steps, strict=True):
        yield from (change for step in pair if step for change in step.changes)


def _by_interest(runs: Runs, comparisons: Sequence[Comparison], places: list[str]) -> list[str]:
    steps = [step for step in (*runs.left.steps, *runs.right.steps) if step]
    carriers = [change.place for change in _changes(runs) if change.carries]
    changed = [change.place for step in steps for change in step.changes]
    rows = [row for comparison in comparisons for row in comparison.rows]
    if all(row.matters for row in rows):
        # Nothing says what the runs read, so go by the names in their steps.
        words = {word for step in steps for word in re.findall(r"\w+", step.text)}
        used = [place for place in places if split(place)[1] in words]
    else:
        used = [row.place for row in rows if row.matters]
    known = set(places)
    ranked = dict.fromkeys([*runs.left.leaks, *runs.right.leaks, *carriers, *changed, *used])
    return [place for place in ranked if place in known]


def _referrers(runs: Runs) -> dict[str, str]:
    """For each object, the last place on a shortest way to it from a variable."""
    held: dict[str, list[Change]] = defaultdict(list)
    for change in _changes(runs):
        if change.value and is_object(change.value) and not is_object(change.place):
            held[split(change.place)[0] if change.place.startswith("@") else ""].append(change)
    referrers: dict[str, str] = {}
    waiting = deque(held[""])
    while waiting:
        change = waiting.popleft()
        if change.value and change.value not in referrers:
            referrers[change.value] = change.place
            waiting += held[change.value]
    return referrers


def _way_to(place: str, referrers: dict[str, str]) -> Iterator[str]:
    while place.startswith("@") and (target := split(place)[0] or place) in referrers:
        place = referrers[target]
        yield from (target, place)

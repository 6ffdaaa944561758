"""Places a run's variables, objects and arrows, for all its moments in one picture.

Variables are in one column and objects in another, and arrows run outside both, so that none
crosses a box. Nothing moves between moments, or between the two runs.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dsd_engine.exhibit import Comparison
from dsd_engine.runs import Run, Runs
from dsd_reports.places import all_places, is_object, split, worth_drawing
from dsd_reports.text import shortened

# In pixels.
ROW_HEIGHT = 19
_CHARACTER_WIDTH = 7.3
_PADDING = 24
_MARK_WIDTH = 44
_COLUMN_GAP = 52
_BOX_GAP = 12
_MARGIN = 2
_LOOP_ROOM = 48
_LONGEST_TEXT = 16


class Look(NamedTuple):
    """How a place appears at some moment. `mark` is "secret", "leak" or nothing."""

    value: str
    mark: str
    is_new: bool


@dataclass(frozen=True, slots=True)
class Cell:
    """`arrow` is the path to what it refers to, and the path of that arrow's head."""

    place: str
    name: str
    y: int
    look: Look
    moments: list[int]
    arrow: tuple[str, str] | None


@dataclass(frozen=True, slots=True)
class Box:
    """An object's first row is its own cell. Variables have a `title` there."""

    title: str
    x: int
    y: int
    width: int
    height: int
    moments: list[int]
    cells: list[Cell]


@dataclass(frozen=True, slots=True)
class Picture:
    width: int
    height: int
    boxes: list[Box]


class Pictures(NamedTuple):
    left: Picture
    right: Picture
    places_left_out: int


class _Frame(NamedTuple):
    x: int
    y: int
    width: int
    rows: list[str]

    @property
    def height(self) -> int:
        return ROW_HEIGHT * (len(self.rows) + 1)


_Looks = dict[str, dict[Look, list[int]]]


def heap_pictures(runs: Runs, comparisons: Sequence[Comparison] = ()) -> Pictures:
    places = worth_drawing(runs, comparisons)
    looks = [_looks(run, places) for run in (runs.left, runs.right)]
    frames = _frames(places, looks)
    has_objects = any(map(is_object, frames))
    width = max((f.x + f.width for f in frames.values()), default=0) + _LOOP_ROOM * has_objects
    height = max((f.y + f.height for f in frames.values()), default=0)
    left, right = (
        Picture(width + _MARGIN, height + _MARGIN, list(_boxes(frames, each))) for each in looks
    )
    return Pictures(left, right, len(all_places(runs)) - len(places))


def _looks(run: Run, places: Sequence[str]) -> _Looks:
    """For each place, the moments at which it has each look."""
    states = list(run.states())
    changed = [{each.place for each in step.changes} if step else set() for step in run.steps]
    moments = zip([*states, states[-1]], [set(), *changed, set()], strict=True)
    looks: _Looks = {place: defaultdict(list) for place in places}
    for moment, (state, new) in enumerate(moments):
        for place in places:
            if held := state.get(place):
                leaks = moment == len(states) and place in run.leaks
                mark = "leak" if leaks else "secret" if held.carries else ""
                looks[place][Look(held.value or "", mark, place in new)].append(moment)
    return looks


def _frames(places: Sequence[str], looks: Sequence[_Looks]) -> dict[str, _Frame]:
    """By owner."""
    rows: dict[str, list[str]] = {}
    for place in places:
        if is_object(place):
            rows.setdefault(place, [])
        else:
            rows.setdefault(split(place)[0], []).append(place)
    frames, x = {}, _MARGIN
    for of_objects in (False, True):
        column = {owner: each for owner, each in rows.items() if is_object(owner) == of_objects}
        if not column:
            continue
        titles = [_PADDING + _text_width(_title(owner)) for owner in column]
        shown = [place for owner, each in column.items() for place in (owner, *each)]
        width, y = max(*titles, *[_width(place, looks) for place in shown]), _MARGIN
        for owner, each in column.items():
            frames[owner] = _Frame(x, y, width, each)
            y += frames[owner].height + _BOX_GAP
        x += width + _COLUMN_GAP
    return frames


def label(text: str) -> str:
    return shortened(text, _LONGEST_TEXT)


def _title(owner: str) -> str:
    return "" if is_object(owner) else f"in {owner}" if owner else "variables"


def _text_width(text: str) -> int:
    return round(_CHARACTER_WIDTH * len(label(text)))


def _width(place: str, looks: Sequence[_Looks]) -> int:
    values = [
        _text_width(look.value) + _MARK_WIDTH * bool(look.mark)
        for each in looks
        for look in each.get(place, ())
    ]
    return _PADDING + _text_width(split(place)[1]) + max(values, default=0)


def _boxes(frames: dict[str, _Frame], looks: _Looks) -> Iterator[Box]:
    for owner, frame in frames.items():
        cells = []
        for row, place in enumerate([owner if is_object(owner) else None, *frame.rows]):
            if place is None:
                continue
            y = frame.y + row * ROW_HEIGHT
            for look, moments in looks.get(place, {}).items():
                target = frames.get(look.value) if row and is_object(look.value) else None
                arrow = _arrow(frame, y, target) if target else None
                cells.append(Cell(place, split(place)[1], y, look, moments, arrow))
        if alive := sorted({moment for cell in cells for moment in cell.moments}):
            yield Box(_title(owner), frame.x, frame.y, frame.width, frame.height, alive, cells)


def _arrow(source: _Frame, row_y: int, target: _Frame) -> tuple[str, str]:
    x, y, tip_y = source.x + source.width, row_y + ROW_HEIGHT // 2, target.y + ROW_HEIGHT // 2
    if source.x < target.x:
        tip, back, bend = target.x, -7, x + _COLUMN_GAP // 2 - 4
    else:
        # A longer way swings wider, which keeps arrows apart.
        tip, back, bend = x, 7, x + min(_LOOP_ROOM + 10, 22 + abs(tip_y - y) // 5)
    line = f"M{x} {y}C{bend} {y} {bend} {tip_y} {tip + back} {tip_y}"
    return line, f"M{tip} {tip_y}l{back} -4v8z"

"""The table that compares properties: its cells, for the page and for a terminal."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dsd_base.diagnostics import printable
from dsd_engine.by_property import Column, columns_of
from dsd_engine.terminal import WIDTH, wrapped
from dsd_engine.trials import MutantResult

LEGEND = (
    "Median CPU time to failure in ms, with each property searched on its own. '-' is no kill,"
    " and (2/5) is two kills in five trials. A mutant counts as killed if every trial killed it."
    " A miss counts as its limit, which makes a figure with '>' a lower bound."
)
_GAP = "  "
_HEADING_WIDTH = 10
# A longer name gets a line of its own.
_LONGEST_NAME = 44


class Row(NamedTuple):
    """`fastest` is the position of the property that killed soonest, in every trial."""

    name: str
    cells: list[str]
    fastest: int | None = None


@dataclass(frozen=True, slots=True)
class PropertyTable:
    headings: list[str]
    body: list[Row]
    foot: list[Row]


def property_table(results: Sequence[MutantResult]) -> PropertyTable | None:
    """None unless the properties were searched one by one. What rightly survives has no row."""
    if not (columns := columns_of(results)):
        return None
    body = [_row(each.name, columns) for each in results if each.must_die or not each.as_expected]
    means = [_milliseconds(c.mean_seconds, is_bound=c.killed < len(c.real)) for c in columns]
    foot = [
        Row("killed", [f"{each.killed}/{len(each.real)}" for each in columns]),
        Row("geometric mean", means),
        Row("of those killed", [_milliseconds(c.mean_seconds_of_killed) for c in columns]),
    ]
    return PropertyTable([each.name or "together" for each in columns], body, foot)


def _row(mutant: str, columns: Sequence[Column]) -> Row:
    results = [column.results.get(mutant) for column in columns]
    times = {
        at: each.median(lambda trial: trial.seconds) or 0.0
        for at, each in enumerate(results[:-1])
        if each and each.must_die and each.as_expected
    }
    return Row(mutant, list(map(_cell, results)), min(times, key=times.__getitem__, default=None))


def _cell(result: MutantResult | None) -> str:
    if result is None:
        return "not run"
    killed, trials = result.killed, len(result.trials)
    time = _milliseconds(result.median(lambda trial: trial.seconds), is_bound=2 * killed <= trials)
    return f"{time} ({killed}/{trials})" if 0 < killed < trials else time


def _milliseconds(seconds: float | None, *, is_bound: bool = False) -> str:
    if seconds is None:
        return "-"
    decimals = 2 if seconds < 0.01 else 1 if seconds < 0.1 else 0
    return f"{'>' * is_bound}{1000 * seconds:,.{decimals}f}"


def table_text(table: PropertyTable) -> str:
    """Columns that do not fit a terminal go into further blocks."""
    rows = [*table.body, *table.foot]
    names = [printable(row.name) for row in rows]
    name_width = max(len(name) for name in names if len(name) <= _LONGEST_NAME)
    headings = [_heading_lines(each, WIDTH - name_width - len(_GAP)) for each in table.headings]
    widths = [
        max(map(len, [*heading, *[row.cells[at] for row in rows]]))
        for at, heading in enumerate(headings)
    ]

    def line(name: str, cells: Sequence[str], block: range) -> str:
        if len(name) > name_width:
            return f"{name}\n{line('', cells, block)}"
        padded = [cells[at].rjust(widths[at]) for at in block]
        return _GAP.join([name.ljust(name_width), *padded]).rstrip()

    def block_text(block: range) -> str:
        height = max(len(headings[at]) for at in block)
        *upper, lowest = zip(*[([""] * height + each)[-height:] for each in headings], strict=True)
        head = [*[line("", cells, block) for cells in upper], line("mutant", lowest, block)]
        lines = [line(name, row.cells, block) for name, row in zip(names, rows, strict=True)]
        rule, foot = "-" * len(head[-1]), len(table.body)
        return "\n".join([*head, rule, *lines[:foot], rule, *lines[foot:]])

    return "\n\n".join([*map(block_text, _blocks(widths, WIDTH - name_width)), wrapped(LEGEND)])


def _heading_lines(heading: str, room: int) -> list[str]:
    """Broken at hyphens and spaces, and within a word only if that is wider than the `room`."""
    lines = textwrap.wrap(printable(heading), _HEADING_WIDTH, break_long_words=False)
    return [piece for line in lines for piece in textwrap.wrap(line, room)] or [""]


def _blocks(widths: Sequence[int], room: int) -> Iterator[range]:
    first = used = 0
    for at, width in enumerate(widths):
        if used and used + len(_GAP) + width > room:
            yield range(first, at)
            first, used = at, 0
        used += len(_GAP) + width
    yield range(first, len(widths))

"""An exhibit as text for a terminal of 80 columns. What matters most comes last."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from dsd_base.diagnostics import printable
from dsd_engine.exhibit import Comparison, Exhibit, Listing, Row
from dsd_engine.runs import Runs, Step

WIDTH = 80
_GUTTER = 8
_COLUMN = (WIDTH - _GUTTER - 3) // 2


def _lines(text: str, width: int, indent: str = "  ") -> list[str]:
    """Breaks only at spaces, so that no word and no path is cut."""
    if len(text) <= width:
        return [printable(text)]
    lead = " " * min(len(text) - len(text.lstrip(" ")), width // 2)
    wrapper = textwrap.TextWrapper(
        width, subsequent_indent=lead + indent, break_long_words=False, break_on_hyphens=False
    )
    return wrapper.wrap(printable(text)) or [""]


def wrapped(text: str) -> str:
    return "\n".join(line for each in text.split("\n") for line in _lines(each, WIDTH))


def exhibit_text(exhibit: Exhibit, blamed_line: int | None) -> str:
    """What the program compiles to comes before it, since that scrolls away first."""
    tracebacks = [each for each in exhibit.listings if each.title.startswith("traceback")]
    listings = [each for each in exhibit.listings if each not in tracebacks]
    blocks = [_listing(each, None, is_numbered=False) for each in listings[1:]]
    blocks += [_listing(each, blamed_line, is_numbered=True) for each in listings[:1]]
    if exhibit.policy:
        blocks.append(
            wrapped(f"lattice: {exhibit.policy.text}   observer: {exhibit.policy.observer}")
        )
    earlier: set[Row] = set()
    for position, comparison in enumerate(exhibit.comparisons):
        rows = [row for row in comparison.rows if row.leak or (row.matters and row not in earlier)]
        blocks.append(_table(comparison, rows))
        earlier.update(comparison.rows)
        if exhibit.runs and position == 0:
            blocks.append(_steps(exhibit.runs))
    if exhibit.runs and not exhibit.comparisons:
        blocks.append(_steps(exhibit.runs))
    blocks += [
        "\n".join(map(printable, f"{e.title}:\n{e.text.rstrip()}".split("\n"))) for e in tracebacks
    ]
    return "\n\n".join(filter(None, [*blocks, wrapped("\n".join(exhibit.notes))]))


def _listing(listing: Listing, blamed_line: int | None, *, is_numbered: bool) -> str:
    rows = [printable(f"{listing.title}:")]
    for number, line in enumerate(listing.text.rstrip().split("\n"), listing.first_line):
        mark = "!" if number == blamed_line else ">" if number in listing.marked_lines else " "
        gutter = f"{mark}{number:>4} | " if is_numbered else "  "
        first, *others = _lines(line.expandtabs(4), WIDTH - len(gutter), "    ")
        rows += [gutter + first, *[f"{'| ' * is_numbered:>{len(gutter)}}{each}" for each in others]]
    return "\n".join(row.rstrip() for row in rows)


def _table(comparison: Comparison, rows: Sequence[Row]) -> str:
    lines = [(comparison.title, "left", "right", "")] + [
        (f"  {r.place}", r.left, r.right, "<-- differs" if r.leak else "secret" if r.secret else "")
        for r in rows
    ]
    widths = [max(len(line[column]) for line in lines) for column in range(4)]
    text = (printable("   ".join(map(str.ljust, line, widths))).rstrip() for line in lines)
    return "\n".join(text) if rows else ""


def _steps(runs: Runs) -> str:
    rows = [f"{'  line':{_GUTTER}}{'left run':{_COLUMN}}   right run"]
    is_marked = False
    for left, right in zip(runs.left.steps, runs.right.steps, strict=True):
        taken = [step for step in (left, right) if step is not None]
        carries = any(step.carries for step in taken)
        is_marked |= carries
        is_one = len({(step.line, step.text) for step in taken}) == 1
        number = taken[0].line if is_one and taken[0].line else ""
        gutter = f"{'*' if carries else ' '}{number:>5}".ljust(_GUTTER)
        if is_one and left and right:
            first, *others = _lines("  " * min(left.depth, 8) + left.text, WIDTH - _GUTTER)
            rows += [gutter + first, *[" " * _GUTTER + each for each in others]]
            gutter = " " * _GUTTER
        columns = [
            list(_column(s, with_text=not (is_one and left and right), with_line=not is_one))
            for s in (left, right)
        ]
        for one, other in zip_longest(*columns, fillvalue=""):
            row = f"{gutter}{one:{_COLUMN}}   {other}".rstrip()
            # One long word can be wider than its column.
            rows += [row] if len(row) <= WIDTH else [gutter + one, other.strip().rjust(WIDTH)]
            gutter = " " * _GUTTER
    rows += ["* carries the secret"] * is_marked
    return "\n".join(rows) if runs.left.steps else ""


def _column(step: Step | None, *, with_text: bool, with_line: bool) -> Iterator[str]:
    if step is None:
        return
    if with_text:
        yield from _lines(
            f"line {step.line}: {step.text}" if with_line and step.line else step.text, _COLUMN
        )
    changes = [f"{each.place}={each.value}" for each in step.changes if each.value is not None]
    if effects := ", ".join(filter(None, [step.outcome, *changes])):
        yield from _lines(f"  {effects}", _COLUMN, "")

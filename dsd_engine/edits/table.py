"""The results of edits, as text."""

from collections import Counter
from collections.abc import Sequence

from dsd_base.diagnostics import printable
from dsd_engine.edits.comparison import Difference
from dsd_engine.edits.edit import Edit
from dsd_engine.edits.results import SURVIVORS, EditResult, Outcome

_HEADINGS = ("killed", "no verdict", "no load", "unreached", "unchanged", "stricter", "unnoticed")
_EXCERPT_WIDTH = 60


def show_edit(edit: Edit) -> str:
    line, diff = edit.line_and_diff()
    rows = [f"{edit.source.name}:{line}  {edit.id}", *[f"    {row}" for row in diff.split("\n")]]
    return "\n".join(map(printable, rows))


def show_results(results: Sequence[EditResult], planned: int) -> str:
    """The gravest survivors come last, next to the table and the verdict."""
    blocks = []
    for outcome in SURVIVORS:
        if chosen := [each for each in results if each.outcome is outcome]:
            blocks.append(f"== {outcome} ({len(chosen):,}) ==")
            chosen.sort(key=lambda each: (each.edit.source.name, each.edit.change.start))
            blocks += map(_survivor, chosen)
    return "\n\n".join([*blocks, _by_file(results), _verdict(results, planned)])


def _survivor(result: EditResult) -> str:
    text, found = show_edit(result.edit), result.contrast
    if found.differences:
        gravest = min(found.differences, key=lambda each: each.is_stricter)
        text += f"\n    {found.differing:,} of {found.compared:,} cases differ; {_brief(gravest)}"
    return text


def _brief(difference: Difference) -> str:
    sides = [difference.unedited, difference.edited]
    # Long results are shown from a little before where they part.
    parting = (at for at, (a, b) in enumerate(zip(*sides, strict=False)) if a != b)
    start = max(0, next(parting, min(map(len, sides))) - _EXCERPT_WIDTH // 2)
    end = start + _EXCERPT_WIDTH
    old, new = ("..." * (start > 0) + s[start:end] + "..." * (len(s) > end) for s in sides)
    return printable(f"{difference.name}: {old} -> {new}")


def _by_file(results: Sequence[EditResult]) -> str:
    files: dict[str, Counter[Outcome]] = {}
    for result in results:
        files.setdefault(printable(result.edit.source.name), Counter())[result.outcome] += 1
    total = Counter(each.outcome for each in results)
    rows = [["file", "edits", *_HEADINGS]] + [
        [name, f"{counts.total():,}", *[f"{counts[each]:,}" for each in Outcome]]
        for name, counts in [*sorted(files.items()), ("total", total)]
    ]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in rows
    )


def _verdict(results: Sequence[EditResult], planned: int) -> str:
    counts = Counter(each.outcome for each in results)
    stopped = f"stopped after {len(results):,} of {planned:,} edits: " * (len(results) < planned)
    return (
        f"{stopped}{counts[Outcome.KILLED]:,} of {len(results):,} edits were killed, and"
        f" {sum(counts[each] for each in SURVIVORS):,} survived;"
        f" {counts[Outcome.UNNOTICED] or 'none'} {Outcome.UNNOTICED}"
    )

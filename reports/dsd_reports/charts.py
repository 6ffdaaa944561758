"""Charts as inline SVG. Each is as narrow as a phone, and the page sets them side by side."""

import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from statistics import median
from typing import Any

from markupsafe import Markup, escape
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, MaxNLocator

from dsd_engine.campaign.record import Progress
from dsd_engine.trials import MutantResult
from dsd_reports.text import day, duration, shortened

_BLUE, _RED, _GREY = "#1f5fa8", "#b3261e", "#5b6470"
_STYLE: dict[str, Any] = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "font.size": 8.5,
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": _GREY,
    "axes.axisbelow": True,
    "grid.color": "#e3e6ea",
}
# In inches.
_WIDTH, _HEIGHT, _ROW = 3.9, 1.9, 0.17
_MOST_NIGHT_LABELS = 5
_LONGEST_NAME = 38
# Clocks are too coarse to say more, and a log scale has no zero.
_LEAST_SECONDS = 1e-4


def progress_charts(progress: Sequence[Progress]) -> dict[str, Markup]:
    if not progress:
        return {}
    points = [Progress(0, 0, 0, 0, 0), *progress]
    last = points[-1]
    unit, scale = next(
        (unit, scale)
        for unit, scale in (("hours", 3600), ("minutes", 60), ("seconds", 1))
        if last.seconds >= 3 * scale or scale == 1
    )
    series = {"Programs": [point.programs for point in points]}
    if last.pairs:
        series["Conclusive pairs"] = [point.conclusive_pairs for point in points]
    if last.findings:
        series["Findings"] = [point.findings for point in points]
    charts = {}
    for title, totals in series.items():
        with _drawing(title) as axes:
            color, joins = (_RED, "steps-post") if title == "Findings" else (_BLUE, "default")
            axes.plot([p.seconds / scale for p in points], totals, color=color, drawstyle=joins)
            axes.set_xlabel(unit)
            axes.set_xlim(left=0)
            _count_upwards(axes, max(totals))
            charts[f"{title} over time"] = _svg(axes, f"{title} over time")
    return charts


def trend_charts(nights: Sequence[dict[str, Any]]) -> dict[str, Markup]:
    """`nights` are rows of the trend table."""
    columns = {
        "Findings": "findings",
        "Conclusive pairs": "conclusive_pairs",
        "Mutants killed": "mutants_killed",
    }
    charts = {}
    for title, column in columns.items():
        shown = [night for night in nights if night[column] is not None]
        if len(shown) < 2:
            continue
        with _drawing(f"trend of {title}") as axes:
            values = [night[column] for night in shown]
            color = _RED if title == "Findings" else _BLUE
            axes.plot(values, color=color, marker="o", markersize=4, clip_on=False)
            ticks = range(len(shown) - 1, -1, -math.ceil(len(shown) / _MOST_NIGHT_LABELS))
            axes.set_xticks(ticks, [day(shown[tick]["started"]) for tick in ticks])
            axes.set_xlim(-0.5, len(shown) - 0.5)
            _count_upwards(axes, max(values))
            charts[title] = _svg(axes, f"{title} by night")
    return charts


def mutant_charts(results: Sequence[MutantResult]) -> list[Markup]:
    """Time to failure, survivors and then the slowest first, in up to three panels of one scale."""
    if not results:
        return []
    ranked = sorted(results, key=lambda each: (each.as_expected, -median(_times(each))))
    times = [seconds for each in results for seconds in _times(each)]
    decades = range(math.floor(math.log10(min(times))), math.floor(math.log10(max(times))) + 2)
    rows = min(len(ranked), max(20, math.ceil(len(ranked) / 3)))
    return [
        _mutant_panel(ranked[first : first + rows], decades)
        for first in range(0, len(ranked), rows)
    ]


def _times(result: MutantResult) -> list[float]:
    return [max(trial.seconds, _LEAST_SECONDS) for trial in result.trials]


def _mutant_panel(results: Sequence[MutantResult], decades: range) -> Markup:
    height = _ROW * len(results) + 0.6
    box = (0.56, 0.3 / height, 0.39, 1 - 0.6 / height)
    with _drawing(results[0].name, height, box) as axes:
        rows, times = range(len(results)), [_times(each) for each in results]
        axes.hlines(rows, 10.0 ** decades[0], 10.0 ** decades[-1], color="#eef0f3", linewidth=0.6)
        axes.hlines(rows, [min(t) for t in times], [max(t) for t in times], color="#9db7d6")
        for killed, marker, color in ((True, "o", _BLUE), (False, "X", _RED)):
            chosen = [row for row in rows if results[row].as_expected == killed]
            places = [median(times[row]) if killed else max(times[row]) for row in chosen]
            axes.plot(places, chosen, marker, color=color, markersize=4 if killed else 7)
        # Plain text costs a fraction of what as many ticks do.
        for row, each in enumerate(results):
            axes.text(
                -0.03, row, shortened(each.name, _LONGEST_NAME), size=7.5, ha="right", va="center",
                color="black" if each.as_expected else _RED, transform=axes.get_yaxis_transform(),
            )  # fmt: skip
        axes.set_xscale("log")
        axes.minorticks_off()
        ticks = [10.0**power for power in decades]
        every = math.ceil(len(ticks) / 4)
        labels = ["" if index % every else duration(tick) for index, tick in enumerate(ticks)]
        axes.set_xticks(ticks, labels, size=7.5)
        axes.set(xlim=(ticks[0], ticks[-1]), ylim=(len(results) - 0.4, -0.6), yticks=[])
        axes.tick_params(labeltop=True)
        axes.grid(axis="x")
        return _svg(axes, "Time to failure by mutant")


def _count_upwards(axes: Axes, most: int) -> None:
    axes.set_ylim(0, max(1, most) * 1.08)
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=True))
    axes.yaxis.set_major_formatter(EngFormatter(sep=""))
    axes.grid(axis="y")


@contextmanager
def _drawing(
    key: str,
    height: float = _HEIGHT,
    box: tuple[float, float, float, float] = (0.13, 0.22, 0.83, 0.74),
) -> Iterator[Axes]:
    """`key` keeps the ids of one page's charts apart, and the same on every run."""
    salt = {"svg.hashsalt": ascii(key)}
    with style.context(["default", _STYLE, salt]), warnings.catch_warnings():
        # The browser draws the text, with fonts of its own.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield Figure(figsize=(_WIDTH, height)).add_axes(box)


def _svg(axes: Axes, description: str) -> Markup:
    figure, file = axes.figure, io.StringIO()
    assert isinstance(figure, Figure)
    no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    figure.savefig(file, format="svg", transparent=True, metadata=no_metadata)
    body = file.getvalue().partition("<svg ")[2].partition(">")[2]
    body = re.sub(r'<g id="[^"]*"', "<g", body)
    width, height = 72 * figure.get_size_inches()
    return Markup(
        f'<svg class="chart" role="img" aria-label="{escape(description)}"'
        f' viewBox="0 0 {width:.1f} {height:.1f}">{body}'
    )

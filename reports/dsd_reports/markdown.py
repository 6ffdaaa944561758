"""summary.md: short enough for a CI job's summary or a comment."""

import re
from collections.abc import Iterable, Iterator, Sequence

from dsd_base.diagnostics import printable
from dsd_engine.campaign.record import Group, Record
from dsd_reports import features, verdicts
from dsd_reports.mutant_record import MutantRecord
from dsd_reports.nights import Night, newest_campaign, newest_mutants
from dsd_reports.property_table import property_table
from dsd_reports.remarks import remarks_of
from dsd_reports.tables import trend_table
from dsd_reports.text import counted, duration, moment, printable_lines, share

_FINDINGS_IN_FULL = 5
# Also what GitHub would turn into mathematics, a mention or a link.
_MARKUP = re.compile(r"[\\`*_\[\]<>|&~$#!@]|:(?=//)|(?<=www)\.")


def render_markdown(nights: Sequence[Night], skipped: Sequence[str] = ()) -> str:
    blocks: list[str] = []
    if (night := newest_campaign(nights)) and night.campaign:
        blocks += _campaign(night, night.campaign)
    if mutants := newest_mutants(nights):
        blocks += _mutants(mutants)
    blocks += [f"**Left out:** {_text(each)}" for each in skipped]
    if len(nights) > 1:
        columns = ("name", "verdict", "programs", "findings", "new_findings", "mutants_killed")
        rows = [[row[column] for column in columns] for row in trend_table(nights).records()]
        blocks += ["## Trend", _table([column.replace("_", " ") for column in columns], rows)]
    return "\n\n".join(blocks) + "\n"


def _campaign(night: Night, record: Record) -> Iterator[str]:
    totals = record.statistics
    yield from _headline(verdicts.campaign_headline(record), verdicts.subject(record))
    conclusive = f"{totals.conclusive_pairs:,} ({share(totals.conclusive_pairs, totals.pairs)})"
    yield _table(
        ("started", "time", "seed", "programs", "pairs", "conclusive pairs"),
        [(moment(record.started), duration(record.seconds), str(record.configuration.seed),
          totals.programs, totals.pairs, conclusive)],
    )  # fmt: skip
    yield _table(
        ("property", "holds", "inconclusive", "violated", "findings"),
        [
            (each.name, each.holds, each.inconclusive, each.violated, each.findings)
            for each in verdicts.property_tallies(record)
        ],
    )
    for each in remarks_of(record):
        yield from (_text(f"{each.heading}:"), _fenced(each.example.rstrip(), "text"))
    if reached := features.sizes_reached(record):
        yield _table(("size reached", "median", "99% within", "largest"), reached)
    yield from _coverage(record)
    for number, group in enumerate(night.groups[:_FINDINGS_IN_FULL], 1):
        yield from _finding(number, group)
        yield _fenced(night.command("replay", group), "sh")
    if (more := len(record.groups) - _FINDINGS_IN_FULL) > 0:
        yield f"index.html has {counted(more, 'more finding')}."


def _coverage(record: Record) -> Iterator[str]:
    if why := features.why_sample_is_too_small(record):
        yield _text(why)
        return
    sample = counted(record.statistics.sampled_programs, "sampled program")
    for each in features.coverage(record):
        if each.never:
            yield _text(f"Never among the {each.title}, in {sample}: {', '.join(each.never)}.")


def _finding(number: int, group: Group) -> Iterator[str]:
    found = group.finding
    shows = f" ({found.breach})" if found.breach else ""
    yield f"### {number}. {_text(found.property)}{shows}, seen {counted(group.count, 'time')}"
    if found.blame:
        yield f"**Blame:** {_text(str(found.blame))}"
    yield _fenced(found.to_text(), "text")


def _mutants(record: MutantRecord) -> Iterator[str]:
    yield from _headline(verdicts.mutants_headline(record), record.calculus)
    if record.unexpected:
        rows = [(m.name, verdicts.mutant_outcome(m), m.description) for m in record.unexpected]
        yield _table(("mutant", "outcome", "description"), rows)
    if table := property_table(record.results):
        yield "Each property on its own, with CPU time to failure in ms:"
        columns = zip(table.headings, *[row.cells for row in table.foot], strict=True)
        yield _table(("property", *[row.name for row in table.foot]), columns)


def _headline(headline: verdicts.Headline, subject: str) -> Iterator[str]:
    yield f"## {_text(headline.title)} ({_text(subject)})"
    yield _text(headline.reason)
    yield from (f"**Note:** {_text(caution)}" for caution in headline.cautions)


def _text(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(text))


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *[[_cell(value) for value in row] for row in rows]]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _cell(value: object) -> str:
    return "" if value is None else f"{value:,}" if isinstance(value, int) else _text(str(value))


def _fenced(text: str, language: str) -> str:
    fence = "`" * max([3, *[len(run) + 1 for run in re.findall("`+", text)]])
    return f"{fence}{language}\n{printable_lines(text)}\n{fence}"

"""The tables behind both the CSV files and the DataFrames. Their columns are public."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from dsd_engine.campaign.record import Record
from dsd_engine.trials import MutantResult, geometric_mean_seconds
from dsd_reports.mutant_record import MutantRecord
from dsd_reports.nights import Night

_TOTALS = ("programs", "cases", "pairs", "conclusive_pairs", "sampled_programs")


@dataclass(frozen=True, slots=True)
class Table:
    """`columns` gives each name its pandas type, which an empty table could not tell."""

    columns: dict[str, str]
    rows: list[tuple[Any, ...]]

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]


def findings_table(night: Night | None) -> Table:
    columns = {
        "group": "string", "property": "string", "count": "int64", "size": "int64",
        "first_seen_seconds": "float64", "inherited": "bool", "evidence": "string",
        "program": "string", "path": "string", "blame": "string", "leak": "bool",
    }  # fmt: skip
    rows = [
        (
            found.group, found.property, group.count, next(iter(found.size), 0),
            group.first_seen, group.inherited, found.evidence,
            next((listing.text for listing in found.exhibit.listings), None), group.path,
            found.blame.rule if found.blame else None, found.is_leak,
        )
        for group in (night.groups if night else ())
        for found in [group.finding]
    ]  # fmt: skip
    return Table(columns, rows)


def counts_table(record: Record | None) -> Table:
    columns = {"group": "string", "name": "string", "count": "int64"}
    return Table(columns, list(_counts(record)) if record else [])


def _counts(record: Record) -> Iterator[tuple[str, str, int]]:
    totals = record.statistics
    yield from (("total", name, getattr(totals, name)) for name in _TOTALS)
    for group in sorted({group for group, _ in totals.counts} | record.features.keys()):
        seen = totals.group(group)
        yield from ((group, name, count) for name, count in seen.items())
        yield from ((group, name, 0) for name in record.features.get(group, ()) if name not in seen)


def progress_table(record: Record | None) -> Table:
    counts = dict.fromkeys(("programs", "pairs", "conclusive_pairs", "findings"), "int64")
    return Table({"seconds": "float64", **counts}, list(record.progress) if record else [])


def mutants_table(record: MutantRecord | None) -> Table:
    columns = {
        "name": "string", "kind": "string", "trials": "int64", "killed": "int64",
        "as_expected": "bool", "median_seconds": "float64", "worst_seconds": "float64",
        "median_cases": "float64", "properties": "string", "description": "string",
        "rules": "string",
    }  # fmt: skip
    rows = [
        (
            each.name, _kind(each), len(each.trials), each.killed,
            each.as_expected, summary["median_seconds"], max(t.seconds for t in each.trials),
            summary["median_cases"], ", ".join(summary["properties"]), each.description, each.rules,
        )
        for each in (record.results if record else ())
        for summary in [each.to_json()]
    ]  # fmt: skip
    return Table(columns, rows)


def _kind(result: MutantResult) -> str:
    return "bug" if result.must_die else "control" if result.is_control else "equivalent"


def trend_table(nights: Sequence[Night]) -> Table:
    """`nights` come oldest first. A finding is new if no earlier one of them has its group."""
    of_campaign = {
        "calculus": "string", "rules": "string", "mutant": "string", "verdict": "string",
        "finished": "boolean", "seconds": "float64", "programs": "Int64", "pairs": "Int64",
        "conclusive_pairs": "Int64", "findings": "Int64", "new_findings": "Int64",
    }  # fmt: skip
    of_mutants = {"mutants": "Int64", "mutants_killed": "Int64", "mean_kill_seconds": "float64"}
    rows = []
    known: set[str] = set()
    for night in nights:
        campaign: Sequence[Any] = [None] * len(of_campaign)
        mutants: Sequence[Any] = [None] * len(of_mutants)
        if record := night.campaign:
            chosen, totals = record.configuration, record.statistics
            new = sum(not g.inherited and name not in known for name, g in record.groups.items())
            known.update(record.groups)
            campaign = (
                chosen.calculus, chosen.rules, chosen.mutant, record.verdict,
                record.finished, record.seconds, totals.programs, totals.pairs,
                totals.conclusive_pairs, len(record.groups), new,
            )  # fmt: skip
        if night.mutants:
            real = night.mutants.real
            mean = geometric_mean_seconds(real) if real else None
            mutants = (len(real), sum(each.as_expected for each in real), mean)
        rows.append((night.name, night.started, *campaign, *mutants))
    return Table({"name": "string", "started": "string", **of_campaign, **of_mutants}, rows)

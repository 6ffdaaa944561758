"""Adds results to a record, and knows which programs are still to be tried."""

from dataclasses import replace
from heapq import heappop, heappush
from math import inf

from dsd_engine.campaign.record import Group, Progress, Record
from dsd_engine.campaign.tasks import Result
from dsd_engine.finding import Finding
from dsd_engine.statistics import REMARKS

# Progress points thin out as a campaign goes on: about a thousand in eight hours.
_PROGRESS_GROWTH = 1.01
_MOST_INCIDENTS = 100


class Ledger:
    def __init__(self, record: Record) -> None:
        self.record = record
        self.changed_groups: set[str] = set()
        self._gaps: list[tuple[int, int]] = []
        self._next = 0
        for start, stop in record.done:
            self.give_back(self._next, start)
            self._next = stop

    def take(self, size: int, *, aligned: bool = False) -> tuple[int, int] | None:
        """The lowest programs that are neither done nor handed out.

        If `aligned`, they end at the next multiple of `size` at the latest.
        """
        limit = self.record.configuration.programs or inf
        if aligned:
            size -= (self._gaps[0][0] if self._gaps else self._next) % size
        if self._gaps:
            start, end = heappop(self._gaps)
            self.give_back(stop := min(end, start + size), end)
        else:
            start = self._next
            stop = self._next = int(max(start, min(limit, start + size)))
        return (start, int(min(stop, limit))) if start < limit else None

    def give_back(self, start: int, stop: int) -> None:
        if start < stop:
            heappush(self._gaps, (start, stop))

    @property
    def first_undone(self) -> int:
        done = self.record.done
        return done[0][1] if done and done[0][0] == 0 else 0

    def count(self, start: int, result: Result) -> None:
        record = self.record
        record.statistics.add(result.statistics)
        record.cpu_seconds += result.cpu_seconds
        for incident in result.incidents:
            self.note(incident)
        merged: list[tuple[int, int]] = []
        for low, high in sorted([*record.done, (start, result.stop)]):
            merged.append((merged.pop()[0] if merged and merged[-1][1] == low else low, high))
        record.done = merged
        if result.finding is not None:
            self.file(result.finding)
        for each in result.remarks:
            known = record.remarks.get(each.property, each)
            record.remarks[each.property] = min(known, each, key=lambda remark: remark.position)
        for name, count in result.repeats.items():
            record.groups[name].count += count
            self.changed_groups.add(name)

    def note(self, incident: str) -> None:
        if len(self.record.incidents) < _MOST_INCIDENTS:
            self.record.incidents.append(incident)

    def file(self, finding: Finding, *, inherited: bool = False) -> None:
        """Keeps the earliest of each variant, or without a blame the least: no race decides."""
        groups = self.record.groups
        group = groups.setdefault(finding.group, Group(finding, 0, self.record.seconds, inherited))
        group.count += 1
        if finding.blame is None:
            group.finding = min(group.finding, finding, key=lambda each: (each.rank, each.position))
        else:
            group.finding = _merged(group.finding, finding)
        group.finding = replace(group.finding, given_as=self.record.given_as)
        self.changed_groups.add(finding.group)

    def met(self) -> dict[tuple[str, str], int]:
        leads = [group.finding for group in self.record.groups.values() if group.finding.blame]
        met = {(f.group, f.variant): f.position for lead in leads for f in (lead, *lead.variants)}
        return met | {(REMARKS, name): each.position for name, each in self.record.remarks.items()}

    def mark_progress(self, *, force: bool = False) -> None:
        record, totals = self.record, self.record.statistics
        if (
            force
            or not record.progress
            or record.seconds > record.progress[-1][0] * _PROGRESS_GROWTH
        ):
            counts = (totals.programs, totals.pairs, totals.conclusive_pairs, len(record.groups))
            record.progress.append(Progress(record.seconds, *counts))


def _merged(*findings: Finding) -> Finding:
    """A lemma and the leak that was made from it are one variant, and stay or go together."""
    known = [replace(each, variants=()) for lead in findings for each in (lead, *lead.variants)]
    known.sort(key=lambda each: (each.rank, each.position, each.variant, each.property))
    earliest = {f.variant: f.position for f in sorted(known, key=lambda each: -each.position)}
    kept: dict[tuple[str, str], Finding] = {}
    for each in known:
        if each.position == earliest[each.variant]:
            kept.setdefault((each.variant, each.property), each)
    lead, *others = kept.values()
    return replace(lead, variants=tuple(others))

"""How `dsd fuzz` ends: what it prints, and its exit status."""

import json
import shlex
from pathlib import Path

from dsd_base.diagnostics import printable
from dsd_engine.campaign.record import Record
from dsd_harness.cli.output import ExitStatus, print_diagnostic, print_result
from dsd_harness.cli.signals import Signals

# The rest are a line each here, and whole in the report.
_PRINTED_IN_FULL = 3


def conclude(
    record: Record, paths: dict[str, Path], out: Path | None, signals: Signals, *, as_json: bool
) -> int:
    for incident in record.incidents:
        print_diagnostic(printable(f"note: {incident}"))
    print_result(_json(record, paths) if as_json else _text(record, paths))
    how = f"; go on with: dsd fuzz --resume --out {shlex.quote(str(out))}" if out else ""
    if signals.status:
        print_diagnostic(f"interrupted{how}")
        return signals.status
    if record.verdict == "no verdict":
        why = printable(f"{record.why_no_verdict()}")
        print_diagnostic(f"no verdict: {why}{how if record.abandoned else ''}")
        return ExitStatus.NO_VERDICT
    if record.abandoned:
        print_diagnostic(f"unfinished: {record.abandoned}{how}")
    return ExitStatus.NEGATIVE_VERDICT if record.groups else ExitStatus.OK


def _smallest_first(record: Record) -> list[str]:
    return sorted(record.groups, key=lambda name: (record.groups[name].finding.size, name))


def _json(record: Record, paths: dict[str, Path]) -> str:
    findings = [
        {
            "property": record.groups[name].finding.property,
            "path": str(paths[name]),
            "count": record.groups[name].count,
            "evidence": record.groups[name].finding.evidence,
        }
        for name in _smallest_first(record)
    ]
    return json.dumps(
        {
            "verdict": record.verdict,
            "finished": record.finished,
            "seed": record.configuration.seed,
            "seconds": record.seconds,
            "findings": findings,
            "incidents": record.incidents,
            "code": record.code and record.code.digest,
            "history": [
                {"code": era.code, "seconds": era.seconds, "findings": len(era.groups)}
                | era.statistics.to_json()
                for era in record.history
            ],
            **record.statistics.to_json(),
        }
    )


def _text(record: Record, paths: dict[str, Path]) -> str:
    totals, names = record.statistics, _smallest_first(record)
    lines = [record.groups[name].finding.to_text() + "\n" for name in names[:_PRINTED_IN_FULL]]
    pairs = totals.pairs
    lines += [
        f"{totals.programs:,} programs and {pairs:,} pairs in {record.seconds:.1f} s"
        f" (seed {record.configuration.seed})",
        f"{totals.conclusive_pairs:,} pairs were conclusive"
        f" ({totals.conclusive_pairs / max(pairs, 1):.1%})",
    ]
    if wasted := totals.group("wasted"):
        lines.append("wasted pairs:")
        lines += [f"  {n:>9,}  {n / pairs:5.1%}  {printable(why)}" for why, n in wasted.items()]
    if earlier := totals.group("earlier findings"):
        outcomes = "; ".join(f"{n} {how}" for how, n in earlier.items())
        lines.append(printable(f"earlier findings: {outcomes}"))
    for name in names:
        group = record.groups[name]
        times = f" ({group.count:,} times)" if group.count > 1 else ""
        command = f"dsd replay {shlex.quote(str(paths[name]))}"
        lines.append(printable(f"finding: {group.finding.property}{times}: {command}"))
    if record.verdict == "clean":
        lines.append("no findings")
    return "\n".join(lines)

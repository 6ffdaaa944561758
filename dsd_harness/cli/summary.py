"""How `dsd fuzz` ends: what it prints, and its exit status."""

import json
from dataclasses import asdict
from pathlib import Path
from textwrap import indent

from dsd_base.diagnostics import printable
from dsd_engine.campaign.record import Record
from dsd_engine.finding import command_for
from dsd_engine.terminal import wrapped
from dsd_harness.cli.output import ExitStatus, print_diagnostic, print_result
from dsd_harness.cli.signals import Signals
from dsd_reports.remarks import remarks_of
from dsd_reports.text import counted


def conclude(
    record: Record, paths: dict[str, Path], out: Path | None, signals: Signals, *, as_json: bool
) -> int:
    for incident in record.incidents:
        print_diagnostic(printable(f"note: {incident}"))
    print_result(_json(record, paths) if as_json else _text(record, paths))
    resume = out and _command(record, "fuzz", "--resume", "--out", out)
    how = f"; go on with: {resume}" if resume else ""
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


def _command(record: Record, *words: str | Path) -> str:
    return command_for(*words, given_as=record.given_as, commands=record.commands)


def _gravest_first(record: Record) -> list[str]:
    return sorted(record.groups, key=lambda name: (record.groups[name].finding.rank, name))


def _json(record: Record, paths: dict[str, Path]) -> str:
    findings = [
        {
            "property": finding.property,
            "path": str(paths[name]),
            "count": record.groups[name].count,
            "evidence": finding.evidence,
            "blame": finding.blame and finding.blame.rule,
            "line": finding.blame and finding.blame.line,
            "leak": finding.is_leak,
            "variants": sorted({each.property for each in finding.variants}),
        }
        for name in _gravest_first(record)
        for finding in [record.groups[name].finding]
    ]
    return json.dumps(
        {
            "verdict": record.verdict,
            "finished": record.finished,
            "seed": record.configuration.seed,
            "seconds": record.seconds,
            "findings": findings,
            "remarks": {each.name: each._asdict() for each in remarks_of(record)},
            "weak_properties": list(map(asdict, record.statistics.weak_properties())),
            "why_no_verdict": None if record.groups else record.why_no_verdict(),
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
    """The gravest finding is printed in full, and last but for the commands that replay each."""
    totals, names = record.statistics, _gravest_first(record)
    pairs = totals.pairs
    lines = [
        f"{counted(totals.programs, 'program')} and {counted(pairs, 'pair')}"
        f" in {record.seconds:.1f} s (seed {record.configuration.seed})"
    ]
    if pairs:
        share = totals.conclusive_pairs / pairs
        lines.append(f"conclusive: {counted(totals.conclusive_pairs, 'pair')} ({share:.1%})")
    if wasted := totals.group("wasted"):
        lines.append("wasted pairs:")
        lines += [f"  {n:>9,}  {n / pairs:5.1%}  {printable(why)}" for why, n in wasted.items()]
    weak = totals.weak_properties()
    lines += [wrapped(printable(f"barely tested: {each}")) for each in weak]
    if earlier := totals.group("earlier findings"):
        outcomes = "; ".join(f"{n} {how}" for how, n in earlier.items())
        lines.append(wrapped(f"earlier findings: {outcomes}"))
    for each in remarks_of(record):
        lines += ["", wrapped(printable(f"{each.heading}:")), indent(each.example.rstrip(), "  ")]
    lines += [""] * bool(record.remarks and not names)
    lines += [f"\n{record.groups[name].finding.to_text()}\n" for name in names[:1]]
    for name in names:
        finding, count = record.groups[name].finding, record.groups[name].count
        by = f", by {finding.blame.rule}" if finding.blame else ""
        times = f" ({count:,} times)" if count > 1 else ""
        lines.append(wrapped(f"finding: {finding.property}{by}{times}"))
        lines.append(printable(f"  {_command(record, 'replay', paths[name])}"))
    if record.verdict == "clean":
        but = f", but no verdict on {', '.join(each.property for each in weak)}" if weak else ""
        lines.append(wrapped(printable(f"no findings{but}")))
    return "\n".join(lines)

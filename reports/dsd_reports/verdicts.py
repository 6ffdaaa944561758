"""Verdicts in words, and each property's share in them."""

from collections import Counter
from dataclasses import dataclass
from itertools import chain
from typing import Literal

from dsd_engine.campaign.record import Record
from dsd_engine.finding import Finding
from dsd_engine.search import NO_CRASH, NO_DEATH, NO_HANG
from dsd_engine.statistics import WeakProperty
from dsd_engine.trials import MutantResult, geometric_mean_seconds
from dsd_reports.mutant_record import MutantRecord
from dsd_reports.text import counted, duration

_IMPLICIT_STATEMENTS = {
    NO_CRASH: "The toolchain raises no exception.",
    NO_DEATH: "No case kills the process that judges it.",
    NO_HANG: "No case keeps a worker from answering.",
}


@dataclass(frozen=True, slots=True)
class Headline:
    tone: Literal["good", "bad", "unsure"]
    title: str
    reason: str
    cautions: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class PropertyTally:
    """`findings` counts the groups with a form that violates it. The other numbers count cases."""

    name: str
    statement: str
    holds: int
    inconclusive: int
    violated: int
    findings: int
    weakness: WeakProperty | None


def subject(record: Record) -> str:
    chosen = record.configuration
    under = f"mutant {chosen.mutant}" if chosen.mutant else f"{chosen.rules} rules"
    tools = " and ".join(f"{role} {command}" for role, command in record.commands.items())
    return tools or f"{chosen.calculus}, {under}"


def campaign_headline(record: Record) -> Headline:
    totals, cautions = record.statistics, _cautions(record)
    if record.groups:
        broken = _findings_by_property(record)
        reason = f"Violated: {', '.join(name for name, _ in broken.most_common())}."
        return Headline("bad", counted(len(record.groups), "finding"), reason, cautions)
    if why := record.why_no_verdict():
        return Headline("unsure", "No verdict", f"Nothing was found, but {why}.", cautions)
    reason = (
        f"No property was violated by {counted(totals.cases, 'case')} of"
        f" {counted(totals.programs, 'program')}. That is evidence, not proof."
    )
    if record.finished:
        return Headline("good", "No findings", reason, cautions)
    return Headline("unsure", "No findings so far", reason, cautions)


def _cautions(record: Record) -> tuple[str, ...]:
    # Without a verdict, the reason names them.
    why = "" if record.groups else record.why_no_verdict() or ""
    weak = record.statistics.weak_properties()
    cautions = [f"Barely tested: {each}." for each in weak if str(each) not in why]
    if not record.finished:
        cautions.append(
            "The campaign is unfinished: it was stopped, or is still running."
            " A stopped one goes on with --resume."
        )
    if record.incidents:
        cautions.append(
            f"{counted(len(record.incidents), 'incident')}: work went wrong in a way that is no"
            " finding, as when a worker dies and no case is to blame."
        )
    if record.history:
        programs = sum(era.statistics.programs for era in record.history)
        cautions.append(
            f"The campaign started over, because {record.history[-1].change}."
            f" Nothing here counts the {counted(programs, 'program')} before that."
        )
    if record.configuration.properties:
        cautions.append(f"Judged only: {', '.join(record.configuration.properties)}.")
    return tuple(cautions)


def forms_by_property(finding: Finding) -> dict[str, Finding]:
    """For each property that it or a variant violates, the form that shows that best."""
    forms: dict[str, Finding] = {}
    for each in (finding, *sorted(finding.variants, key=lambda variant: variant.rank)):
        forms.setdefault(each.property, each)
    return forms


def _findings_by_property(record: Record) -> Counter[str]:
    groups = record.groups.values()
    return Counter(name for group in groups for name in forms_by_property(group.finding))


def property_tallies(record: Record) -> list[PropertyTally]:
    """Violated ones first."""
    counts = [record.statistics.group(name) for name in ("holds", "inconclusive", "violated")]
    findings = _findings_by_property(record)
    statements = _IMPLICIT_STATEMENTS | record.statements
    names = dict.fromkeys(chain(record.statements, *counts, findings))
    holds, inconclusive, violated = map(Counter, counts)
    weak = {each.property: each for each in record.statistics.weak_properties()}
    tallies = [
        PropertyTally(
            name, statements.get(name, ""), holds[name], inconclusive[name], violated[name],
            findings[name], weak.get(name),
        )
        for name in names
    ]  # fmt: skip
    return sorted(tallies, key=lambda tally: not tally.findings)


def mutants_headline(record: MutantRecord) -> Headline:
    real = record.real
    killed = sum(each.as_expected for each in real)
    cautions = tuple(
        f"{each.name} should break no property, and was killed."
        for each in record.unexpected
        if not each.must_die
    )
    if not record.complete:
        cautions += ("The run was cut short, and these are the trials that had ended.",)
    if record.properties:
        cautions += (f"Searched only with: {', '.join(record.properties)}.",)
    if not real:
        reason = "Only the control and equivalent mutants ran."
        return Headline(
            "bad" if record.unexpected else "unsure", "No mutants to kill", reason, cautions
        )
    reason = (
        f"A mutant counts if every trial killed it, within {duration(record.seconds_per_trial)} of"
        f" CPU. The geometric mean time to failure is {duration(geometric_mean_seconds(real))}."
    )
    title = f"{killed:,} of {counted(len(real), 'mutant')} killed"
    if record.unexpected:
        return Headline("bad", title, reason, cautions)
    return Headline("good" if record.complete else "unsure", title, reason, cautions)


def mutant_outcome(result: MutantResult) -> str:
    trials = len(result.trials)
    if not result.must_die and (killers := result.killed_alone_by):
        return f"killed by {', '.join(killers)}, but has no bug"
    if not result.must_die:
        return "killed, but has no bug" if result.killed else "survived, as it should"
    survived = trials - result.killed
    return f"survived {survived} of {counted(trials, 'trial')}" if survived else "killed"

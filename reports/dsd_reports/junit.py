"""junit.xml: a test for each property, and for each mutant."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from dsd_engine.campaign.record import Record
from dsd_reports import verdicts
from dsd_reports.mutant_record import MutantRecord
from dsd_reports.nights import Night, newest_campaign, newest_mutants
from dsd_reports.text import counted, printable_lines


def render_junit(nights: Sequence[Night]) -> str:
    root = Element("testsuites", name="dsd")
    if (night := newest_campaign(nights)) and night.campaign:
        root.append(_campaign_suite(night, night.campaign))
    if mutants := newest_mutants(nights):
        root.append(_mutants_suite(mutants))
    for element in root.iter():
        element.attrib = {name: printable_lines(value) for name, value in element.items()}
        element.text = element.text and printable_lines(element.text)
    totals = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for element in (root, *root):
        for total, tag in totals.items():
            element.set(total, str(len(element.findall(f".//{tag}"))))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _suite(name: str, started: str, seconds: float) -> Element:
    return Element("testsuite", name=name, timestamp=started, time=f"{seconds:.3f}")


def _campaign_suite(night: Night, record: Record) -> Element:
    suite = _suite(f"campaign ({verdicts.subject(record)})", record.started, record.seconds)
    prefix = record.configuration.calculus
    forms = [(each, verdicts.forms_by_property(each.finding)) for each in night.groups]
    for tally in verdicts.property_tallies(record):
        case = SubElement(suite, "testcase", classname=f"{prefix}.properties", name=tally.name)
        if found := [(group, each[tally.name]) for group, each in forms if tally.name in each]:
            message = f"{counted(len(found), 'finding')}: {found[0][1].evidence}"
            SubElement(case, "failure", message=message).text = "\n\n\n".join(
                f"{form.to_text()}\n\n{night.command('replay', group)}" for group, form in found
            )
        elif tally.weakness:
            SubElement(case, "skipped", message=str(tally.weakness))
        elif not tally.holds:
            SubElement(case, "skipped", message="no case was conclusive")
    # Without this test, a campaign that showed nothing would pass.
    case = SubElement(suite, "testcase", classname=f"{prefix}.campaign", name="reaches a verdict")
    headline = verdicts.campaign_headline(record)
    if record.verdict == "no verdict":
        SubElement(case, "error", message=headline.reason)
    elif not record.finished:
        SubElement(case, "skipped", message="the campaign is unfinished")
    if remarks := [*headline.cautions, *record.incidents]:
        SubElement(suite, "system-err").text = "\n".join(remarks)
    return suite


def _mutants_suite(record: MutantRecord) -> Element:
    times = [sum(trial.seconds for trial in each.trials) for each in record.results]
    suite = _suite(f"mutants ({record.calculus})", record.started, sum(times))
    classname = f"{record.calculus}.mutants"
    for each, seconds in zip(record.results, times, strict=True):
        case = SubElement(suite, "testcase", classname=classname, name=each.name)
        case.set("time", f"{seconds:.3f}")
        if not each.as_expected:
            failure = SubElement(case, "failure", message=verdicts.mutant_outcome(each))
            failure.text = each.description
    if not record.complete:
        case = SubElement(suite, "testcase", classname=classname, name="runs to its end")
        SubElement(case, "error", message="the run was cut short")
    return suite

import csv
import errno
import io
import os
import shlex
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from dsd_base.diagnostics import InputError
from dsd_engine.statistics import Statistics
from dsd_reports import features, tables, verdicts
from dsd_reports.junit import render_junit
from dsd_reports.markdown import render_markdown
from dsd_reports.nights import Night, read_nights
from dsd_reports.spreadsheets import render_csv
from dsd_reports.write import write_report
from tests.dsd_reports.samples import (
    campaign,
    errata,
    explained_leak,
    hostile_night,
    mutant,
    mutant_run,
    stored,
)


def junit_outcomes(record=None, mutants=None):
    root = ElementTree.fromstring(render_junit([Night(Path("night"), record, mutants)]))
    return {case.get("name"): [each.tag for each in case] for case in root.iter("testcase")}


def test_junit_has_a_test_for_each_property():
    clean = {"noninterference-source": [], "idle": ["skipped"], "reaches a verdict": []}
    assert junit_outcomes(campaign()) == clean
    assert junit_outcomes(campaign(errata()))["noninterference-source"] == ["failure"]
    assert junit_outcomes(campaign(statistics=Statistics()))["reaches a verdict"] == ["error"]
    assert junit_outcomes(campaign(finished=False))["reaches a verdict"] == ["skipped"]


def test_a_finding_counts_once_for_each_property_that_a_variant_violates():
    leak = explained_leak()
    record = campaign([replace(leak, variants=(*leak.variants, *leak.variants, leak))])
    tallies = {each.name: each.findings for each in verdicts.property_tallies(record)}
    assert tallies == {"noninterference-source": 1, "idle": 1}
    root = ElementTree.fromstring(render_junit([Night(Path("night"), record)]))
    failure = root.find(".//testcase[@name='idle']/failure")
    assert failure.get("message") == "1 finding: a lemma fails"


def test_a_leak_comes_before_a_smaller_lemma_and_has_its_blame():
    lemma = replace(errata()[1], breach="broken lemma", size=(0,), blame=None)
    night = Night(Path("night"), campaign([lemma, explained_leak()]))
    table = tables.findings_table(night)
    assert list(table.columns)[-2:] == ["blame", "leak"]
    assert [row[-2:] for row in table.rows] == [("putfield", True), (None, False)]
    summary = render_markdown([night])
    assert "### 1. noninterference-source (leak)" in summary
    assert "**Blame:** putfield, at line 8" in summary


@pytest.mark.parametrize(("short_by", "warns"), [(1, False), (0, True)])
def test_never_takes_a_large_sample(short_by, warns):
    record = campaign()
    record.statistics.sampled_programs = features.LEAST_SAMPLE - short_by
    summary = render_markdown([Night(Path("night"), record)])
    assert ("call.pc" in summary, "too small to tell" in summary) == (warns, not warns)


def test_junit_fails_survivors_and_killed_equivalents():
    run = mutant_run(mutant("a", "p"), mutant("b", None), mutant("c", "p", equivalent="why"))
    assert junit_outcomes(mutants=run) == {
        "a": [],
        "b": ["failure"],
        "c": ["failure"],
        "control": [],
    }


@pytest.fixture
def hostile(tmp_path):
    return read_nights([hostile_night(tmp_path / "night")])


def test_hostile_text_leaves_the_xml_well_formed(hostile):
    root = ElementTree.fromstring(render_junit(hostile).encode())
    assert root.get("failures") == "3"
    assert "<script>alert(1)</script>" in root.find(".//failure").text


def test_hostile_text_is_no_markdown(hostile):
    html = MarkdownIt().enable("table").render(render_markdown(hostile * 2))
    assert [tag for tag in ("<script", "<img", "<a ", "<h1", "<b>", "\x1b") if tag in html] == []
    assert html.count("<pre>") == 4
    # A bar in a name would have pushed the row's numbers out of their cells.
    assert "w</td>\n<td>1</td>\n<td>0</td>" in html


def test_hostile_text_is_no_formula(hostile):
    night = hostile[0]
    for table in (tables.findings_table(night), tables.counts_table(night.campaign)):
        rows = list(csv.reader(io.StringIO(render_csv(table))))
        assert [len(row) for row in rows] == [len(table.columns)] * (len(table.rows) + 1)
        assert {cell[:2] for row in rows for cell in row if "1+1" in cell} == {"'="}


@pytest.mark.parametrize("start", ["+", "-", "@", "\t=", "\r=", "\n="])
def test_every_start_of_a_formula_is_defused(start):
    text = render_csv(tables.Table({"text": "string", "n": "int64"}, [(f"{start}A1", -1)]))
    _, (cell, number) = csv.reader(io.StringIO(text))
    assert (cell[0], number) == ("'", "-1")


def test_the_replay_command_survives_the_shell():
    night = Night(Path("-it's $(x)"), campaign(errata()))
    group = night.groups[0]
    assert shlex.split(night.command("replay", group))[2:] == [f"./-it's $(x)/{group.path}"]
    assert night.command("replay", group, night.folder) == f"dsd replay {group.path}"


def test_a_full_disk_leaves_the_old_report_whole(tmp_path, monkeypatch):
    out = tmp_path / "out"
    write_report([stored(tmp_path / "old", campaign(progress=[]))], out)
    new = stored(tmp_path / "new", campaign(errata(), progress=[]))
    before, room = {path: path.read_bytes() for path in out.iterdir()}, iter(range(3))

    def sync(_descriptor):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(InputError, match="cannot write the report: No space left"):
        write_report([new], out)
    assert {path: path.read_bytes() for path in out.iterdir()} == before

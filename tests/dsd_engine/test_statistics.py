"""Which runs without a finding have a verdict, and how a barely tested property is named."""

import json
from types import SimpleNamespace

import pytest

from dsd_engine.calculus import Generator, Property
from dsd_engine.search import Search
from dsd_engine.statistics import Statistics
from dsd_engine.verdict import HOLDS, SKIPPED, inconclusive
from dsd_harness.cli.summary import conclude
from dsd_reports.write import write_report
from tests.dsd_reports.samples import campaign, stored


def seldom_ends(_, number):
    return HOLDS if number < 2 else inconclusive("out of fuel" if number > 9 else "stuck")


PROPERTIES = {
    each.name: each
    for each in [
        Property("end-to-end", "", seldom_ends, compares_runs=True),
        Property("lockstep", "", lambda *_: HOLDS, compares_runs=True),
        Property("rare", "", lambda _, number: SKIPPED if number else HOLDS, compares_runs=True),
        Property("lemma", "", lambda *_: HOLDS),
        Property("weak-lemma", "", seldom_ends),
    ]
}
END_TO_END = "for end-to-end, only 2 of 100 pairs were conclusive; 90 were wasted by: out of fuel"
WEAK_LEMMA = "for weak-lemma, only 2 of 100 cases were conclusive; 90 were wasted by: out of fuel"


def searched(*names):
    """As a campaign has them: added up, and stored."""
    generator = Generator("numbers", lambda *_: range(100), list(PROPERTIES.values()))
    calculus = SimpleNamespace(
        generators=[generator], generators_for=lambda _: [generator], properties=PROPERTIES
    )
    search, totals = Search(calculus, None, names), Statistics()
    assert search.try_seeded(1, 1) is None
    totals.add(search.statistics)
    return Statistics.from_json(json.loads(json.dumps(totals.to_json())))


@pytest.mark.parametrize(
    ("names", "why"),
    [
        ("end-to-end lockstep", None),
        ("weak-lemma lemma", None),
        ("weak-lemma lockstep", None),
        ("end-to-end", END_TO_END),
        ("weak-lemma", WEAK_LEMMA),
        ("end-to-end lemma", END_TO_END),
        ("end-to-end rare", END_TO_END),
        ("end-to-end weak-lemma", f"{END_TO_END}; {WEAK_LEMMA}"),
    ],
)
def test_a_verdict_needs_a_well_tested_property_of_the_same_kind(names, why):
    assert searched(*names.split()).why_worthless() == why


def test_an_earlier_campaign_is_judged_by_its_pairs():
    data = searched("end-to-end", "lemma").to_json()
    del data["noninterference"], data["counts"]["inconclusive: end-to-end"]
    assert "only 2 of 100 pairs" in Statistics.from_json(data).why_worthless()


def test_a_run_with_a_verdict_names_its_weak_property_everywhere(tmp_path, capsys):
    record = campaign(statistics=searched("end-to-end", "lockstep"), progress=[])
    no_signal = SimpleNamespace(status=0)
    assert conclude(record, {}, None, no_signal, as_json=False) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert text.endswith(f"{END_TO_END} no findings, but no verdict on end-to-end")
    conclude(record, {}, None, no_signal, as_json=True)
    (weak,) = json.loads(capsys.readouterr().out)["weak_properties"]
    assert (weak["property"], weak["conclusive"], weak["reason"]) == (
        "end-to-end",
        2,
        "out of fuel",
    )
    write_report([stored(tmp_path, record)], None)
    for name in ("index.html", "summary.md", "junit.xml"):
        assert END_TO_END in (tmp_path / name).read_text(encoding="utf-8")

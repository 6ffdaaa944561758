from dataclasses import replace

import pytest

from dsd_engine.statistics import Statistics
from dsd_reports.features import LEAST_SAMPLE
from dsd_reports.write import write_report
from tests.browser import browser, page  # noqa: F401
from tests.dsd_reports.samples import (
    campaign,
    errata,
    explained_leak,
    hostile_night,
    mutant,
    mutant_run,
    stored,
)


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    root = tmp_path_factory.mktemp("pages")
    mutants = mutant_run(mutant("dies", "lockstep"), mutant("lives", "lockstep", None))
    empty = campaign(statistics=Statistics(), progress=[], finished=False, incidents=["it hung"])
    # As a plug-in or the first release would have them.
    bare = {"blame": None, "breach": None, "first_seen_as": None, "variants": ()}
    plain = [
        replace(each, exhibit=replace(each.exhibit, runs=None, notes=("after line 9",)), **bare)
        for each in errata()
    ]
    explained = campaign([explained_leak()], progress=[])
    explained.statistics.sampled_programs = LEAST_SAMPLE
    nights = {
        "findings": [stored(root / "findings", campaign(plain), mutants)],
        "explained": [stored(root / "explained", explained)],
        "empty": [stored(root / "empty", empty)],
        "hostile": [stored(root / "$\\x{$<i>", campaign()), hostile_night(root / "it's <b>")],
    }
    return {name: write_report(each, each[-1]).as_uri() for name, each in nights.items()}


@pytest.fixture
def visit(page, pages):  # noqa: F811
    def open_page(name):
        page.goto(pages[name])
        return page

    return open_page


@pytest.mark.parametrize("name", ["findings", "empty", "hostile"])
def test_the_page_asks_for_nothing_and_fits_a_phone(name, page, pages):  # noqa: F811
    requests, complaints = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: complaints.append(message.text))
    page.goto(pages[name])
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    for width in (390, 768, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert (len(requests), complaints) == (1, [])
    assert page.locator("script, img, link, iframe, b, i").count() == 0


def test_a_finding_shows_its_program_lattice_and_leak(visit):
    shown = visit("findings")
    assert shown.locator(".verdict h2").first.inner_text() == "✗ 5 findings"
    assert (shown.locator(".finding").count(), shown.locator(".finding[open]").count()) == (5, 1)
    finding = shown.locator(".finding", has_text="this.f.f.g := a.g;")
    assert finding.locator(".marked").text_content().strip() == "this.f.f.g := a.g;"
    assert finding.locator(".listing").first.text_content() == errata()[0].case["program"]
    assert finding.locator("details summary").all_text_contents() == ["bytecode", "IR"]
    assert finding.locator(".hasse .observer text").text_content() == "L"
    assert finding.locator(".leak > *").all_text_contents() == ["@0.g", "0", "1", "◀ leak"]
    assert finding.locator(".secret .mark").all_text_contents() == ["secret", "secret"]
    assert "after line 9" in finding.locator(".note").text_content()


def test_a_finding_shows_its_blame_and_its_variants(visit):
    finding = visit("explained").locator(".finding")
    assert finding.locator(".blame code:visible").all_inner_texts() == ["putfield", "this.f.f", "a"]
    assert "<afterwards>" in finding.locator(".blame:visible").inner_text()
    assert finding.locator(".blamed:visible").get_attribute("data-line") == "8"
    assert "in another case, as a constraint is false" in finding.inner_text()
    assert finding.locator(".command").last.inner_text().startswith("dsd playground ")
    assert "a lemma fails" not in finding.inner_text()
    finding.locator(".variants > summary").click()
    assert "a lemma fails" in finding.inner_text()


def test_stepping_by_mouse_and_keyboard(visit):
    shown = visit("explained")

    def moment():
        """The current line, and the right run's places that are changed, secret and leaked."""
        lines = shown.locator(".line:has(.here:visible)").all()
        cells = [f".right .cell.{kind}:visible title" for kind in ("new", "secret", "leak")]
        places = [shown.locator(each).all_text_contents() for each in cells]
        return [each.get_attribute("data-line") for each in lines], *places

    assert moment() == ([], [], ["@1.g = 1"], ["@0.g = 1"])
    assert shown.locator(".carries .where").all_inner_texts() == ["9", "9"]
    shown.click(".controls .first")
    assert moment() == ([], [], ["@1.g = 1"], [])
    shown.click(".controls .next:visible")
    assert moment() == (["8"], ["@0.f = @1"], ["@1.g = 1"], [])
    shown.keyboard.press("ArrowDown")
    assert moment() == (["9"], ["@0.g = 1"], ["@0.g = 1", "@1.g = 1"], [])
    shown.click(".step:has-text('this.f.f := a;') .half")
    assert moment()[0] == ["8"]


def test_what_was_missed_is_named(visit):
    assert visit("explained").locator(".never").inner_text() == "Never: call.pc"
    shown = visit("findings")
    assert shown.locator(".never").count() == 0
    assert "too small to tell" in shown.locator("#coverage").inner_text()
    assert "50 of the 1,000 programs" in shown.locator("#coverage").inner_text()
    assert "out of fuel" in shown.locator("#search").inner_text()
    assert shown.locator("#mutants .tag").first.inner_text() == "survived 1 of 2 trials"
    assert {"dies", "lives"} <= set(shown.locator("#mutants svg text").all_text_contents())


def test_a_campaign_that_did_nothing_does_not_look_clean(visit):
    verdict = visit("empty").locator(".verdict").inner_text()
    assert all(part in verdict for part in ("No verdict", "unfinished", "1 incident"))


def test_hostile_text_is_shown_as_it_is(visit):
    shown = visit("hostile")
    for place in (".evidence", ".blame", ".listing", ".step-list", ".heap"):
        assert "<script>alert(1)</script>" in shown.locator(place).last.text_content()
    for place in (".states caption", "#incidents li", ".never"):
        assert "<script>alert(1)</script>" in shown.locator(place).last.text_content()
    assert "$\\bad{$<b>" in shown.locator("#mutants svg").text_content()
    assert "$\\x{$<i>" in shown.locator("#trend table").text_content()
    assert "01 Mar" in shown.locator("#trend svg").first.text_content()

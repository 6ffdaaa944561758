import pytest

from dsd_engine.statistics import Statistics
from dsd_reports.write import write_report
from tests.browser import browser, page  # noqa: F401
from tests.dsd_reports.samples import campaign, errata, hostile_night, mutant, mutant_run, stored


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    root = tmp_path_factory.mktemp("pages")
    mutants = mutant_run(mutant("dies", "lockstep"), mutant("lives", "lockstep", None))
    empty = campaign(statistics=Statistics(), progress=[], finished=False, incidents=["it hung"])
    nights = {
        "findings": [stored(root / "findings", campaign(errata()), mutants)],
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


def test_what_was_missed_is_named(visit):
    shown = visit("findings")
    assert shown.locator(".never").inner_text() == "Never: call.pc"
    assert "50 of the 1,000 programs" in shown.locator("#coverage").inner_text()
    assert "out of fuel" in shown.locator("#search").inner_text()
    assert shown.locator("#mutants .tag").first.inner_text() == "survived 1 of 2 trials"
    assert {"dies", "lives"} <= set(shown.locator("#mutants svg text").all_text_contents())


def test_a_campaign_that_did_nothing_does_not_look_clean(visit):
    verdict = visit("empty").locator(".verdict").inner_text()
    assert all(part in verdict for part in ("No verdict", "unfinished", "1 incident"))


def test_hostile_text_is_shown_as_it_is(visit):
    shown = visit("hostile")
    for place in (".evidence", ".listing", ".states caption", "#incidents li", ".never"):
        assert "<script>alert(1)</script>" in shown.locator(place).last.text_content()
    assert "$\\bad{$<b>" in shown.locator("#mutants svg").text_content()
    assert "$\\x{$<i>" in shown.locator("#trend table").text_content()
    assert "01 Mar" in shown.locator("#trend svg").first.text_content()

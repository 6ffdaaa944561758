# Fixtures are imported, and then named again as parameters.
# ruff: noqa: F811
import pytest

from tests.browser import browser, page  # noqa: F401
from tests.dsd_harness.playground.serving import server, serving  # noqa: F401
from tests.dsd_reports.samples import explained_leak
from tests.support import BODY_LINE, ROOT, with_main

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def expect(browser):
    from playwright.sync_api import expect

    expect.set_options(timeout=30_000)
    return expect


@pytest.fixture
def playground(page, server, expect):
    """The loaded page. A script error, or anything that the CSP blocks, fails the test."""
    errors = []
    page.on("pageerror", errors.append)
    page.on("console", lambda said: "Content Security" in said.text and errors.append(said.text))
    # Each answer costs a process, and only one test reads this one.
    page.route("**/run", lambda route: route.abort())
    page.goto(server.url)
    expect(page.locator("#text")).to_be_enabled()
    yield page
    assert errors == []


def test_from_an_error_to_its_line_and_its_leak(playground, expect):
    playground.select_option("#example", "implicit_flow.dsd")
    expect(playground.locator(".mark")).to_have_attribute("data-line", "12")
    expect(playground.locator("#diagnostics .hint")).to_contain_text("help:")
    playground.click("#diagnostics button")
    expect(playground.locator("#text")).to_be_focused()
    after_caret = playground.locator("#text").evaluate("t => t.value.slice(t.selectionStart)")
    assert after_caret.startswith("ret := 1;")
    playground.keyboard.press("Control+Enter")
    expect(playground.locator("#leak")).to_contain_text("Leak found")
    expect(playground.locator("#leak .heap .leak").first).to_be_visible()
    playground.keyboard.type(" ")
    expect(playground.locator("#leak")).not_to_contain_text("Leak found")


def test_a_rejected_program_that_is_secure_is_proved(playground, expect):
    method = "[] (BOT) BOT test(xdelta: BOT, h: TOP) : BOT { ret := h; ret := 0; } []"
    playground.fill("#text", f"class C {{ fdelta : BOT; {method} }}")
    expect(playground.locator("#verdict")).to_contain_text("Is it really a leak?")
    playground.click("#find-leak")
    expect(playground.locator("#leak .verdict")).to_contain_text("Proved")


def test_the_lattice_the_rules_and_the_tabs(playground, expect):
    playground.unroute("**/run")
    playground.fill("#lattice", "DEF")
    expect(playground.locator("#run code")).to_have_text(["7"] * 3)
    playground.fill("#lattice", "A<B<A")
    expect(playground.locator("#run")).to_contain_text("Bad lattice")
    playground.select_option("#example", "cyclic_write.dsd")
    playground.select_option("#rules", "published")
    expect(playground.locator("#verdict")).to_contain_text("published rules")
    playground.press("#run-tab", "ArrowRight")
    expect(playground.get_by_role("tabpanel")).to_contain_text("putf next")
    playground.keyboard.press("ArrowRight")
    expect(playground.get_by_role("tabpanel")).to_contain_text("temp $t")


def test_the_extended_example_brings_its_rules(playground, expect):
    playground.select_option("#example", "extended.dsd")
    expect(playground.locator("#rules")).to_have_value("extended")
    expect(playground.locator("#verdict .good")).to_contain_text("under the extended rules")
    playground.select_option("#rules", "sound")
    first = playground.locator("#diagnostics .diagnostic").first
    expect(first).to_contain_text("in 'CoverPrinter.print'")
    expect(first).to_contain_text("accept this program: choose them under “Rules”")


def test_edits_last_until_they_are_discarded(playground, expect):
    text = playground.locator("#text")
    original = text.input_value()
    text.fill("// mine")
    playground.select_option("#example", "gcd.dsdbc")
    playground.reload()
    expect(playground.locator("#level")).to_have_value("bytecode")
    playground.select_option("#example", label="A secure copy (edited)")
    playground.once("dialog", lambda dialog: dialog.dismiss())
    playground.click("#reset")
    expect(text).to_have_value("// mine")
    playground.once("dialog", lambda dialog: dialog.accept())
    playground.click("#reset")
    expect(text).to_have_value(original)


def test_edits_that_cannot_be_stored_are_kept_with_a_warning(playground, expect):
    playground.evaluate("() => { Storage.prototype.setItem = () => { throw new Error(); }; }")
    playground.fill("#text", "// mine")
    expect(playground.locator("#unsaved")).to_be_visible()
    playground.select_option("#example", "blank.dsd")
    playground.select_option("#example", "guarded_copy.dsd")
    expect(playground.locator("#text")).to_have_value("// mine")


def test_a_late_answer_is_dropped(playground, expect):
    expect(playground.locator("#verdict")).to_contain_text("Accepted")
    held = []
    playground.route("**/check", lambda route: held.append(route), times=1)
    with playground.expect_request("**/check"):
        playground.fill("#text", with_main("skip;"))
    playground.fill("#text", with_main("ret := ;"))
    expect(playground.locator(".mark")).to_have_attribute("data-line", str(BODY_LINE))
    assert held[0].request.failure == "net::ERR_ABORTED"
    held[0].fulfill(json={"verdict": "accept", "bytecode": "", "ir": ""})
    expect(playground.locator("#verdict")).to_contain_text("Malformed")


def test_text_stays_text_on_a_narrow_screen(playground, expect):
    playground.set_viewport_size({"width": 340, "height": 700})
    diagnostic = {
        "line": 1,
        "column": 1,
        "message": MARKUP,
        "notes": ["x" * 300],
        "hints": [f"`{MARKUP}`"],
    }
    answer = {"verdict": "reject", "errors": 1, "diagnostics": [diagnostic], "bytecode": MARKUP}
    playground.route("**/check", lambda route: route.fulfill(json=answer | {"ir": MARKUP}))
    playground.fill("#text", MARKUP)
    expect(playground.locator("#diagnostics .message")).to_have_text(MARKUP)
    expect(playground.locator("#diagnostics .hint code")).to_have_text(MARKUP)
    assert playground.locator("img").count() == 0
    assert playground.evaluate("document.documentElement.scrollWidth") == 340


def test_the_page_starts_on_the_finding_that_it_was_given(page, expect):
    finding = explained_leak()
    page.route("**/{check,run}", lambda route: route.abort())
    with serving(finding) as given:
        page.goto(given.url)
        expect(page.locator("#text")).to_have_value(finding.case["program"])
        expect(page.locator("#finding .left .cell.leak")).to_be_visible()
        page.click("#finding .controls .back:visible")
        page.keyboard.press("ArrowUp")
        expect(page.locator("#finding .line:has(.here:visible)")).to_contain_text("f := a;")
        expect(page.locator("#finding .left .cell.leak")).to_be_hidden()


def test_a_chosen_file_opens_beside_the_draft(playground, expect):
    playground.route("**/check", lambda route: route.abort())
    playground.fill("#text", "// mine")
    playground.set_input_files("#file", ROOT / "README.md")
    expect(playground.locator("#unopened")).to_contain_text("Cannot open README.md")
    playground.set_input_files("#file", ROOT / "reports/findings/talc-frames.json")
    expect(playground.locator("#finding .hasse").first).to_be_visible()
    expect(playground.locator("#verdict")).to_contain_text("no DSD program")
    expect(playground.locator("#text")).not_to_be_editable()
    playground.select_option("#example", "guarded_copy.dsd")
    expect(playground.locator("#text")).to_have_value("// mine")
    expect(playground.locator("#text")).to_be_editable()
    expect(playground.get_by_role("tab", selected=True)).to_have_text("Run")


def test_a_refusal_is_shown(playground, expect):
    playground.fill("#text", "//" + "x " * 140_000)
    expect(playground.locator("#verdict")).to_contain_text("256 KiB")

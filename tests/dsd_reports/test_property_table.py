from dataclasses import replace

from dsd_engine.trials import CONTROL, Trial
from dsd_reports.property_table import property_table, table_text
from dsd_reports.verdicts import mutant_outcome
from tests.dsd_reports.samples import mutant

MISS = Trial(1, 10.0, 1, 1, None)


def kill(seconds):
    return Trial(1, seconds, 1, 1, "some property")


def compared(name, **by_property):
    return replace(mutant(name, None if name == CONTROL else "fast"), by_property=by_property)


def test_cells_and_means_tell_kills_from_misses():
    table = property_table(
        [
            compared("a", slow=(kill(0.1),) * 3, fast=(kill(0.001),) * 3),
            compared("b", slow=(MISS,) * 3, fast=(kill(0.004),) * 3),
            compared(CONTROL, slow=(MISS,), fast=(MISS,)),
        ]
    )
    assert table.headings == ["slow", "fast", "together"]
    assert table.body == [("a", ["100", "1.00", "100"], 1), ("b", ["-", "4.00", "100"], 1)]
    assert [row.cells for row in table.foot] == [
        ["1/2", "2/2", "2/2"],
        [">1,000", "2.00", "100"],
        ["100", "2.00", "100"],
    ]


def test_some_kills_and_a_run_that_was_cut_short():
    first = compared("a", often=(kill(0.2), kill(0.3), MISS), seldom=(kill(0.2), MISS, MISS))
    assert [row.cells[:2] for row in property_table([first, compared("b")]).body] == [
        ["300 (2/3)", ">10,000 (1/3)"],
        ["not run", "not run"],
    ]


def test_one_property_that_kills_the_control_is_unexpected():
    control = compared(CONTROL, right=(MISS,), wrong=(kill(0.5),))
    assert not control.as_expected
    assert mutant_outcome(control) == "killed by wrong, but has no bug"
    assert property_table([control]).body == [(CONTROL, ["-", "500", "-"], None)]


def test_many_long_names_fit_a_terminal_and_lose_no_cell():
    columns = {f"noninterference-{n}{'x' * 9 * n}": (kill(n + 1.0),) for n in range(12)}
    names = ("m" * 40, "n" * 78, "\x1b[31m")
    text = table_text(property_table([compared(name, **columns) for name in names]))
    assert max(map(len, text.split("\n"))) <= 80
    assert "\x1b" not in text
    # In three rows and two means.
    assert [text.split().count(f"{n},000") for n in range(1, 13)] == [5] * 12

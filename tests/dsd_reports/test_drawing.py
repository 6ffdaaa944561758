from itertools import combinations

import pytest

from dsd_engine.exhibit import Listing
from dsd_engine.runs import Change, Run, Runs, Step
from dsd_reports.heap import heap_pictures
from dsd_reports.highlight import excerpt, highlighted
from dsd_reports.moments import MOST_MOMENTS, abridged, visits
from dsd_reports.places import worth_drawing
from dsd_reports.templating import prose
from tests.dsd_reports.samples import explained_leak


def chain(length, secret_at):
    """A list of objects, of which one has the secret that `ret` ends with."""
    start = [Change("this", "@0"), Change("ret", "0")]
    for n in range(length):
        secret = Change(f"@{n}.v", "7", carries=n == secret_at)
        start += [Change(f"@{n}", "C"), Change(f"@{n}.next", f"@{n + 1}"), secret]
    run = Run(tuple(start), (Step(1, "leak", (Change("ret", "7", True),)),), leaks=("ret",))
    return Runs(run, run)


def test_of_a_large_heap_the_secret_is_drawn_with_the_way_to_it():
    way = ["this", "ret", "@0", "@0.next", "@1", "@1.next", "@2", "@2.v"]
    assert worth_drawing(chain(130, 2)) == way
    assert heap_pictures(chain(130, 2)).places_left_out == 392 - len(way)


def test_a_secret_at_the_end_of_too_long_a_way_is_drawn_alone():
    assert worth_drawing(chain(130, 129)) == ["ret", "@129", "@129.v"]


def test_boxes_are_apart_and_each_arrow_ends_on_its_object():
    picture = heap_pictures(explained_leak().exhibit.runs).left
    for one, other in combinations(picture.boxes, 2):
        assert one.x + one.width < other.x or one.y + one.height < other.y
    boxes = {box.cells[0].place: box for box in picture.boxes}
    references = [cell for box in picture.boxes for cell in box.cells if cell.arrow]
    assert {cell.place for cell in references} == {"this", "a", "@0.f", "@1.f"}
    for cell in references:
        x, y = map(int, cell.arrow[1][1:].partition("l")[0].split())
        target = boxes[cell.look.value]
        assert x in (target.x, target.x + target.width)
        assert target.y < y < target.y + target.height


def test_a_call_has_its_box_only_while_it_lasts():
    steps = (Step(1, "call", (Change("f.x", "1"),)), Step(2, "return", (Change("f.x", None),)))
    run = Run((Change("x", "1"),), steps)
    boxes = heap_pictures(Runs(run, run)).left.boxes
    assert {box.title: box.moments for box in boxes} == {"variables": [0, 1, 2, 3], "in f": [1]}


def test_runs_that_part_are_at_lines_of_their_own():
    left = Run((), (Step(1, "if"), Step(2, "then"), None))
    right = Run((), (Step(1, "if"), Step(4, "else"), Step(2, "again")))
    assert visits(Runs(left, right)) == {
        1: [("both runs", [1])],
        2: [("left run", [2]), ("right run", [3])],
        4: [("right run", [2])],
    }


@pytest.mark.parametrize("length", [MOST_MOMENTS - 2, MOST_MOMENTS - 1, 500])
def test_a_long_run_is_abridged_and_ends_the_same(length):
    run = Run((), tuple(Step(1, "set", (Change(f"x{n}", "1"),)) for n in range(length)))
    shown = abridged(Runs(run, run)).left
    assert len(shown.steps) + 2 <= MOST_MOMENTS
    assert list(shown.states())[-1] == list(run.states())[-1]


def test_a_long_listing_keeps_what_is_near_the_run():
    lines = highlighted(Listing("source", "skip;\n" * 100, (100,)))
    assert [line.number for line in excerpt(lines, [None, 3])] == [1, 2, 3, 4, 5, 98, 99, 100]


@pytest.mark.parametrize(
    ("text", "width", "html"),
    [
        ("`a<b` & <i>", None, "<code>a&lt;b</code> &amp; &lt;i&gt;"),
        ("one ` alone\nand ` another", None, "one ` alone\nand ` another"),
        ("at `x := yyyy`", 9, "at <code>x :=…</code>"),
    ],
)
def test_backticks_become_code(text, width, html):
    assert prose(text, width) == html

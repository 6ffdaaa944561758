"""What each extension accepts and refuses, on both levels, and what the default rules then say."""

import pytest

import dsd_harness as dsd
from dsd_core.extended.flow_tests import FlowTests
from dsd_core.extended.summaries import Summaries
from dsd_core.labels.label import show_flow
from dsd_core.limits import MAX_JOINED_FLOWS
from dsd_harness.programs import tree_of
from tests.support import DATA, LEVELS, assert_errors_as_annotated, data_files, each_file, headers

ANNOTATED = data_files("extended_typing")


def program(body):
    return dsd.parse(
        "class Cell { fdelta : BOT; v : FDELTA;"
        f" [] (BOT) BOT m(xdelta: BOT, a: BOT, b: BOT, c: BOT, n: BOT) : BOT {{ {body} }} [] }}"
    )


def shown(condition, outcome):
    text = condition.replace("A", "a.fdelta").replace("B", "b.fdelta").replace("C", "c.fdelta")
    (statement,) = tree_of(program(f"if ({text}) {{ }}")).methods["m"].body
    flows = FlowTests().shown(statement.condition, outcome)
    return {show_flow(each).replace(".fdelta", "").upper() for each in flows}


@pytest.mark.parametrize(
    ("condition", "if_true", "if_false"),
    [
        ("A ~> B && n", {"A ~> B"}, set()),
        ("A ~> B && B ~> C", {"A ~> B", "B ~> C"}, set()),
        ("A ~> B || n", set(), set()),
        ("!(A ~> B) || n", set(), {"A ~> B"}),
        ("!(A ~> B) && n", set(), set()),
        ("!!(A ~> B)", {"A ~> B"}, set()),
        ("A == B", {"A ~> B", "B ~> A"}, set()),
        ("A != B", set(), {"A ~> B", "B ~> A"}),
        ("A == B || A ~> B", {"A ~> B"}, set()),
        ("A ~> B || A ~> C", {"A ~> B \\/ C"}, set()),
        ("A ~> C && C ~> B || A ~> B", {"A ~> B"}, set()),
        ("1 == (A ~> B)", {"A ~> B"}, set()),
        ("(A ~> B) != 1", set(), {"A ~> B"}),
        ("(A ~> B) != 2", set(), set()),
        ("(A ~> B) == n", set(), set()),
        ("A == n", set(), set()),
    ],
)
def test_what_a_condition_shows(condition, if_true, if_false):
    assert (shown(condition, True), shown(condition, False)) == (if_true, if_false)


def test_alternatives_do_not_multiply_without_end():
    paths = [f"{'.v' * at}.fdelta" for at in range(30)]
    condition = " || ".join(f"A ~> b{path} && A ~> c{path}" for path in paths)
    assert 0 < len(shown(condition, True)) <= MAX_JOINED_FLOWS


@each_file(ANNOTATED)
def test_errors_are_on_their_lines(path):
    assert_errors_as_annotated(path, dsd.check(dsd.load(path), rules="extended").diagnostics)


@each_file(ANNOTATED)
def test_source_and_ir_reject_the_same_methods(path):
    source, ir = (
        dsd.check(dsd.load(path), level=each, rules="extended") for each in ("source", "ir")
    )
    assert {each.method for each in source.diagnostics} == {each.method for each in ir.diagnostics}


@each_file(p for p in data_files("extended") if headers(p)["extended"] == "accept")
@pytest.mark.parametrize("level", ["source", "ir"])
def test_the_default_rules_say_which_errors_the_extended_ones_lift(path, level):
    hints = {each.hints for each in dsd.check(dsd.load(path), level=level).diagnostics}
    assert hints <= {("the extended rules accept this program: try --rules extended",)}


def test_an_error_that_both_rules_give_keeps_its_advice():
    body = "if (a.fdelta ~> b.fdelta && n) { b.v := a.v;\n c.v := a.v; }"
    lifted, kept = dsd.check(program(body)).diagnostics
    assert lifted.hints == (
        "the extended rules give no error here, but do elsewhere: try --rules extended",
    )
    assert "guard it with a flow test" in kept.hints[0]


@pytest.mark.parametrize("level", LEVELS)
def test_a_call_runs_the_nearest_override_or_else_the_first_method(level):
    assert (
        str(dsd.run(dsd.load(DATA / "extended_typing" / "dispatch.dsd"), level=level)) == "112231"
    )


def test_a_long_chain_of_calls_settles_in_a_few_rounds():
    class Counting(Summaries):
        asked = 0

        def newly_affected(self, method, fields):
            Counting.asked += 1
            return super().newly_affected(method, fields)

    count = 200
    members = [
        f"f{at} : BOT; [] (BOT) BOT m{at}(xdelta: BOT) : BOT"
        f" {{ this.f{at} := 1; ret := this.m{(at + 1) % count}(BOT); }} []"
        for at in range(count)
    ]
    for order in members, members[::-1]:
        Counting.asked = 0
        summaries = Counting(tree_of(dsd.parse(f"class C {{ fdelta : BOT; {' '.join(order)} }}")))
        assert len(summaries.written_by("m7")) == count
        assert Counting.asked <= 4 * count

"""Shrinking reaches the exact minimum, with standard names, from different starts."""

import re
from dataclasses import replace

import pytest

from dsd_engine.explaining import make_finding
from dsd_engine.search import Counterexample
from dsd_engine.shrinker import shrink
from dsd_engine.target import Target
from dsd_engine.trials import hunt
from dsd_fuzz.calculus import LOCATION
from tests.cases import case_of

DIRECT_LEAK = """\
class C {
  fdelta : BOT;

  [] (BOT)
  BOT test(xdelta: BOT, a: TOP) : BOT {
    ret := a;
  } []
}
"""


def shrunk(mutant, name, case):
    return make_finding(Target(LOCATION, mutant=mutant), Counterexample(name, case, ""))


@pytest.mark.parametrize(
    "body",
    [
        "n := 3; while (n > 0) { if (n == 1) { ret := ret + 0 * n; } else { ret := h * 2; } n := n - 1; }",  # noqa: E501
        "n := h - 7; skip;",
        "this.next := this; this.next.v := 5 + h;",
    ],
)
def test_a_direct_leak_comes_down_to_one_assignment(body):
    heap = [("L", 4, None), ("B", 9, "@0")]
    case = case_of(
        body,
        {"h": 17, "this": "@0", "xdelta": "A"},
        {"h": 40, "this": "@0", "xdelta": "A"},
        parameters=", n: BOT, h: TOP",
        heaps=(heap, heap),
        bijection=[[0, 0], [1, 1]],
        lattice="L<A<H, L<B<H",
        observer="A",
    )
    smallest = shrunk("drop.assign.value" if "this" not in body else "drop.write.value",
                      "noninterference-source", case).case  # fmt: skip
    assert (smallest["lattice"], smallest["observer"]) == ("L<H", "L")
    assert (smallest["left"]["store"]["a"], smallest["right"]["store"]["a"]) == (0, 1)
    if "this" not in body:
        assert smallest["program"] == DIRECT_LEAK
        assert smallest["left"]["heap"] == smallest["right"]["heap"] == []
    else:
        assert "    this.f := a;\n  }" in smallest["program"]
        assert len(smallest["left"]["heap"]) == 1


def test_a_wide_lattice_collapses_once_the_program_allows():
    heap = [("H", 0, None), ("A", 0, None), ("B", 0, None)]
    store = {"p": "@0", "q": "@1", "r": "@2"}
    case = case_of(
        "if (p.fdelta ~> q.fdelta \\/ r.fdelta) {"
        " if (q.fdelta ~> r.fdelta) { } else { q.v := p.v; } }",
        store,
        parameters=", p: BOT, q: BOT, r: BOT",
        heaps=(heap, [("H", 1, None), *heap[1:]]),
        bijection=[[0, 0], [1, 1], [2, 2]],
        lattice="L<A<H, L<B<H",
        observer="A",
    )
    finding = shrunk("test.join-is-both", "noninterference-source", case)
    assert finding.size[0] == 2
    assert finding.case["lattice"] == "L<H"


def test_one_bug_found_many_times_is_one_group():
    target = Target(LOCATION, mutant="compiler.swap-arms")
    findings = [make_finding(target, hunt(target, seed)[1]) for seed in range(6)]
    assert len({finding.group for finding in findings}) <= 2


def test_a_finding_prints_its_program_both_states_and_the_leak():
    case = case_of("ret := h;", {"h": 5}, {"h": 6}, parameters=", h: TOP")
    text = shrunk("drop.assign.value", "noninterference-source", case).to_text()
    rows = [line.split() for line in text.splitlines()]
    assert DIRECT_LEAK in re.sub(r"(?m)^[ !>] +\d+ \| ?", "", text)
    assert "lattice: L<H   observer: L" in text
    assert ["a", "0", "1", "secret"] in rows
    assert ["ret", "0", "1", "<--", "differs"] in rows
    assert ["*", "6", "ret", ":=", "a"] in rows
    assert "blame: T-ASSIGN, at line 6" in text


@pytest.mark.parametrize(
    ("mutant", "at_most"),
    [("drop.assign.value", 3), ("compiler.swap-arms", 4), ("verifier.skip.edge.constraints", 12)],
)
def test_a_large_counterexample_comes_down_to_a_few_lines(mutant, at_most):
    target = Target(LOCATION, mutant=mutant)
    search = target.search()
    failures = filter(None, (search.try_seeded(7, index) for index in range(20_000, 30_000)))
    found = next(each for each in failures if 50 <= target.calculus.size(each.case)[0] <= 200)
    assert make_finding(target, found).size[0] <= at_most


def test_a_long_operand_in_bytecode_goes_in_a_few_attempts():
    operand = "(" * 150 + "h" + " + 1)" * 150
    case = case_of(f"ret := 2 * {operand};", {"h": 0}, {"h": 1}, parameters=", h: TOP")
    target = Target(LOCATION, mutant="drop.assign.value")
    compiled = replace(case, program=target.toolchain.compile(case.program))
    found, attempts = Counterexample("noninterference-bytecode", compiled, ""), []
    smallest = shrink(target.calculus, target.toolchain, found, lambda: attempts.append(1))
    assert target.calculus.size(smallest.case)[0] == 2
    assert len(attempts) < 1500


def test_a_broken_lemma_is_turned_into_a_leak_unless_it_was_asked_for():
    found = Counterexample("sound-steps", case_of("ret := h;", {"h": 0}, parameters=", h: TOP"), "")
    target = Target(LOCATION, mutant="drop.assign.value")
    assert make_finding(target, found).property == "noninterference-source"
    assert (
        make_finding(replace(target, properties=("sound-steps",)), found).property == "sound-steps"
    )

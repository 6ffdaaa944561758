"""Each verdict of the solver, on the programs that could make it go wrong."""

import pytest

import dsd_harness as dsd
from dsd_core.syntax.printer import show_program
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import SeededChoices
from dsd_engine.finding import load_finding
from dsd_engine.search import Search
from dsd_engine.target import Target
from dsd_engine.trials import hunt
from dsd_fuzz.calculus import DSD, LOCATION
from dsd_harness.calculi import locate
from dsd_harness.programs import tree_of
from dsd_oracles.leaks import judge_as_written, keeps_secrets, meets_postcondition
from dsd_oracles.symbolic import prover
from dsd_oracles.symbolic.encoding import Question
from dsd_oracles.symbolic.prover import Prover
from tests.support import DATA, data_files, each_file, headers

PATIENT = 600
HEAD = """class Bare { fdelta : BOT; }
class C { fdelta : BOT; v : FDELTA; next : BOT; low : BOT; high : TOP;
  [] (TOP) BOT pure(xdelta: BOT, n: BOT) : BOT; []
  [] (BOT) BOT log(xdelta: BOT, n: TOP) : TOP; []
  [] (TOP) BOT open(xdelta: BOT) : BOT; [ret.fdelta ~> BOT]
  [TOP ~> xdelta] (TOP) BOT picky(xdelta: BOT) : TOP; []
  [] (BOT) BOT down(xdelta: BOT, n: BOT) : BOT {
    ret := 0; if (n > 0) { ret := this.down(BOT, n - 1); } } []
"""
NEW = "new C(BOT, 0, null, 0, 0)"
WIDE = " && ".join(
    f"!(p.{'next.' * i}fdelta ~> "
    + " \\/ ".join(f"p.{'next.' * j}fdelta" for j in range(7) if j != i)
    + ")"
    for i in range(7)
)


def program(body, post=""):
    return dsd.parse(f"""{HEAD}[] (BOT) BOT test(xdelta: BOT, p: BOT, n: BOT, h: TOP) : BOT {{
        var i : BOT; var s : TOP; var q : BOT;
        {body} }} [{post}] }}""")


def proof(body, post="", **options):
    return dsd.prove(program(body, post), method="test", seconds=PATIENT, **options)


@pytest.mark.parametrize("level", ["source", "bytecode"])
@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        ("ret := h - h + n / 3 * n;", "proved"),
        ("ret := h * 2 % 2;", "proved"),
        ("if (n * 3 + p.low == 1000 && n - p.low == 24) { ret := h; }", "leak"),
        ("i := 0; while (i < 10) { i := i + 1; } ret := i;", "proved"),
        ("i := 0; while (i < 10) { i := i + 1; } ret := h;", "leak"),
        ("i := 0; if (n < 5) { while (i < n) { i := i + 1; } }", "proved"),
        # What follows a loop gets every short run stuck.
        ("i := 0; while (i < n) { i := i + 1; } s := 1 / (i > 9); ret := h;", "leak"),
        ("while (1) { skip; }", "no verdict"),
        ("ret := null; ret := ret.low;", "no verdict"),
        ("if (n < 3) { ret := this.down(BOT, n); }", "proved"),
        ("this.low := h; p.low := 0;", "leak"),
        ("this.low := h; if (p == this) { p.low := 0; } else { this.low := 1; }", "proved"),
        (f"if (h) {{ ret := {NEW}; }} else {{ s := {NEW}; ret := {NEW}; }}", "proved"),
        (f"ret := {NEW}; if (h) {{ q := ret; }} else {{ q := {NEW}; }}", "leak"),
        (f"s := {NEW}; s.low := h; ret := {NEW}; ret.next := s;", "leak"),
        (f"s := {NEW}; s.low := h;", "proved"),
        (f"if (h) {{ ret := new Bare(BOT); }} else {{ ret := {NEW}; }}", "leak"),
        ("p.fdelta := BOT;", "leak"),
        ("if (p.fdelta ~> this.fdelta) { this.v := p.v; } else { p.v := this.v; }", "leak"),
        ("ret := h; ret := this.pure(BOT, n); s := this.log(BOT, h);", "proved"),
        ("if (h) { s := this.pure(BOT, n); }", "proved"),
        ("q := this.open(BOT); ret := q.v;", "proved"),
        ("ret := this.pure(BOT, h);", "leak"),
        # Some function with that signature would leak, and the stand-in does not.
        ("if (h) { s := this.log(BOT, 0); }", "no verdict"),
        ("i := this.low; this.low := h; s := this.log(BOT, 0); this.low := i;", "no verdict"),
        ("this.high := 0; s := this.pure(BOT, 0); ret := this.high;", "no verdict"),
        ("s := this.picky(BOT);", "no verdict"),
    ],
)
def test_verdicts(body, verdict, level):
    written = program(body) if level == "source" else dsd.compile(program(body))
    assert dsd.prove(written, method="test", seconds=PATIENT).verdict == verdict


def test_a_leak_that_needs_more_bits_than_the_first_round_has():
    assert proof(f"if ({WIDE}) {{ ret := h; }}").verdict == "leak"


def test_a_postcondition_is_part_of_the_proof():
    assert proof(f"ret := {NEW};", "ret.fdelta ~> BOT").verdict == "proved"
    assert proof("ret := p;", "ret.fdelta ~> BOT").findings[0].property == "postcondition"


def test_bounds_say_what_they_cut_off():
    counting = "i := 0; while (i < n) { i := i + 1; } if (i == 10) { ret := h; }"
    result = proof(counting, turns=3)
    assert (result.verdict, result.methods["test"].turns) == ("bounded", 3)
    assert result.methods["test"].cut_off == ("a loop turns over 3 times (line 11)",)
    assert proof(counting).verdict == "leak"
    assert "calls itself over 2 deep" in str(proof("ret := this.down(BOT, n);", turns=2))
    apart = "if (p != this && p.next != p && p.next != this && p.next.low) { ret := h; }"
    assert [proof(apart, objects=n).verdict for n in (2, 3)] == ["bounded", "leak"]


def test_bounds_within_which_nothing_finishes_give_no_verdict():
    result = proof("i := 0; while (i < 10) { i := i + 1; } ret := h;", turns=3)
    assert result.methods["test"].reason == prover.NO_PAIR_FINISHES


def test_externals_are_listed_and_releases_are_kept():
    assert list(proof("s := this.log(BOT, h);").trusted) == ["log"]
    assert proof("ret := h == n;", release="h == n").verdict == "proved"
    assert proof("ret := h > n;", release=["h == n", "p.high"]).verdict == "leak"


FACTORING = """if (n > 1 && h > 1 && n < 4294967296 && h < 4294967296
    && n * h == 9223371873002223329) { ret := 1; }"""


def test_a_time_out_and_a_memory_limit_give_no_verdict():
    result = dsd.prove(program(FACTORING), method="test", seconds=0.3)
    assert (result.verdict, result.methods["test"].reason) == ("no verdict", "the time ran out")
    starved = Prover(Question(tree_of(program(FACTORING)), "test"), bool, memory_mib=1)
    while not starved.is_done:
        starved.advance()
    assert starved.judgement.reason == "the solver needs over 1 MiB of memory"


def test_the_solvers_count_of_its_memory_does_not_drift():
    import z3

    def count_after(proofs):
        for _ in range(proofs):
            assert proof("if (h * 3 == n) { h := 1; }").verdict == "proved"
        return z3.Z3_get_estimated_alloc_size()

    before = count_after(2)
    assert count_after(30) - before < 300_000


@each_file(p for p in data_files("cases", "leaks", "hard", "extended") if "leak" in headers(p))
def test_no_leaky_case_is_proved_and_no_secure_one_leaks(path):
    result = dsd.prove(dsd.load(path), seconds=PATIENT, turns=2)
    assert result.verdict != ("proved" if headers(path)["leak"] == "yes" else "leak")


@pytest.mark.parametrize(
    ("name", "verdicts"),
    [
        ("leak_deep_hierarchy", {"test": "leak"}),
        ("leak_raise_in_override", {"test": "leak", "Sealer.visit": "proved"}),
        ("leak_external_override", {"test": "leak", "rate": "proved"}),
        ("secure_external_override", {"test": "proved"}),
        ("secure_override_on_its_own_class", {"Loud.run": "proved"}),
        ("secure_recursive_dispatch", {"test": "bounded"}),
    ],
)
def test_bytecode_dispatches_too(name, verdicts):
    compiled = dsd.compile(dsd.load(DATA / "extended" / f"{name}.dsd"))
    methods = dsd.prove(compiled, seconds=PATIENT, turns=1).methods
    assert {each: methods[each].verdict for each in verdicts} == verdicts


@pytest.mark.parametrize(
    ("method", "verdicts"),
    [
        ("tell", {"tell": "proved", "Loud.tell": "leak"}),
        ("Base.tell", {"tell": "proved"}),
        ("Loud.tell", {"Loud.tell": "leak"}),
    ],
)
def test_a_name_stands_for_its_overrides_too_unless_it_has_a_class(method, verdicts):
    written = dsd.load(DATA / "extended" / "leak_only_in_override.dsd")
    methods = dsd.prove(written, method=method, seconds=PATIENT).methods
    assert {name: each.verdict for name, each in methods.items()} == verdicts


def test_a_secure_program_that_the_checker_rejects_is_proved():
    written = dsd.load(DATA / "cases" / "secure_but_untypable.dsd")
    assert (dsd.check(written).verdict, dsd.prove(written).verdict) == ("reject", "proved")


def test_no_leak_witness_is_proved():
    findings = map(load_finding, sorted(DSD.witnesses.iterdir()))
    cases = [DSD.decode(each.case) for each in findings if "noninterference" in each.property]
    leaking = [each for each in cases if leaks(each)]
    assert len(leaking) > 90
    for case in leaking:
        (asked := Prover(Question(case.program, case.method), leaks, 2)).advance()
        assert asked.judgement.verdict != "proved", show_program(case.program)


def leaks(case):
    promises = (keeps_secrets, meets_postcondition)
    return any(judge_as_written(p, Toolchain(), case).status == "violated" for p in promises)


@pytest.mark.parametrize(
    ("mutant", "theorem"),
    [
        ("drop.assign.value", "noninterference-solved"),
        ("fold-floor-division", "semantics-preservation-solved"),
    ],
)
def test_the_solver_alone_kills_a_mutant_with_runs_that_replay(mutant, theorem):
    target = Target(LOCATION, mutant=mutant, properties=(theorem,))
    _, found = hunt(target, 1, programs=400)
    assert (found.property, DSD.why_invalid(found.case)) == (theorem, None)
    assert not found.case.is_stateless


def test_only_a_long_run_gives_the_solver_a_share():
    def solved(indices):
        search = Search(DSD, Toolchain())
        return sum("solved" in search._next_generator(SeededChoices(1, i)).name for i in indices)

    assert (solved(range(20_000)), 60 < solved(range(30_000, 40_000)) < 200) == (0, True)


@pytest.mark.parametrize(
    "mutant", ["inputs.all-related", "heap.unguarded-writes", "heap.override-not-inherited"]
)
def test_a_bug_in_the_encoding_is_found(mutant):
    trial, _ = hunt(Target(locate("dsd-solver"), mutant=mutant), 1, programs=200)
    assert trial.killed_by not in (None, "no-crash")

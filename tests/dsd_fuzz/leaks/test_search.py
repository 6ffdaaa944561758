import math

import pytest

import dsd_harness as dsd
from dsd_core.toolchain import Toolchain
from dsd_engine.finding import replay
from dsd_engine.target import Target
from dsd_fuzz.calculus import LOCATION
from dsd_fuzz.leaks.fuel import FuelAccounts
from dsd_fuzz.leaks.usage import Usage
from dsd_fuzz.leaks.vouching import Vouching
from dsd_harness.leaks import find_leak
from dsd_harness.programs import tree_of
from tests.support import DATA, data_files, each_file, headers

LABELLED = [path for path in data_files("cases", "leaks", "hard") if "leak" in headers(path)]
# Its runs take a second each. The benchmark has it, and a test below has the growth of fuel.
LABELLED.remove(DATA / "hard" / "long_loop_on_one_path.dsd")
# The tests are bounded by pairs; this is never reached.
PATIENT = 600


def search(body, parameters="h: TOP", *, members="", pairs=500, **options):
    text = f"""class C {{ fdelta : BOT; v : FDELTA; next : BOT; {members}
      [] (BOT) BOT test(xdelta: BOT, {parameters}) : BOT {{
        {body}
      }} [] }}"""
    return find_leak(dsd.parse(text), seconds=PATIENT, seed=1, pairs=pairs, **options)


def case_of(result):
    return result.findings[0]._finding.case


@each_file(LABELLED)
def test_every_leak_line_holds(path):
    leaks = headers(path)["leak"] == "yes"
    result = find_leak(dsd.load(path), seconds=PATIENT, seed=1, pairs=20_000 if leaks else 300)
    assert result.verdict == ("leak" if leaks else "none found")
    assert not result.inconclusive_methods
    assert leaks or "secure" not in str(result)


@each_file(data_files("extended"))
def test_random_states_alone_settle_programs_that_override_or_raise(path):
    leaks = headers(path)["leak"] == "yes"
    pairs = 300 if leaks else 100
    result = find_leak(dsd.load(path), seconds=PATIENT, seed=1, pairs=pairs, solver=False)
    assert result.verdict == ("leak" if leaks else "none found")
    assert leaks or not (result.inconclusive_methods or result.unreached_lines)
    for leak in result.findings:
        assert replay(leak._finding, Target(LOCATION)).reason == leak.evidence


@pytest.mark.parametrize(
    ("name", "suspects"),
    [
        ("leak_callee_raises_xdelta", {"wrap", "test"}),
        ("leak_raise_through_chain", {"seal", "second", "first", "test"}),
        ("leak_result_of_dispatch", {"test"}),
    ],
)
def test_no_method_is_vouched_for_whose_runs_dispatch_or_raise(name, suspects):
    program = tree_of(dsd.load(DATA / "extended" / f"{name}.dsd"))
    vouching = Vouching(program, Usage(Toolchain().compile(program)))
    assert vouching.suspects(program.methods, math.inf) == suspects


def test_a_method_that_no_call_picks_is_not_reached():
    method = "[] (BOT) BOT m(xdelta: BOT) : BOT {{\n ret := {}; }} []"
    program = dsd.parse(f"""class A {{ fdelta : BOT; {method.format("1 / 0")} }}
        class B extends A {{ {method.format(1)}
        [] (BOT) BOT test(xdelta: BOT, p: BOT) : BOT {{ ret := p.m(BOT); }} [] }}""")
    assert find_leak(program, seconds=PATIENT, seed=1, pairs=60).unreached_lines == (2,)


def test_solving_does_not_depend_on_a_lucky_first_state():
    program = dsd.load(DATA / "leaks" / "square.dsd")
    results = [find_leak(program, seconds=PATIENT, seed=seed, pairs=300) for seed in range(12)]
    assert {each.verdict for each in results} == {"leak"}


def test_one_seed_gives_one_finding():
    first, second = (search("ret := p.next.v * h > 50;", "p: BOT, h: BOT") for _ in range(2))
    assert first.verdict == "leak"
    assert first.findings == second.findings


def test_the_states_shrink_to_the_threshold():
    case = case_of(search("ret := h > 1000;"))
    assert (case["lattice"], case["observer"]) == ("L<H", "L")
    assert {case[side]["store"]["h"] for side in ("left", "right")} == {0, 1001}
    assert [len(case[side]["heap"]) for side in ("left", "right")] == [1, 1]


def test_a_leak_that_needs_incomparable_domains_keeps_a_diamond():
    body = "if (p.fdelta ~> this.fdelta) { this.v := p.v; } else { p.v := this.v; }"
    assert case_of(search(body, "p: BOT", pairs=3000))["lattice"] == "L<A<H, L<B<H"
    assert search(body, "p: BOT", lattice="LOW<MED<HIGH").verdict == "none found"


def test_walks_along_lists_mostly_finish():
    result = search("while (p != null) { p := p.next; }", "p: BOT")
    assert result.conclusive_pairs > 0.6 * result.pairs


@pytest.mark.parametrize(
    ("body", "why"),
    [("while (1) { skip; }", "out of fuel"), ("ret := ret + 1;", "stuck: wrong kind of operand")],
)
def test_no_verdict_says_why(body, why):
    result = search(body, pairs=30)
    assert (result.verdict, result.inconclusive_methods) == ("no verdict", {"test": why})


def test_an_impossible_precondition_is_named_beside_a_method_that_runs():
    never = "[xdelta ~> BOT, TOP ~> xdelta] (BOT) BOT never(xdelta: BOT) : BOT { skip; } []"
    result = search("skip;", members=never, lattice="L<H")
    assert result.verdict == "none found"
    assert "no pair was conclusive in 'never': no state was found" in str(result)


def test_a_leak_is_found_among_a_thousand_methods():
    harmless = "[] (BOT) BOT m{}(xdelta: BOT) : BOT {{ ret := 0; }} []"
    members = " ".join(map(harmless.format, range(1000)))
    result = search("ret := h + 7 == 1000;", members=members, pairs=1500)
    assert [each.method for each in result.findings] == ["test"]


def test_compiled_code_is_shown_as_bytecode():
    source = "class C { fdelta: BOT; [] (BOT) BOT m(xdelta: BOT, h: TOP): BOT { ret := h; } [] }"
    program = dsd.compile(dsd.parse(source))
    assert case_of(find_leak(program, seconds=PATIENT))["program"] == dsd.listing(program)


def test_the_search_ends_once_each_method_that_could_leak_has_its_finding():
    typed = "[] (BOT) BOT relay(xdelta: BOT, h: TOP) : BOT { ret := 0; } []"
    result = search("ret := h;", members=typed, pairs=3000)
    assert (len(result.findings), result.inconclusive_methods) == (1, {})
    assert result.pairs < 100
    assert "the other methods are well typed" in str(result)
    untyped = typed.replace("ret := 0;", "ret := h; ret := 0;")
    assert search("ret := h;", members=untyped, pairs=300).pairs == 300


def places(result):
    return sorted(
        each.evidence.split(": ")[1].split()[0].split(".")[-1] for each in result.findings
    )


def test_a_release_leaves_only_the_other_leak():
    program = dsd.load(DATA / "hard" / "two_leaks_one_intended.dsd")
    assert places(find_leak(program, seconds=PATIENT, seed=1)) == ["log", "ret"]
    assert places(find_leak(program, seconds=PATIENT, seed=1, release="word == guess")) == ["log"]


@pytest.mark.parametrize(
    ("body", "found"),
    [
        ("ret := h;\n if (n == 77) { this.next := h; }", ["next", "ret"]),
        ("if (n == 1) { ret := h; }\n if (n == 2) { ret := h > 5; }", ["ret", "ret"]),
        ("ret := 0;\n if (h == 1) { ret := 1; }\n if (h == 2) { ret := 2; }", ["ret"]),
        ("n := h;\n ret := n;", ["n"]),
    ],
)
def test_leaks_of_one_method_are_reported_apart_and_each_once(body, found):
    result = search(body, "n: BOT, h: TOP", pairs=5000)
    assert places(result) == found
    for leak in result.findings:
        assert replay(leak._finding, Target(LOCATION)).reason == leak.evidence


def test_only_the_solver_finds_bit_fields_under_any_policy():
    program = dsd.load(DATA / "hard" / "bit_fields.dsd")
    options = {"seconds": PATIENT, "seed": 1, "pairs": 1500, "lattice": "A<B<D, A<C<D"}
    assert find_leak(program, solver=False, **options).verdict == "none found"
    assert case_of(find_leak(program, **options))["lattice"] == "A<B<D, A<C<D"


def test_none_found_says_what_was_not_reached_and_fuel_reaches_it():
    body = "if (n == 7) { n := 0; while (n < 2000) { n := n + 1; }\n ret := h; }"
    result = search(body, "n: BOT, h: TOP", pairs=100, fuel=100)
    assert (result.verdict, result.unreached_lines) == ("none found", (4,))
    assert f"reached line 4; {result.runs_out_of_fuel} runs ran out of fuel" in str(result)
    assert result.runs_out_of_fuel > 1
    assert search(body, "n: BOT, h: TOP", pairs=100, fuel=2000).verdict == "leak"


def test_the_largest_allowance_of_fuel_grows_with_the_work():
    accounts = FuelAccounts(None)
    assert accounts.second_try(0) is None
    first = accounts.second_try(10**7)
    accounts.settle(first, first + 1, 10**7, finished=False)
    assert (accounts.second_try(2 * 10**7), accounts.second_try(10**8)) == (None, 4 * first)

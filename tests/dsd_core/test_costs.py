"""Programs that are short and hard: each gets its verdict, or meets a limit by name."""

import pytest

import dsd_harness as dsd
from benchmarks import programs
from dsd_core.labels.entailment import Entailment, FlowTable
from dsd_core.rules.assignments import Rules
from dsd_core.toolchain import Toolchain
from dsd_harness.programs import tree_of

both_levels = pytest.mark.parametrize("level", ["source", "ir"])


def complaint(text, level):
    return str(dsd.check(dsd.parse(text), level=level))


@both_levels
def test_a_join_with_too_many_cases_is_proved_by_one_part_or_names_the_limit(level):
    assert dsd.check(dsd.parse(programs.choices(13)), level=level)
    # Here it takes two parts together.
    assumed = "this.fdelta ~> p0.fdelta, this.fdelta ~> q0.fdelta"
    either = ", ".join(rf"this.fdelta ~> {a}0.fdelta \/ {b}1.fdelta" for a in "pq" for b in "pq")
    needs_two = programs.choices(13).replace(assumed, either)
    assert dsd.check(dsd.parse(programs.choices(6).replace(assumed, either)), level=level)
    said = complaint(needs_two, level)
    assert "inference.cases (a limit): a flow may turn into at most 4,096 others" in said
    assert "the program may be secure" in said
    assert "without end" not in said


def test_a_tested_flow_between_wide_joins_is_looked_at_once_for_all_its_atoms():
    class Counting(Entailment):
        looks = 0

        def applies(self, right, inside):
            Counting.looks += 1
            return super().applies(right, inside)

    left, right = (frozenset((f"{side}{n}", "fdelta") for n in range(70)) for side in "ab")
    table = FlowTable([(atom, right) for atom in left])
    assert Counting().holds((min(left), right | {("xdelta",)}), table)
    assert not Counting().holds((min(left), right - {min(right)}), table)
    assert Counting.looks <= 2 * len(right)


@both_levels
def test_a_long_path_through_dependent_fields_meets_its_limit(level):
    assert dsd.check(dsd.parse(programs.dependent_path(2000)), level=level)
    assert "at most 2,000 FDELTA fields" in complaint(programs.dependent_path(2001), level)


@both_levels
@pytest.mark.parametrize("make", [programs.copies, programs.copies_in_branches, programs.tree_walk])
def test_four_times_the_program_asks_the_rules_at_most_five_times_as_often(
    monkeypatch, make, level
):
    calls = []
    for owner, name in ((Rules, "before"), (Entailment, "applies")):
        real = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *a, real=real: calls.append(None) or real(*a))
    counts = []
    for size in (50, 200):
        calls.clear()
        assert bool(dsd.check(dsd.parse(make(size)), level=level)) == (
            make is not programs.tree_walk
        )
        counts.append(len(calls))
    assert 0 < counts[1] <= 5 * counts[0]


def test_a_fault_is_found_in_any_batch_and_the_claims_of_all_verify(tmp_path):
    text = programs.copies_in_branches(60)
    (tmp_path / "bundle.json").write_text(dsd.certify(dsd.parse(text)))
    assert dsd.verify(tmp_path / "bundle.json")
    for at in (0, 8, 59):
        faulty = dsd.parse(text.replace(f"q{at}.fdelta ~> this", "this.fdelta ~> this"))
        assert [each.flow for each in dsd.check(faulty).diagnostics] == [
            f"p{at}.fdelta ~> this.fdelta"
        ]


def test_bc2ir_keeps_no_copy_of_a_tall_stack_at_each_address():
    toolchain = Toolchain()
    ir = toolchain.translate(toolchain.compile(tree_of(dsd.parse(programs.right_operands(3000)))))
    assert sum(len(stack or ()) for stack in ir.methods["main"].body.stacks) < 100_000


def test_bytecode_that_saves_a_tall_stack_again_and_again_meets_a_limit(monkeypatch):
    monkeypatch.setattr("dsd_core.ir.translator.MAX_WAITING_VALUES", 300)
    code = "push 1\n" * 20 + "load this\npush 1\nputf v\n" * 20
    text = f"class C {{ fdelta: BOT; v: TOP; [] (BOT) BOT m(xdelta: BOT): BOT {{\n{code}}} [] }}"
    assert "over 300 values waiting on the stack" in str(
        dsd.check(dsd.parse(text, level="bytecode"))
    )

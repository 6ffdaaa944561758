import pytest

from dsd_core.toolchain import Toolchain
from dsd_engine.verdict import HOLDS, SKIPPED, inconclusive
from dsd_fuzz.mutants.parts import using, without_premise
from dsd_oracles import noninterference
from tests.cases import case_of

each_level = pytest.mark.parametrize(
    "judge",
    [
        noninterference.source_noninterference,
        noninterference.bytecode_noninterference,
        noninterference.ir_noninterference,
    ],
)


def on_secret(body):
    return case_of(body, {"h": 0, "l": 0}, {"h": 1, "l": 0}, parameters=", h: TOP, l: BOT")


@each_level
def test_a_secure_program_holds_and_a_rejected_one_is_skipped(judge):
    assert judge(Toolchain(), on_secret("h := h + l; ret := l;")) == HOLDS
    assert judge(Toolchain(), on_secret("ret := h;")) == SKIPPED


@each_level
def test_a_leak_into_any_visible_variable_is_a_violation(judge):
    verdict = judge(using(without_premise("assign.value")), on_secret("l := h;"))
    assert verdict.status == "violated"
    assert "l is 0 on the left and 1 on the right" in verdict.reason


@each_level
def test_a_run_that_does_not_finish_is_never_a_pass(judge):
    assert judge(Toolchain(), on_secret("h := 1 / h;")) == inconclusive("stuck: division by zero")
    assert judge(Toolchain(), on_secret("while (h) { skip; }")) == inconclusive("out of fuel")


def test_a_broken_postcondition_is_a_violation():
    case = case_of("ret := new Cell(TOP, 0, null);", {}, post="ret.fdelta ~> BOT")
    verdict = noninterference.compare_ends(
        case,
        case.program.methods["test"].variable_types(),
        *[Toolchain().source_interpreter(case.program, {}).run("test", state, case.lattice, 9).state
          for state in (case.left, case.right)],
    )  # fmt: skip
    assert "postcondition [ret.fdelta ~> BOT]" in verdict.reason

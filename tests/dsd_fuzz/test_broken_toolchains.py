"""Break the toolchain on purpose, and see each of the five properties report it."""

from dataclasses import replace

import pytest

from dsd_core.bytecode.compiler import Compiler
from dsd_core.bytecode.interpreter import BytecodeInterpreter
from dsd_core.source.interpreter import SourceInterpreter
from dsd_core.syntax import tree
from dsd_core.toolchain import Toolchain
from dsd_engine.search import NO_CRASH, Search
from dsd_engine.shrinker import shrink
from dsd_fuzz.calculus import DSD
from dsd_fuzz.mutants.parts import in_ir_alone, using, without_premise
from tests.cases import first_counterexample


class ForgetsRegions(Compiler):
    def aim(self, address, target):
        super().aim(address, target)
        if self.code[address].opcode == "cpush":
            self.code[address] = replace(self.code[address], opcode="nop", operand=None)


class AddsForSubtracting(BytecodeInterpreter):
    def prim(self, operator):
        super().prim("+" if operator == "-" else operator)


@pytest.mark.parametrize(
    ("name", "toolchain"),
    [
        ("noninterference-source", using(without_premise("write.pc"))),
        ("noninterference-bytecode", using(in_ir_alone(without_premise("write.value")))),
        ("noninterference-ir", using(in_ir_alone(without_premise("assign.pc")))),
        ("type-preservation", using(ForgetsRegions)),
        ("semantics-preservation", using(AddsForSubtracting)),
    ],
)
def test_the_harness_reports_it(name, toolchain):
    found = first_counterexample(toolchain, name)
    assert found.property == name
    assert DSD.why_invalid(found.case) is None
    assert DSD.properties[name].judge(Toolchain(), found.case).status != "violated"


def test_a_checker_that_crashes_yields_the_program_that_crashes_it():
    class Crashes(Toolchain().source_checker):
        def loop(self, statement, point, pc):
            raise ZeroDivisionError

    toolchain = using(Crashes)
    found = shrink(DSD, toolchain, first_counterexample(toolchain))
    assert found.property == NO_CRASH
    assert "ZeroDivisionError in loop" in found.evidence
    assert found.case.program.methods["test"].body == (tree.While(tree.Constant(None), ()),)


def test_a_run_in_which_nothing_finishes_has_no_verdict():
    class NeverFinishes(SourceInterpreter):
        def entry(self, name):
            return self.loop(tree.While(tree.Constant(1), ()), self.leave, None)

    search = Search(DSD, using(NeverFinishes), ["noninterference-source"])
    assert not any(search.try_seeded(1, index) for index in range(1, 16))
    assert search.statistics.conclusive_pairs == 0
    assert "out of fuel" in search.statistics.why_worthless()

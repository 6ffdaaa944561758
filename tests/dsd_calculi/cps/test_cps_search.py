"""What the generators reach, and what becomes of their cases."""

import pytest

from dsd_calculi.cps.calculus import CPS
from dsd_calculi.cps.files import parse, program_text
from dsd_calculi.cps.properties import run
from dsd_calculi.cps.toolchain import Toolchain
from dsd_calculi.cps.trees import relabel
from dsd_engine.explaining import make_finding
from dsd_engine.plugin import SeededChoices, SourceText
from dsd_engine.target import Target
from dsd_engine.trials import hunt
from dsd_harness.calculi import locate

SOUND = Toolchain()


@pytest.fixture(scope="module")
def cases():
    firsts = (
        next(iter(generator.generate(SeededChoices(7, index), SOUND)), None)
        for generator in CPS.generators
        if generator.name in ("source", "target")
        for index in range(300)
    )
    return [case for case in firsts if case is not None]


def test_programs_and_their_translations_read_back(cases):
    for case in cases[::3]:
        for program in (case.program, SOUND.compile(case.program)):
            lattice = program.lattice
            again = parse(SourceText("t", program_text(program)), program.language)
            again = relabel(again, lattice, lambda label, at=lattice: at.by_name[label.name])
            assert again.body == program.body
            assert (again.inputs, again.result) == (program.inputs, program.result)


def test_every_source_type_covers_its_pc(cases):
    """This is why the rules for operators, calls and references need not mention the pc."""
    programs = [case.program for case in cases if case.program.language == "source"]
    operator = "input h : int@H = 0; result int@H; if0 h then { 1 == 1 } else { 0 }"
    programs.append(parse(SourceText("t", operator), "source"))
    pending = [SOUND.for_source(each.lattice).check(each) for each in programs]
    while pending:
        typed = pending.pop()
        assert typed.pc.flows_to(typed.type.label), typed.node
        pending += typed.parts


def test_every_feature_is_reached(cases):
    reached = {feature for case in cases for feature in CPS.features(SOUND, case)}
    listed = {(group, name) for group, names in CPS.all_features().items() for name in names}
    assert reached == listed


def test_standard_names_keep_a_case_valid_and_accepted(cases):
    for case in cases[::10]:
        renamed = CPS.canonical(case)
        assert CPS.why_invalid(renamed) is None
        assert bool(SOUND.errors(renamed.program)) == bool(SOUND.errors(case.program))
        before, after = (run(SOUND, each.program, each.left) for each in (case, renamed))
        assert (before.status, len(before.memory)) == (after.status, len(after.memory))


def test_a_direct_leak_shrinks_to_a_write_and_is_marked():
    target = Target(locate("cps"), mutant="drop.TE3.value", properties=("noninterference-target",))
    finding = make_finding(target, hunt(target, 1, programs=2000)[1])
    assert finding.size[0] == 2
    assert finding.exhibit.policy.text == "L<H"
    initial, final = finding.exhibit.comparisons
    assert any(row.secret and row.left != row.right for row in initial.rows)
    assert sum(row.leak for row in final.rows) == 1

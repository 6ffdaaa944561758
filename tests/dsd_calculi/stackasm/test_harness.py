"""The command on this calculus's files, and what the generators, oracles and exhibits deliver."""

from dataclasses import replace

from dsd_calculi.stackasm.calculus import STACKASM
from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.files import read
from dsd_calculi.stackasm.properties import target_noninterference
from dsd_calculi.stackasm.published import published
from dsd_calculi.stackasm.toolchain import Toolchain
from dsd_engine.plugin import SeededChoices, SourceText
from tests.support import EXAMPLES, run_dsd

FOLDER = EXAMPLES / "stackasm"


def pair(text):
    return Case(read(SourceText("a.stack", text)), {"x": 0, "y": 0}, {"x": 0, "y": 1})


def test_a_file_is_checked_compiled_and_run(tmp_path):
    power, code = FOLDER / "power.while", tmp_path / "power.stack"
    assert run_dsd("compile", power, "-o", code).returncode == 0
    assert run_dsd("check", power, code).returncode == 0
    finals = "base = 3\ndone = 1\nexponent = 0\nfactor = 3\nresult = 81\n"
    assert run_dsd("run", power).stdout == run_dsd("run", code).stdout == finals


def test_a_rejection_gives_the_place_and_the_premise():
    result = run_dsd("check", FOLDER / "example1.stack")
    assert result.returncode == 1
    assert "example1.stack:7:6" in result.stdout + result.stderr
    assert "store: k ≤ Γ(x)" in result.stdout + result.stderr


def test_a_pair_that_does_not_finish_is_no_pass():
    case = pair("low x; high y; proc main { load y; if 1; return; }")
    assert target_noninterference(Toolchain(), case).status == "inconclusive"


def test_states_that_differ_visibly_are_no_case():
    case = pair("low x; high y; proc main { return; }")
    assert STACKASM.why_invalid(case) is None
    assert "'x'" in STACKASM.why_invalid(replace(case, right={"x": 1, "y": 0}))


def test_the_exhibit_marks_secrets_the_leak_and_its_store():
    case = pair((FOLDER / "early_return.stack").read_text(encoding="utf-8"))
    shown = STACKASM.exhibit(published(), case, "noninterference-target")
    (listing,), (initial, final) = shown.listings, shown.comparisons
    assert [listing.text.split("\n")[n - 1] for n in listing.marked_lines] == ["  5: store x;"]
    assert [row.place for row in initial.rows if row.secret] == ["y"]
    assert [(row.place, row.left, row.right) for row in final.rows if row.leak] == [("x", "0", "1")]


def test_the_generators_reach_every_feature():
    reached = set()
    for generator in STACKASM.generators:
        for index in range(80):
            case = next(generator.generate(SeededChoices(1, index), Toolchain()))
            reached.update(STACKASM.features(Toolchain(), case))
    listed = STACKASM.all_features()
    assert reached == {(group, name) for group in listed for name in listed[group]}

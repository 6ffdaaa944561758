"""The paper's examples, and the two gaps in SOAP."""

import pytest

from dsd_calculi.stackasm.declarations import Level
from dsd_calculi.stackasm.files import read
from dsd_calculi.stackasm.published import published
from dsd_calculi.stackasm.target.printer import region_text
from dsd_calculi.stackasm.toolchain import Toolchain
from dsd_engine.plugin import SourceText
from tests.support import EXAMPLES

SOUND = Toolchain()


def example(name, old="", new=""):
    text = (EXAMPLES / "stackasm" / name).read_text(encoding="utf-8")
    return read(SourceText(name, text.replace(old, new)))


def final_x(program):
    """When y starts as 0, and as 1."""
    outcomes = [SOUND.run(program, {"x": 0, "y": y}, 100) for y in (0, 1)]
    assert [each.status for each in outcomes] == ["finished", "finished"]
    return tuple(each.memory["x"] for each in outcomes)


@pytest.mark.parametrize("rules", [SOUND, published()], ids=["sound", "published"])
@pytest.mark.parametrize(
    ("number", "address", "premise", "finals"),
    [
        (1, 2, "store", (0, 1)),
        (2, 4, "store", (0, 1)),
        (3, 5, "return", (0, 1)),
        (4, 6, "store", (3, 4)),
        (5, 6, "store", (4, 3)),
    ],
)
def test_the_motivating_examples_are_rejected_and_leak(rules, number, address, premise, finals):
    code = example(f"example{number}.stack")
    (error,) = rules.check(code)
    assert error.place == code.at(("main", address)).place
    assert error.premise.startswith(premise)
    assert final_x(code) == finals


def test_a_program_can_be_rejected_without_leaking():
    code = example("overwritten.stack")
    assert SOUND.check(code)
    assert final_x(code) == (1, 1)


def test_example_21_is_accepted_before_and_after_compilation():
    program = example("example21.while")
    for each in (program, SOUND.compile(program)):
        assert SOUND.check(each) == []
        assert SOUND.run(each, {"x": 7, "y": 0}, 0).memory == {"x": 3, "y": 7}


def test_example_21_has_the_printed_types():
    code = example("example21.stack")
    analysis = SOUND.analysis(code, SOUND.regions(code))
    assert analysis.check() == []
    states = [state for _, (state,) in sorted(analysis.types().items())]
    stacks = ["".join(Level(each).name for each in reversed(state.stack)) for state in states]
    assert stacks == ["", "H", "LH", "H", "", "H", "", "", "H", "", "L", ""]
    high = frozenset(("main", address) for address in range(5, 10))
    environments = [frozenset(code.numbering.points(state.environment)) for state in states]
    assert environments == [frozenset()] * 4 + [high] * 8


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "proc main { prim 0; if 5; call f; goto 6; prim 3; return; }proc f { prim 2; return; }",
            ["region {3, 4, 5, f.1, f.2} junction 6"],
        ),
        ("proc main { load x; if 4; goto 1; return; }", ["region {1, 2, 3} junction 4"]),
        # The paper leaves 1 out of its own region, although a run can come back to it.
        (
            "proc main { if 6; load x; if 1; prim 0; goto 7; prim 0; return; }",
            ["region {1, 2, 3, 4, 5, 6} junction 7"] * 2,
        ),
        ("proc main { load x; if 4; return; return; }", ["region {3, 4}"]),
        ("proc main { load x; if 4; goto 3; return; }", ["region {3} junction 4"]),
    ],
)
def test_computed_regions(text, expected):
    regions = SOUND.regions(read(SourceText("a.stack", f"low x; {text}")))
    assert [region_text("main", each) for each in regions.values()] == expected


@pytest.mark.parametrize(
    "code",
    [example("example3.stack", "if 6", "if 6 region {} junction 6"), example("early_return.stack")],
    ids=["return outside the region", "return skips the junction"],
)
def test_soap_as_published_lets_an_early_return_leak(code):
    assert published().check(code) == []
    assert final_x(code) == (0, 1)
    assert [each.premise for each in SOUND.check(code)] == ["SOAP"]

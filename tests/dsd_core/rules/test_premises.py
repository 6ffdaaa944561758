from dsd_core.labels.label import BOT, TOP
from dsd_core.rules.assignments import Rules
from dsd_core.rules.inference import TypeSystem
from dsd_core.rules.premises import PREMISES
from dsd_core.syntax.parser import parse_source
from dsd_core.toolchain import Toolchain
from tests.support import ROOT, data_files, expected_errors, with_main


def test_every_premise_rejects_some_program():
    paths = data_files("typing", "extended_typing")
    annotations = [text for path in paths for _, text in expected_errors(path)]
    named = {part for text in annotations for part in text.split(", ")}
    # These two take long programs, which test_costs.py makes.
    assert set(PREMISES) - named == {"inference.cases", "label.size"}


def test_the_manual_lists_every_premise():
    pages = [ROOT / "docs" / name for name in ("language.md", "extended.md")]
    manual = "".join(page.read_text(encoding="utf-8") for page in pages)
    assert [name for name in PREMISES if f"`{name}`" not in manual] == []


def test_a_premise_that_is_not_listed_yet_gives_an_ordinary_error():
    class Stricter(Rules):
        def assign(self, step, assign, fixed):
            self.demand(step, "assign.never", TOP, BOT)

        def write(self, step, write, fixed):
            self.forbid("frozen")

    program = parse_source(with_main("n := 1;\np.v := 1;"), "<text>")
    toolchain = Toolchain(TypeSystem(Stricter), TypeSystem(Stricter))
    for errors in (
        toolchain.check_source(program),
        toolchain.check_bytecode(toolchain.compile(program)),
    ):
        notes = {each.notes[0].partition(":")[2].partition(":")[0] for each in errors}
        assert notes == {" assign.never (T-ASSIGN)", " frozen (a new rule)"}

"""The paper's figures and the other example files, through the command's file support."""

import pytest

from dsd_calculi.talc.calculus import TALC
from dsd_engine.plugin import SourceText
from tests.support import EXAMPLES, run_dsd

FOLDER = EXAMPLES / "talc"
SOUND, PUBLISHED = TALC.rules["sound"](), TALC.rules["published"]()


def example(name, old="", new=""):
    text = (FOLDER / name).read_text(encoding="utf-8")
    assert old in text
    return SourceText(name, text.replace(old, new))


def failures(file, toolchain=SOUND, compiled=False):
    return [each.premise for each in TALC.files.check(toolchain, file, compiled=compiled)]


def results(file, compiled=False):
    report = TALC.files.run(SOUND, file, compiled=compiled, fuel=1000)
    assert report.status == "finished"
    return dict(line.split(" = ") for line in report.text.split("\n"))


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.iterdir()))
def test_each_example_fails_exactly_where_it_says(name):
    file = example(name)
    marked = [(n, line.partition("// fails ")[2]) for n, line in enumerate(file.lines, 1)]
    errors = TALC.files.check(SOUND, file, compiled=False)
    assert [(e.place.line, e.premise) for e in errors] == [each for each in marked if each[1]]


@pytest.mark.parametrize("name", ["figure3.tal", "figure4.tal", "by_reference.imp"])
def test_the_rejected_flows_leak(name):
    secret = "h: high = " if name.endswith(".imp") else "h = "
    assert results(example(name))["l"] != results(example(name, f"{secret}1", f"{secret}0"))["l"]


@pytest.mark.parametrize("secret", ["0", "1"])
def test_the_accepted_figures_move_their_secrets_to_secret_cells_only(secret):
    final = results(example("figure15.tal", "b = 1", f"b = {secret}"))
    assert (final["a"], final["c"]) == ("1", secret)
    final = results(example("figure5.tal", "h = 1", f"h = {secret}"))
    assert (final["l"], final["h2"]) == ("2", secret)


@pytest.mark.parametrize(
    ("mended", "printed", "premise"),
    [
        ("{r0: int@L", "{r0: <int@L>@L", "jmp.registers"),
        ("l3 {r1: <int@L>@L", "l3 {r1: int@L", "lower.registers"),
        ("halt [<int@L>@L]", "halt [int@L]", "halt.result"),
    ],
)
def test_each_misprint_of_figure_15_is_rejected(mended, printed, premise):
    assert premise in failures(example("figure15.tal", mended, printed))


def test_the_published_rules_pass_a_low_variable_as_a_high_one_and_its_code_is_rejected():
    assert failures(example("by_reference.imp"), PUBLISHED) == []
    assert failures(example("by_reference.imp"), PUBLISHED, compiled=True) == ["jmp.stack"]


def test_only_the_mended_frames_let_a_high_procedure_be_called():
    assert failures(example("payroll.imp"), compiled=True) == []
    assert failures(example("payroll.imp"), PUBLISHED, compiled=True) == ["jmp.stack"]


def test_source_and_code_compute_the_same_total():
    assert results(example("payroll.imp"))["total"] == "600"
    assert results(example("payroll.imp"), compiled=True)["v_total"] == "600"


def test_the_command_compiles_checks_and_runs(tmp_path):
    code = tmp_path / "payroll.tal"
    assert run_dsd("compile", FOLDER / "payroll.imp", "-o", code).returncode == 0
    assert "v_total = 600" in run_dsd("run", code).stdout
    checked = run_dsd("check", code, FOLDER / "figure3.tal")
    assert checked.returncode == 1
    assert "figure3.tal:18:3" in checked.stdout + checked.stderr

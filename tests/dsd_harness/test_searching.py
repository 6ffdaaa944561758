"""`dsd.search`, and what it says of a calculus that does not load."""

import json
import sys
from importlib import import_module
from pathlib import Path

import pytest

import dsd_harness as dsd
from dsd_engine.code import code_under_test
from dsd_engine.locations import ModuleFile
from dsd_harness import plugin
from dsd_harness.calculi import locate
from tests.support import run_dsd, run_process
from tests.uninstalled import SUMS, write, write_sums

BUGGY = {"mutant": "first-only", "seed": 1, "programs": 30}


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    """What is loaded from that folder is forgotten afterwards."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__dict__", {}).get("__file__")).startswith(str(tmp_path)):
            del sys.modules[name]


def test_it_finds_what_the_command_does():
    result = dsd.search(SUMS, **BUGGY)
    (finding,) = result.findings
    assert (result.verdict, bool(result), result.why_no_verdict) == ("findings", False, None)
    assert (finding.property, finding.breach) == ("secrecy", "leak")
    assert finding.case.terms[1:] == ("h",)
    assert str(finding) in str(result)
    job = ("--mutant", "first-only", "--seed", "1", "--programs", "30", "--workers", "1", "--json")
    totals = json.loads(run_dsd("fuzz", "--calculus", SUMS, *job).stdout)
    assert (result.programs, result.counts) == (totals["programs"], totals["counts"])
    assert finding.save("own").read_text() == Path(totals["findings"][0]["path"]).read_text()


def test_it_can_go_on_and_count_each_bug():
    result = dsd.search(SUMS, **BUGGY, keep_going=True)
    (finding,) = result.findings
    assert result.programs == 30
    assert finding.count == result.counts["violated"]["secrecy"] > 1


def test_a_clean_search_is_true_and_one_that_judged_nothing_is_not():
    assert dsd.search("talc", seed=1, programs=20)
    result = dsd.search(SUMS, rules="closed", properties="secrecy", seed=1, seconds=0.01)
    assert (result.verdict, bool(result)) == ("no verdict", False)
    assert result.why_no_verdict in str(result)


def test_a_property_that_was_barely_tested_is_named():
    calculus = ModuleFile.at(SUMS).load().Sums()
    endless = plugin.Property("endless", "", lambda *_: plugin.inconclusive("out of fuel"))
    calculus.generators[0].properties.append(endless)
    result = dsd.search(calculus, seed=1, programs=30)
    assert "out of fuel" in result.weak_properties["endless"]
    assert str(result).startswith("clean, but no verdict on endless")


def test_an_instance_may_be_local_and_may_change():
    class Local(ModuleFile.at(SUMS).load().Sums):
        name = "local"

    calculus = Local()
    assert dsd.search(calculus, seed=1, programs=30)
    calculus.rules = {"sound": lambda: lambda _: True}
    (finding,) = dsd.search(calculus, seed=1, programs=30).findings
    assert finding.case.terms == ("h",)


def test_a_script_searches_its_own_calculus_and_saves_how_to_replay():
    main = f"import dsd_harness; print(dsd_harness.search(SUMS, **{BUGGY}).findings[0].save())"
    write_sums("script.py", ending=f"if __name__ == '__main__':\n    {main}\n")
    path = run_process(sys.executable, "script.py").stdout.strip()
    given = json.loads(Path(path).read_text())["given_as"]
    assert (given, run_dsd("replay", path, "--calculus", given).returncode) == ("script.py:SUMS", 1)


def test_a_file_in_a_package_has_relative_imports_even_if_the_name_is_taken():
    for name in ("lark/__init__.py", "lark/inner/__init__.py"):
        write(name, "")
    write("lark/limits.py", "LIMIT = 1")
    write_sums("lark/inner/sums.py", ending="from ..limits import LIMIT")
    assert dsd.search("lark/inner/sums.py", seed=1, programs=30)
    assert import_module("lark").Lark


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match="an instance of Calculus"):
        dsd.search(plugin.Calculus)
    with pytest.raises(ValueError, match="programs must be above 0"):
        dsd.search(SUMS, programs=0)
    with pytest.raises(dsd.InputError, match="unknown mutant 'last-only'"):
        dsd.search(SUMS, mutant="last-only")


@pytest.mark.parametrize(
    ("given", "ending", "said"),
    [
        ("gone.py", "", "gone.py: error: cannot read the file: No such file"),
        ("mine", "", "unknown calculus 'mine'.*write FILE.py or MODULE:NAME"),
        ("gone:IT", "", "gone: error: the calculus does not load: .*No module named 'gone'"),
        ("a/b:IT", "", "'a/b' is neither a .py file nor the name of a module"),
        ("mine.py", "def f(:", r"mine.py:\d+:7: error: this is not valid Python"),
        ("mine.py", "\0", "mine.py.*null bytes"),
        ("mine.py", "json.loads('')", r"mine.py:\d+:1: .*JSONDecodeError.*\| json.loads"),
        ("mine.py", "import its_rules", r"its_rules.py:2:5: .*ZeroDivisionError"),
        ("mine.py", "from token import Word", "'token' is Python's own module"),
        ("mine.py", "import pytest", "another module called 'pytest' is in use"),
        ("mine.py", "del SUMS", "mine.py: error: it has no calculus"),
        ("mine.py", "OTHER, SAME = Sums(), SUMS", "several calculi: OTHER, SUMS.*mine.py:OTHER"),
        ("mine.py:SUM", "", "it has nothing called 'SUM'.*try: SUMS"),
        ("mine:Sums", "", "'Sums' must be an instance of Calculus, and is a class"),
        ("mine.py", "del SUMS.rules", "the calculus has no `rules`"),
        ("mine.py", "SUMS.mutants = lambda: [][0]", r"mine.py:\d+:1: .*IndexError"),
    ],
)
def test_a_calculus_that_does_not_load_gets_a_place_and_a_cause(given, ending, said):
    write("its_rules.py", "if True:\n    1 / 0")
    write("token.py", "class Word: ...")
    write("pytest.py", "")
    write_sums("mine.py", ending=ending)
    with pytest.raises(dsd.InputError, match=f"(?s){said}"):
        dsd.search(given, programs=1)


def test_the_code_under_test_is_the_file_and_its_neighbours_wherever_they_are():
    def code(folder, ending=""):
        write(f"{folder}/unrelated.py", folder)
        return code_under_test(locate(str(write_sums(f"{folder}/json.py", ending=ending))))

    assert code("here") == code("there")
    assert code("here").differences(code("edited", "# edited")) == "json.py"
    write("helped/its_helper.py", "")
    assert "its_helper" in code("helped", "import its_helper").packages


def test_another_machine_finds_the_file_in_its_own_folder(tmp_path):
    write_sums()
    location = ModuleFile(tmp_path / "on the coordinator", Path("sums.py")).location("SUMS")
    assert code_under_test(location) == code_under_test(locate("sums.py"))

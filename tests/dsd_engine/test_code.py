"""What counts as the code under test."""

import json
import sys

from dsd_engine.code import Code, code_under_test
from dsd_fuzz.calculus import LOCATION
from tests.support import IMPORT_PATH, run_process

PLUG_IN = """
import json, own_checker.rules as rules
from pathlib import Path
from types import SimpleNamespace
IT = SimpleNamespace(commands={}, files_under_test=[Path(__file__).with_name("grammar.txt")])
"""


def test_dsds_is_the_toolchain_its_judges_and_the_engine():
    packages = code_under_test(LOCATION).packages
    assert "dsd_core/rules/assignments.py" in packages["dsd_core"]
    assert {"dsd_base", "dsd_engine", "dsd_fuzz", "dsd_oracles"} <= packages.keys()
    assert (
        not {"dsd_calculi", "dsd_harness", "dsd_reports", "hypothesis", "numpy"} & packages.keys()
    )


def test_a_plug_ins_is_what_it_imports_at_any_remove_and_the_files_that_it_names(tmp_path):
    (tmp_path / "own_checker").mkdir()
    files = {"plug.py": PLUG_IN, "grammar.txt": "", "helper.py": "", "unrelated.py": ""}
    for name, text in (files | {"own_checker/rules.py": "from helper import *"}).items():
        (tmp_path / name).write_text(text)
    script = "from dsd_engine.code import *; print(json.dumps(code_under_test('plug:IT').packages))"

    def code():
        output = run_process(sys.executable, "-c", script, PYTHONPATH=f"{IMPORT_PATH}:{tmp_path}")
        return Code(json.loads(output.stdout))

    before = code()
    for name in ("grammar.txt", "helper.py", "unrelated.py", "own_checker/new.py"):
        (tmp_path / name).write_text("# edited")
    after = code()
    assert before.differences(after) == "grammar.txt, helper.py, own_checker/new.py"
    assert before.matches(before.summary())
    assert not before.matches(after.summary())

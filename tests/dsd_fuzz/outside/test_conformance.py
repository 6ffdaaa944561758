"""`dsd suite`: every answer in it is checked again from the files alone."""

import json
from collections import Counter

import dsd_harness as dsd
from dsd_core.toolchain import Toolchain
from dsd_fuzz import codec
from dsd_fuzz.outside.conformance import entries
from dsd_fuzz.outside.judges import own_runs
from dsd_oracles.case import why_invalid
from tests.support import run_dsd


def test_each_answer_is_right(tmp_path):
    assert run_dsd("suite", "-o", tmp_path / "suite", "--programs", "45").returncode == 0
    tests = json.loads((tmp_path / "suite" / "index.json").read_text())["tests"]
    assert Counter(each["kind"] for each in tests) == {"reject": 15, "accept": 15, "run": 15}
    assert len({each["premise"] for each in tests if "premise" in each}) >= 7
    for test in tests:
        path = tmp_path / "suite" / test["program"]
        if test["kind"] != "run":
            assert bool(dsd.check(dsd.load(path))) == (test["kind"] == "accept")
        if test["kind"] == "accept":
            continue
        data = json.loads((tmp_path / "suite" / test["data"]).read_text())
        start = data.get("start")
        rest = {"left": start, "right": start, "bijection": [], "fuel": 10_000}
        observer = data["lattice"].replace(",", "<").split("<")[0]
        written = {"language": "source", "program": path.read_text(), "observer": observer}
        case = codec.decode(written | rest | data)
        # The bytecode interpreter is a second opinion on the source's.
        run = Toolchain().bytecode_interpreter(Toolchain().compile(case.program), {}).run
        outcome = run(case.method, case.left, case.lattice, case.fuel)
        state = codec.encode_state(outcome.state) if outcome.state else {}
        assert {"status": outcome.status, **state} == data["end" if start else "left_end"]
        if test["kind"] == "reject":
            assert why_invalid(case) is None
            assert own_runs(Toolchain(), case).status == "violated"


def test_a_seed_fixes_it():
    assert list(entries(1, 6)) == list(entries(1, 6)) != list(entries(2, 6))


def test_a_folder_with_files_is_left_alone(tmp_path):
    (tmp_path / "index.json").write_text("mine")
    result = run_dsd("suite", "-o", tmp_path)
    assert (result.returncode, (tmp_path / "index.json").read_text()) == (2, "mine")

"""`dsd fuzz --checker` and `--compiler`, with real processes."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import sys

import pytest

from dsd_core.toolchain import Toolchain
from dsd_engine.choices import SeededChoices
from dsd_engine.explaining import make_finding
from dsd_engine.locations import made_by
from dsd_engine.target import Target
from dsd_engine.trials import hunt
from dsd_fuzz.outside.calculus import MAKER
from dsd_fuzz.outside.contract import Checker
from dsd_fuzz.outside.generators import FOR_A_CHECKER
from dsd_fuzz.outside.judges import Outside
from dsd_oracles.case import why_invalid
from tests.campaigns import wait_until
from tests.dsd_engine.tools.test_tool import misbehaving, still_running
from tests.support import DSD_COMMAND, EXAMPLES, IMPORT_PATH, command_environment, run_dsd

ONE = ("--seed", "1", "--workers", "1")


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", IMPORT_PATH)


@pytest.fixture
def example():
    if not shutil.which("node"):
        stop = pytest.fail if os.environ.get("DSD_REQUIRE_NODE") == "1" else pytest.skip
        stop("the example of an outside checker needs Node.js")
    return shlex.join(["node", str(EXAMPLES / "outside" / "checker.js")])


def stand_in(*mutant):
    return shlex.join([sys.executable, "-m", "dsd_fuzz.outside.stand_in", *mutant])


def searched(programs, **commands):
    target = Target(made_by(MAKER, commands=commands, patience=60))
    _, found = hunt(target, 1, programs=programs)
    finding = found and make_finding(target, found)
    for client in filter(None, (target.calculus.checker, target.calculus.compiler)):
        client.tool.close()
    return finding


@pytest.mark.parametrize("generator", FOR_A_CHECKER, ids=lambda each: each.name)
def test_what_is_offered_is_well_formed_and_meets_the_hypotheses(generator):
    class AcceptsSome(Checker):
        def ask(self, text, program):
            return "reject" if len(text) % 20 else "accept"

    tools = Outside(Toolchain(), AcceptsSome(None))
    cases = [c for at in range(20) for c in generator.generate(SeededChoices(1, 99 * at), tools)]
    assert len(cases) > 10
    assert {why_invalid(case) for case in cases} == {None}


def test_the_example_is_sound_and_its_differences_are_no_findings(example, tmp_path):
    result = run_dsd("fuzz", "--checker", example, *ONE, "--programs", "300", "--json")
    totals = json.loads(result.stdout)
    assert (result.returncode, totals["verdict"]) == (0, "clean")
    assert totals["remarks"].keys() == {"stricter", "more-permissive", "unsupported"}
    assert all(each["example"].count("\n") <= 12 for each in totals["remarks"].values())
    for name, status in (("stricter", 0), ("more-permissive", 1)):
        (tmp_path / "example.dsd").write_text(totals["remarks"][name]["example"])
        assert run_dsd("check", "example.dsd").returncode == status


def test_its_bug_is_found_and_replays_only_when_the_command_is_given_again(example, tmp_path):
    faulty = f"{example} --forget-loop-tests"
    job = ("fuzz", "--checker", faulty, *ONE, "--programs", "5000", "--json")
    (finding,) = json.loads(run_dsd(*job).stdout)["findings"]
    stored = json.loads((path := tmp_path / finding["path"]).read_text())
    assert finding["leak"] and "while" in stored["case"]["program"]
    assert stored["commands"] == {"checker": faulty}
    assert run_dsd("replay", path, "--checker", faulty).returncode == 1
    assert run_dsd("replay", path, "--checker", example).returncode == 0
    path.write_text(json.dumps(stored | {"commands": {"checker": "touch ran"}}))
    refused = run_dsd("replay", path)
    assert refused.returncode == 2
    assert "add --checker 'touch ran'" in refused.stderr
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("mutant", "rule"), [("drop.write.owner", "T-PUTF"), ("drop.call.result", "T-CALL")]
)
def test_a_checker_that_only_says_yes_or_no_is_shown_a_leak(mutant, rule):
    finding = searched(2000, checker=stand_in(mutant))
    assert (finding.is_leak, finding.blame.rule) == (True, rule)
    assert finding.size[0] <= 3


def test_our_own_checker_and_compiler_are_clean_and_differ_in_nothing():
    tools = ("--checker", stand_in(), "--compiler", stand_in())
    totals = json.loads(run_dsd("fuzz", *tools, *ONE, "--programs", "150", "--json").stdout)
    assert (totals["verdict"], totals["remarks"]) == ("clean", {})
    assert len(totals["counts"]["holds"]) == 3


def test_a_compiler_that_swaps_arms_is_caught():
    finding = searched(500, compiler=stand_in("compiler.swap-arms"))
    assert finding.blame.rule == "compiler"
    assert [each.title for each in finding.exhibit.listings] == ["its bytecode", "source"]


def test_a_compiler_may_add_variables_and_must_keep_the_declarations(tmp_path):
    script = tmp_path / "wrapper.py"
    script.write_text(
        "import json, re, sys\n"
        "from dsd_fuzz.outside.stand_in import Toolchain, answer\n"
        "for request in map(json.loads, sys.stdin):\n"
        "    text = answer(Toolchain(), request)['bytecode']\n"
        "    text = re.sub(sys.argv[1], sys.argv[2], text, flags=re.M)\n"
        "    print(json.dumps({'id': request['id'], 'bytecode': text}), flush=True)\n"
    )

    def rewriting(*change):
        return searched(25, compiler=shlex.join([sys.executable, str(script), *change]))

    assert rewriting(r"(\) : \w+ \{)$", r"\1 var spill : TOP;") is None
    assert "other classes or fields" in rewriting(": FDELTA", ": TOP").evidence
    assert "gave bad bytecode" in rewriting("load", "lood").evidence


def test_commands_with_braces_get_a_file(tmp_path):
    assert searched(20, checker="sh -c 'grep -q class \"$0\"' {}").is_leak
    compiler = shlex.join([*DSD_COMMAND, "compile", "{}"])
    assert searched(1, compiler=compiler) is None
    result = run_dsd("fuzz", "--checker", "sh -c 'echo no such flag >&2; exit 64' {}")
    assert result.returncode == 2
    assert "| no such flag" in result.stderr


def test_a_tool_that_does_not_start_leaves_no_campaign(tmp_path):
    result = run_dsd("fuzz", "--checker", f"{sys.executable} missing.py", "--out", "night")
    assert result.returncode == 2
    assert "the checker does not start" in result.stderr and "missing.py" in result.stderr
    assert not (tmp_path / "night").exists()


@pytest.mark.parametrize("answer", ["reject", "unsupported"])
def test_one_that_lets_nothing_through_has_no_verdict_even_beside_a_good_compiler(answer):
    tools = ("--checker", misbehaving(answer), "--compiler", stand_in())
    result = run_dsd("fuzz", *tools, *ONE, "--programs", "40")
    assert result.returncode == 3
    assert "for checker-noninterference, only 0 of" in result.stderr


def test_a_campaign_goes_on_after_crashes_and_resumes_only_with_the_command(tmp_path):
    command, night = misbehaving("crash", "while"), ("--out", "night", "--workers", "2")
    job = ("--checker", command, "--seed", "1", "--programs", "30", "--json")
    first = run_dsd("fuzz", *night, *job)
    totals = json.loads(first.stdout)
    assert (first.returncode, totals["programs"]) == (1, 30)
    (finding,) = totals["findings"]
    assert "while" in json.loads((tmp_path / finding["path"]).read_text())["case"]["program"]
    page = (tmp_path / "night" / "index.html").read_text()
    assert "Match_failure" in page
    assert "<b>Match_failure" not in page and "stricter" in page
    refused = run_dsd("fuzz", "--resume", *night)
    assert refused.returncode == 2 and "the checker must be given again" in refused.stderr
    mended = run_dsd("fuzz", "--resume", *night, "--checker", stand_in())
    assert "the code under test has changed (--checker" in mended.stderr
    assert mended.returncode == 0


def test_a_hang_is_a_finding_with_its_program(tmp_path):
    job = ("fuzz", "--checker", misbehaving("hang", "while"), *ONE, "--hang-after", "3s", "--json")
    (finding,) = json.loads(run_dsd(*job).stdout)["findings"]
    assert finding["evidence"] == "hang of the checker: it gave no answer in 3 s"
    assert "while" in json.loads((tmp_path / finding["path"]).read_text())["case"]["program"]


def test_no_process_outlives_a_run_that_is_killed(tmp_path):
    (pids := tmp_path / "pids").mkdir()
    job = ("fuzz", "--checker", misbehaving("hang", ":="), *ONE, "--hang-after", "10m")
    run = subprocess.Popen([*DSD_COMMAND, *job], env=command_environment(TOOL_PIDS=str(pids)))
    # The first two are of the trial start.
    wait_until(lambda: len(list(pids.iterdir())) == 4)
    run.send_signal(signal.SIGKILL)
    run.wait()
    wait_until(lambda: not still_running(pids))

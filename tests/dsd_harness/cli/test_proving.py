import json
import signal
import subprocess
import time

import psutil
import pytest

from tests.support import DATA, DSD_COMMAND, command_environment, run_dsd

TWO_LEAKS = DATA / "hard" / "two_leaks_one_intended.dsd"


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("name", "verdict", "status"),
    [
        ("cases/secure_but_untypable.dsd", "proved", 0),
        ("cases/handwritten_loop.dsdbc", "bounded", 0),
        ("leaks/long_loop.dsd", "no verdict", 3),
    ],
)
def test_each_verdict_has_its_status(name, verdict, status):
    result = run_dsd("prove", DATA / name, "--turns", "2", "--time", "10m", "--json")
    assert (json.loads(result.stdout)["verdict"], result.returncode) == (verdict, status)


def test_a_leak_is_shown_saved_and_replays():
    result = run_dsd("prove", TWO_LEAKS, "--release", "word == guess", "--time", "10m")
    assert result.returncode == 1
    assert "@0.log is 0 on the left and 1 on the right" in " ".join(result.stdout.split())
    assert "The two states agree on word == guess" in result.stdout
    assert run_dsd("replay", result.stdout.split()[-1]).returncode == 1


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("word == gues", "--release:1:9: error: unknown variable 'gues'"),
        ("word ==", "--release:1:8: error: the expression is unfinished"),
        ("this.lug", "unknown field 'lug'"),
        ("1); ret := (2", "more than one expression"),
    ],
)
def test_a_bad_release_is_shown_at_its_place(text, complaint):
    result = run_dsd("prove", TWO_LEAKS, "--release", text)
    assert (result.returncode, complaint in result.stderr) == (2, True), result.stderr


def test_a_signal_stops_the_solver(tmp_path):
    (path := tmp_path / "factors.dsd").write_text("""class C { fdelta : BOT;
      [] (BOT) BOT test(xdelta: BOT, n: BOT, h: TOP) : BOT { if (n > 1 && h > 1 && n < 4294967296
      && h < 4294967296 && n * h == 9223371873002223329) { ret := 1; } } [] }""")
    command = [*DSD_COMMAND, "prove", path, "--time", "10m"]
    with subprocess.Popen(
        command, env=command_environment(), stdout=subprocess.PIPE, text=True
    ) as run:
        while not any("libz3" in each.path for each in psutil.Process(run.pid).memory_maps()):
            time.sleep(0.05)
        time.sleep(0.5)
        run.send_signal(signal.SIGTERM)
        assert "no verdict: the solver was interrupted" in run.communicate(timeout=60)[0]
    assert run.returncode == 143

import json
import signal
from pathlib import Path

import pytest

from tests.support import DATA, run_dsd

LEAKY = DATA / "leaks" / "threshold.dsd"
BOUNDED = ("--seed", "1", "--time", "10m", "--pairs", "200")
ASKING = """class C { fdelta : BOT;
  [] (BOT) BOT ask(xdelta: BOT, h: TOP) : BOT; []
  [] (BOT) BOT main(xdelta: BOT) : BOT { ret := new C(BOT); ret := ret.ask(BOT, 5); } []
}"""


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("path", "line"), [(LEAKY, 9), (DATA / "leaks" / "no_ir.dsdbc", None)])
def test_a_leak_is_shown_in_the_users_text_and_replays(path, line):
    found = run_dsd("leak", path, *BOUNDED)
    assert found.returncode == 1
    for number, text in enumerate(path.read_text().splitlines(), 1):
        assert f"{number:>4} | {text}"[:60].rstrip() in found.stdout
    assert line is None or f"*{line:>5}  if (h > 1000)" in found.stdout
    (saved,) = Path("dsd-findings").iterdir()
    assert found.stdout.endswith(f"saved: dsd replay {saved}\n")
    again = run_dsd("replay", saved)
    assert again.returncode == 1
    assert found.stdout.startswith(again.stdout)


def test_the_verdict_survives_a_folder_that_cannot_be_written():
    Path("dsd-findings").write_text("in the way")
    result = run_dsd("leak", LEAKY, "--json", *BOUNDED)
    answer = json.loads(result.stdout)
    assert (result.returncode, answer["verdict"], answer["seed"]) == (1, "leak", 1)
    assert (answer["findings"][0]["method"], answer["findings"][0]["path"]) == ("test", None)
    assert "cannot save the finding" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        ([DATA / "cases" / "secure_but_untypable.dsd"], 0, "none found: "),
        (["empty.dsd"], 3, "no method with a body"),
        ([LEAKY, "--method", "tset"], 2, "did you mean 'test'?"),
        ([LEAKY, "--externals", "absent.py"], 2, "absent.py: error: "),
    ],
)
def test_other_endings(arguments, status, said):
    Path("empty.dsd").write_text("class C { fdelta : BOT; }")
    result = run_dsd("leak", *arguments, *BOUNDED)
    assert result.returncode == status
    assert said in result.stdout + result.stderr
    assert "secure" not in result.stdout


def test_externals_serve_run_leak_and_replay():
    Path("ask.dsd").write_text(ASKING)
    Path("ask.py").write_text("def ask(call, this, xdelta, h):\n    print('asked')\n    return h\n")
    supplied = ("--externals", "ask.py")
    assert run_dsd("run", "ask.dsd", *supplied).stdout == "asked\n5\n"
    (found,) = json.loads(run_dsd("leak", "ask.dsd", "--json", *supplied, *BOUNDED).stdout)[
        "findings"
    ]
    assert (found["property"], found["method"]) == ("external-noninterference", "ask")
    assert run_dsd("replay", found["path"], *supplied).returncode == 1
    without = run_dsd("replay", found["path"])
    assert (without.returncode, "needs Python for 'ask'" in without.stderr) == (2, True)
    Path("ask.py").write_text("def ask(call, this, xdelta, h):\n    return 0\n")
    assert run_dsd("replay", found["path"], *supplied).returncode == 0


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_the_leaks_already_found(tmp_path, monkeypatch, number):
    monkeypatch.chdir(tmp_path)
    Path("two.dsd").write_text("""class C { fdelta : BOT;
      [] (BOT) BOT leaky(xdelta: BOT, h: TOP) : BOT { ret := h; } []
      [] (BOT) BOT tick(xdelta: BOT) : BOT; []
    }""")
    # The search in the external never ends, and the other method has long had its turn by then.
    Path("ticks.py").write_text(
        "import itertools, os\ncalls = itertools.count()\n"
        "def tick(call, this, xdelta):\n"
        f"    if next(calls) == 500: os.kill(os.getpid(), {int(number)})\n"
        "    return 0\n"
    )
    options = ("--externals", "ticks.py", "--time", "10m", "--seed", "1", "--json")
    result = run_dsd("leak", "two.dsd", *options)
    (finding,) = json.loads(result.stdout)["findings"]
    assert (result.returncode, finding["method"]) == (128 + number, "leaky")
    assert run_dsd("replay", finding["path"], *options[:2]).returncode == 1

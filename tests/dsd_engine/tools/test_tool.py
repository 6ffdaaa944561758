"""The bridge to an outside process, as a plug-in uses it."""

import shlex
import sys
from dataclasses import dataclass

import psutil
import pytest

import dsd_harness as dsd
from dsd_harness import plugin
from tests.campaigns import wait_until
from tests.support import DATA


def misbehaving(*words):
    return shlex.join([sys.executable, str(DATA / "outside_tool.py"), *words])


def still_running(folder):
    def is_alive(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return [each.name for each in folder.iterdir() if is_alive(int(each.name))]


@pytest.mark.parametrize(
    ("how", "kind", "said"),
    [
        ("crash", "crash", "exited with status 1"),
        ("hang", "hang", "gave no answer in 1 s"),
        ("flood", "flood", "wrote more than 32 MiB"),
        ("flood-stderr", "flood", "wrote more than 32 MiB"),
        ("prose", "nonsense", "`looks fine to me"),
        ("wrong-id", "nonsense", "without the request's id"),
    ],
)
def test_a_failure_is_named_and_the_tool_starts_again(how, kind, said, tmp_path, monkeypatch):
    monkeypatch.setenv("TOOL_PIDS", str(tmp_path))
    tool = plugin.Tool(misbehaving(how, "bad"), patience=60)
    assert tool.ask({"program": "good"}) == {"verdict": "reject"}
    tool.patience = 1 if how == "hang" else 60
    with pytest.raises(plugin.ToolError, match=said) as raised:
        tool.ask({"program": "bad"})
    assert raised.value.kind == kind
    wait_until(lambda: not still_running(tmp_path))
    tool.patience = 60
    assert tool.ask({"program": "good" * 100_000}) == {"verdict": "reject"}
    tool.close()
    wait_until(lambda: not still_running(tmp_path))
    assert len(list(tmp_path.iterdir())) == 4


def test_a_tool_that_never_reads_cannot_block_a_long_request():
    with pytest.raises(plugin.ToolError, match="hang"):
        plugin.Tool("sleep 600", patience=0.2).ask({"program": "x" * 10**6})


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("./no-such-tool", "cannot be run: No such file"),
        (
            "sh -c 'echo no licence >&2; exit 7'",
            r"7 before it read a request\n  \| no licence",
        ),
        ("tool 'open", "no closing quotation"),
        (" ", "empty"),
    ],
)
def test_one_that_does_not_start_is_bad_input(command, said):
    with pytest.raises(plugin.InputError, match=said):
        plugin.Tool(command).ask({})


def test_a_command_with_braces_runs_on_a_file():
    assert plugin.Tool("cat {}").run("é $HOME") == (0, "é $HOME")
    assert plugin.Tool("grep -q secret {}").run("public", statuses=(0, 1)) == (1, "")
    with pytest.raises(plugin.ToolError, match="killed by signal 11"):
        plugin.Tool("sh -c 'kill -SEGV $$' {}").run("")


def test_a_plug_in_with_an_outside_checker_gets_a_shrunk_finding_of_its_crash():
    @dataclass(frozen=True)
    class Text:
        words: tuple[str, ...]

    tool = plugin.Tool(misbehaving("crash", "while"), "checker")

    def judge(_, case):
        tool.ask({"program": " ".join(case.words)})
        return plugin.HOLDS

    def generate(choices, _):
        yield Text(tuple(choices.pick(("if", "skip", "while")) for _ in range(3)))

    class Mine(plugin.DataCalculus[None, Text]):
        generators = (plugin.Generator("texts", generate, [plugin.Property("asks", "", judge)]),)
        shrinks_choices = False

    (finding,) = dsd.search(Mine(), seed=1, programs=50).findings
    tool.close()
    assert finding.evidence == "crash of the checker: it exited with status 1"
    assert finding.case == Text(("while",))
    assert "Match_failure" in str(finding)

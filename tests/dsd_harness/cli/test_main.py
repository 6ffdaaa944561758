"""What all commands share: usage errors, and ending without a traceback."""

import os
import re
import signal
import subprocess
import sys

import pytest

from tests.support import DSD_COMMAND, EXAMPLES, command_environment, run_dsd, run_process

PROGRAM = EXAMPLES / "file_sync.dsd"
WITH_A_BUG = """
import dsd_harness
from dsd_harness.cli.main import main
def load(path): raise KeyError("two\\nlines")
dsd_harness.load = load
main()
"""


def test_version():
    done = run_dsd("--version")
    assert done.returncode == 0
    assert re.fullmatch(r"dsd \S.*\n", done.stdout)


def test_a_usage_error_quotes_its_argument_as_it_is():
    done = run_dsd("check", PROGRAM, "--level", "[/bold]")
    assert (done.returncode, done.stdout) == (2, "")
    assert "[/bold]" in done.stderr


def test_an_internal_error_takes_one_line():
    done = run_process(sys.executable, "-c", WITH_A_BUG, "run", PROGRAM)
    assert done.returncode == 70
    assert re.fullmatch(r"dsd: internal error: KeyError: .*DSD_DEBUG=1.*\n", done.stderr)


def test_debugging_shows_the_traceback():
    done = run_process(sys.executable, "-c", WITH_A_BUG, "check", PROGRAM, DSD_DEBUG="1")
    assert (done.returncode, done.stderr.startswith("Traceback")) == (70, True)


@pytest.mark.parametrize("command", ["check", "compile"])
def test_a_broken_pipe_is_quiet(command):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        done = subprocess.run(
            [*DSD_COMMAND, command, PROGRAM],
            stdout=pipe,
            stderr=subprocess.PIPE,
            env=command_environment(PYTHONUNBUFFERED=""),
        )
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize("command", ["check", "run"])
def test_ctrl_c_is_quiet(tmp_path, command):
    fifo = tmp_path / "slow.dsd"
    os.mkfifo(fifo)
    process = subprocess.Popen(
        [*DSD_COMMAND, command, fifo],
        stderr=subprocess.PIPE,
        env=command_environment(),
        # A job in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    # Opening returns only once the command has opened the other end, so it is under way.
    with fifo.open("w"):
        process.send_signal(signal.SIGINT)
    _, errors = process.communicate(timeout=60)
    assert (process.returncode, errors) == (130, b"")

"""A real Dask scheduler and workers, on loopback."""

import json
import re
import socket
import subprocess
import sys

import psutil
import pytest

from tests.campaigns import (
    WITH_PLUGINS,
    fuzz,
    outcome,
    own_plugins,
    programs_saved,
    set_habit,
    start_fuzz,
    wait_until,
)
from tests.dsd_engine.tools.test_tool import misbehaving
from tests.support import EXAMPLES, command_environment, run_dsd

pytest.importorskip("distributed", reason="the cluster extra is not installed")

JOB = ("--mutant", "drop.write.pc", "--seed", 2, "--programs", 300)
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def cluster(tmp_path):
    processes = []

    def start(*arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
        environment = command_environment(**WITH_PLUGINS)
        processes.append(
            subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL, cwd=tmp_path)
        )

    def address():
        try:
            return json.loads((tmp_path / "scheduler.json").read_text())["address"]
        except (OSError, ValueError):
            return None

    try:
        start("scheduler", "--port", 0, "--scheduler-file", tmp_path / "scheduler.json")
        found = wait_until(address)
        for _ in range(2):
            start("worker", found, "--nthreads", 1, "--no-nanny")
        yield found, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_what_one_machine_does(tmp_path, cluster):
    address, (_, victim, _) = cluster
    _, local = fuzz(*JOB, "--workers", 1, "--out", tmp_path / "local")
    running = start_fuzz(*JOB, "--scheduler", address, "--out", tmp_path / "remote")
    wait_until(
        lambda: programs_saved(tmp_path / "remote") and psutil.Process(victim.pid).children()
    )
    victim.kill()
    assert programs_saved(tmp_path / "remote") < 300
    output, errors = running.communicate(timeout=120)
    assert running.returncode == 1, errors
    assert outcome(json.loads(output)) == outcome(local)


def test_a_calculus_in_a_file_and_an_outside_checker_run_there_too(tmp_path, cluster, monkeypatch):
    monkeypatch.chdir(tmp_path)
    there = ("--scheduler", cluster[0], "--seed", 1, "--programs", 100)
    tiny = EXAMPLES / "plugin" / "tiny_calculus.py"
    for subject in (
        ("--calculus", tiny, "--mutant", "first-term-only"),
        ("--checker", misbehaving("accept")),
    ):
        assert [each["leak"] for each in fuzz(*there, *subject)[1]["findings"]] == [True]
    result, _ = fuzz(*there, "--checker", "./no-such-tool")
    assert result.returncode == 2
    assert "the checker does not start" in result.stderr


def test_a_lost_scheduler_is_a_clear_error_and_the_campaign_resumes_locally(tmp_path, cluster):
    address, (scheduler, *_) = cluster
    running = start_fuzz(
        "--programs",
        400_000,
        "--calculus",
        "fragile",
        "--scheduler",
        address,
        "--out",
        tmp_path / "run",
    )
    wait_until(lambda: programs_saved(tmp_path / "run"))
    scheduler.kill()
    errors = running.communicate(timeout=120)[1]
    assert running.returncode == 2
    assert "lost the Dask scheduler" in errors
    assert "Traceback" not in errors
    saved = programs_saved(tmp_path / "run")
    _, totals = fuzz("--resume", "--out", tmp_path / "run", "--programs", saved + 1)
    assert totals["programs"] > saved


def test_no_scheduler_is_a_clear_error_and_leaves_no_folder(tmp_path):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        result, _ = fuzz("--scheduler", address, "--out", tmp_path / "run")
    assert result.returncode == 2
    assert "cannot reach a Dask scheduler" in result.stderr
    assert not (tmp_path / "run").exists()


def test_other_code_then_mutants_then_the_loss_of_every_worker(tmp_path, cluster):
    """One test, since a cluster takes long to start."""
    address, (_, *workers) = cluster
    job = ("--calculus", "fragile", "--scheduler", address)
    environment = own_plugins(tmp_path / "code")
    set_habit(tmp_path / "code", "raises")
    result, _ = fuzz(*job, "--programs", 900, environment=environment)
    assert result.returncode == 2
    assert re.search(
        r"worker tcp://\S+ has other code under test: fragile_habits.py\n", result.stderr
    )

    result = run_dsd(
        "mutants", *job, "--mutant", "raises", "--trials", "2", "--json", **WITH_PLUGINS
    )
    assert [each["killed"] for each in json.loads(result.stdout)] == [2, 0]

    patient = ("--time", "10m", "--wait-for-workers", "1s", "--out", tmp_path / "run")
    running = start_fuzz(*job, *patient)
    wait_until(lambda: programs_saved(tmp_path / "run"))
    for worker in workers:
        worker.kill()
    output, errors = running.communicate(timeout=120)
    totals = json.loads(output)
    assert (running.returncode, totals["verdict"], totals["finished"]) == (3, "no verdict", False)
    assert "every worker of the cluster was gone" in totals["incidents"][-1]
    assert "go on with: dsd fuzz --resume" in errors
    result, _ = fuzz("--resume", "--out", tmp_path / "run", "--programs", totals["programs"] + 1)
    assert result.returncode == 0

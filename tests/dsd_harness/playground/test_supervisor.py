import sys
import time

import pytest

from dsd_harness.playground import supervisor
from tests.dsd_harness.playground.serving import ask, post, receive, send, serving
from tests.support import with_main

REQUEST = post('{"text": ""}')


@pytest.fixture
def endless_workers(monkeypatch):
    """Replaces the worker by one that never answers, and collects its processes."""
    started, start = [], supervisor._start_worker

    def start_and_collect():
        started.append(start())
        return started[-1]

    command = (sys.executable, "-c", "import time; time.sleep(100)")
    monkeypatch.setattr(supervisor, "WORKER_COMMAND", command)
    monkeypatch.setattr(supervisor, "_start_worker", start_and_collect)
    return started


def first_of(workers):
    for _ in range(3000):
        if workers:
            break
        time.sleep(0.01)
    return workers[0]


def test_late_workers_are_killed_and_give_up_their_place(endless_workers):
    with serving(working_seconds=0.2, workers=1) as server:
        for _ in range(2):
            status, answer = ask(server, "check", text="")
            assert status == 422
            assert "more than 0.2 s" in answer["error"]
        assert [each.poll() for each in endless_workers] == [-9, -9]


def test_workers_are_bounded_and_end_when_the_client_leaves(endless_workers):
    with serving(working_seconds=90, workers=1, queueing_seconds=0.05) as server:
        with send(server, REQUEST):
            worker = first_of(endless_workers)
            assert ask(server, "check", text="")[0] == 503
        assert worker.wait(30) == -9
        assert endless_workers == [worker]


def test_no_worker_outlives_the_server(endless_workers):
    with serving(working_seconds=90) as server:
        connection = send(server, REQUEST)
        worker = first_of(endless_workers)
    assert worker.poll() == -9
    assert receive(connection)[0] == 503


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the memory limit")
def test_memory_is_bounded():
    hoarding = with_main("while (1) {" + "p := new Cell(BOT, p);" * 100 + "}")
    with serving(memory_bytes=100 * 2**20, working_seconds=60) as server:
        status, answer = ask(server, "run", text=hoarding)
    assert status == 422
    assert "100 MiB" in answer["error"]


def test_a_crash_is_an_internal_error(monkeypatch):
    monkeypatch.setattr(supervisor, "WORKER_COMMAND", (sys.executable, "-c", "1 / 0"))
    with serving() as server:
        status, answer = ask(server, "check", text="")
    assert status == 500
    assert "internal error: ZeroDivisionError" in answer["error"]


def test_python_in_the_current_folder_is_not_loaded(tmp_path, monkeypatch):
    (tmp_path / "json.py").write_text("raise SystemExit(1)")
    monkeypatch.setattr(sys, "path", [each for each in sys.path if each])
    monkeypatch.chdir(tmp_path)
    with serving() as server:
        assert ask(server, "check", text=with_main("skip;"))[1]["verdict"] == "accept"

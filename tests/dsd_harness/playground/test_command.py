import signal
import socket
import subprocess
import sys
import threading
import webbrowser
from urllib.parse import urlsplit

import pytest

from dsd_harness.cli.playing import playground
from dsd_harness.playground import server
from tests.support import DSD_COMMAND, command_environment, run_dsd


@pytest.fixture
def taken_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_prints_its_url_and_stops_cleanly(stop):
    with subprocess.Popen(
        [*DSD_COMMAND, "playground", "--port", "0"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        env=command_environment(),
    ) as process:
        try:
            url = urlsplit(process.stdout.readline().strip())
            assert url.hostname == "127.0.0.1"
            with socket.create_connection((url.hostname, url.port), timeout=60) as connection:
                connection.sendall(f"GET / HTTP/1.1\r\nHost: {url.netloc}\r\n\r\n".encode())
                assert connection.recv(12) == b"HTTP/1.0 200"
            process.send_signal(stop)
            output, errors = process.communicate(timeout=60)
        finally:
            process.kill()
    assert (process.returncode, output) == (0, "")
    assert "Traceback" not in errors


@pytest.mark.parametrize(
    ("is_terminal", "wanted", "opens"),
    [(True, True, True), (True, False, False), (False, True, False)],
)
def test_opens_a_browser_only_from_a_terminal(is_terminal, wanted, opens, monkeypatch, capsys):
    opened = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    monkeypatch.setattr(sys.stdout, "isatty", lambda: is_terminal)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(server.Server, "serve_forever", lambda _: None)
    earlier_threads = set(threading.enumerate())
    playground(port=0, open_browser=wanted)
    for thread in set(threading.enumerate()) - earlier_threads:
        thread.join(60)
    assert opened == ([capsys.readouterr().out.strip()] if opens else [])


def test_a_port_in_use_is_an_error(taken_port):
    result = run_dsd("playground", "--port", str(taken_port))
    assert (result.returncode, result.stdout) == (2, "")
    assert f"port {taken_port}: it is in use" in result.stderr


def test_a_file_that_is_no_finding_is_an_error(tmp_path):
    (path := tmp_path / "other.json").write_text("{}")
    result = run_dsd("playground", str(path), "--port", "0")
    assert (result.returncode, result.stdout) == (2, "")
    assert "other.json: error: this is no finding" in result.stderr


def test_falls_back_to_a_free_port(taken_port, monkeypatch):
    monkeypatch.setattr(server, "USUAL_PORT", taken_port)
    with server.listen(None) as listening:
        assert listening.server_address[1] != taken_port

# Fixtures are imported, and then named again as parameters.
# ruff: noqa: F811
import select

import pytest

from tests.dsd_harness.playground.serving import post, receive, send, server, serving  # noqa: F401

BODY = '{"text": ""}'


def get(path, host="HOST", method="GET"):
    return f"{method} {path} HTTP/1.1\r\nHost: {host}\r\n\r\n"


REFUSED = {
    "foreign host": (get("/", "elsewhere.invalid:PORT"), 403, "Host"),
    "host without the port": (get("/", "localhost"), 403, "Host"),
    "foreign host and origin": (
        post(BODY, Host="a.invalid", Origin="http://a.invalid"),
        403,
        "Host",
    ),
    "no host": (post(BODY, Host=None), 400, "Host"),
    "two hosts": (post(BODY, host="elsewhere.invalid"), 400, "Host"),
    "foreign origin": (post(BODY, Origin="http://elsewhere.invalid"), 403, "Origin"),
    "origin on another port": (post(BODY, Origin="http://HOST0"), 403, "Origin"),
    "null origin": (post(BODY, Origin="null"), 403, "Origin"),
    "plain text": (post(BODY, Content_Type="text/plain"), 415, "application/json"),
    "no type": (post(BODY, Content_Type=None), 415, "application/json"),
    "no length": (post(BODY, Content_Length=None), 411, "Content-Length"),
    "chunks": (post(BODY, Transfer_Encoding="chunked"), 411, "Transfer-Encoding"),
    "negative length": (post(BODY, Content_Length=-1), 400, "whole number"),
    "too large": (post(" " * 2**21), 413, "256 KiB"),
    "not JSON": (post("{"), 400, "not JSON"),
    "not UTF-8": (post('"\xff"'), 400, "UTF-8"),
    "deep JSON": (post("[" * 200_000), 400, "not JSON"),
    "not an object": (post('["text"]'), 400, "object"),
    "no text": (post("{}"), 400, "'text'"),
    "text is a number": (post('{"text": 1}'), 400, "string"),
    "unknown level": (post('{"text": "", "level": "ir"}'), 400, "'bytecode'"),
    "unknown rules": (post('{"text": "", "rules": "lax"}'), 400, "'published'"),
    "externals": (post('{"text": "", "externals": "mine.py"}'), 400, "not 'externals'"),
    "a file beside the page": (get("/../server.py"), 404, "nothing"),
    "get a task": (get("/check"), 405, "POST"),
    "put the page": (get("/", method="PUT"), 405, "GET"),
    "garbled": ("hello\r\n\r\n", 400, "syntax"),
    "long header": (post(BODY, Cookie="x" * 70_000), 431, "too long"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_refusals_say_why(server, case):
    request, status, reason = REFUSED[case]
    answered, answer = receive(send(server, request))
    assert answered == status
    assert reason in answer["error"]


@pytest.mark.parametrize("host", ["HOST", "localhost:PORT"])
def test_its_own_page_is_served(server, host):
    status, answer = receive(send(server, post(BODY, Host=host, Origin=f"http://{host}")))
    assert status == 200
    assert "verdict" in answer


def test_listens_on_loopback_alone(server):
    assert server.socket.getsockname()[0] == "127.0.0.1"


def test_the_page_may_load_nothing_from_outside(server):
    with send(server, get("/")) as connection, connection.makefile(encoding="utf-8") as response:
        headers = response.read().partition("\n\n")[0]
    assert "Content-Security-Policy: default-src 'none'" in headers
    assert "unsafe" not in headers


def test_a_body_that_never_comes():
    with serving(reading_seconds=0.5) as hasty:
        assert receive(send(hasty, post("", Content_Length=10)))[0] == 408


def test_a_trickle_of_headers_is_cut_off():
    with serving(reading_seconds=0.2) as hasty, send(hasty, "GET / HTTP/1.1\r\nX: ") as connection:
        for _ in range(1000):
            if select.select([connection], [], [], 0.02)[0]:
                break
            connection.sendall(b"x")
        connection.setblocking(False)
        assert connection.recv(1) == b""


def test_connections_are_bounded():
    with serving(connections=1, reading_seconds=60) as small, send(small, "GET ") as first:
        with send(small, "") as second:
            assert second.recv(1) == b""
        first.sendall(b"/ HTTP/1.1\r\n\r\n")
        assert receive(first)[0] == 400

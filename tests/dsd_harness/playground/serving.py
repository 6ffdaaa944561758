"""A playground on a free loopback port, and real HTTP to it."""

import http.client
import json
import socket
import threading
from contextlib import closing, contextmanager

import pytest

from dsd_harness.playground.limits import Limits
from dsd_harness.playground.server import Server


@contextmanager
def serving(finding=None, **limits):
    with Server(0, Limits(**limits), finding) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@pytest.fixture(scope="module")
def server():
    with serving() as running:
        yield running


def send(server, text):
    """The open connection. HOST and PORT in `text` stand for the server's own."""
    host, port = server.server_address
    connection = socket.create_connection((host, port), timeout=60)
    text = text.replace("HOST", f"{host}:{port}").replace("PORT", str(port))
    connection.sendall(text.encode("latin-1"))
    return connection


def receive(connection):
    """The status and the JSON."""
    with connection, closing(http.client.HTTPResponse(connection)) as response:
        response.begin()
        return response.status, json.load(response)


def post(body, path="/check", **headers):
    """The text of a request. A header given as None is left out."""
    usual = {"Host": "HOST", "Content_Type": "application/json", "Content_Length": len(body)}
    given = [(name, value) for name, value in (usual | headers).items() if value is not None]
    lines = [f"{name.replace('_', '-')}: {value}" for name, value in given]
    return "\r\n".join([f"POST {path} HTTP/1.1", *lines, "", body])


def ask(server, task, **question):
    return receive(send(server, post(json.dumps(question), f"/{task}")))

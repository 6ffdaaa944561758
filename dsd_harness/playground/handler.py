"""Takes one request to its response."""

import io
import json
import socket
from collections.abc import Mapping
from dataclasses import dataclass
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import BaseServer
from typing import Any, get_args

from dsd_harness.playground.assets import JSON_TYPE, Asset
from dsd_harness.playground.connection import DeadlineReader, discard_unread, has_hung_up
from dsd_harness.playground.guards import RefusalError, json_body_length, require_own_page
from dsd_harness.playground.limits import Limits
from dsd_harness.playground.question import Task, read_question
from dsd_harness.playground.supervisor import Supervisor

_TASKS_BY_PATH: dict[str, Task] = {f"/{task}": task for task in get_args(Task)}
_COMMON_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True, slots=True)
class Site:
    """What all requests share."""

    assets: Mapping[str, Asset]
    limits: Limits
    supervisor: Supervisor


class Handler(BaseHTTPRequestHandler):
    # Under HTTP/0.9, the default, the reply to a garbled request would have no status.
    default_request_version = "HTTP/1.0"

    def __init__(self, site: Site, request: socket.socket, client: Any, server: BaseServer) -> None:
        self._site = site
        super().__init__(request, client, server)

    def setup(self) -> None:
        super().setup()
        self.rfile.close()
        reader = DeadlineReader(self.connection, self._site.limits.reading_seconds)
        self.rfile = io.BufferedReader(reader)

    def finish(self) -> None:
        super().finish()
        discard_unread(self.connection)

    def _serve(self) -> None:
        try:
            require_own_page(self.headers, self.connection.getsockname()[1])
            content = self._content()
        except RefusalError as refusal:
            self.send_error(refusal.status, str(refusal))
        else:
            self._send(HTTPStatus.OK, content)

    do_GET = do_HEAD = do_POST = do_PUT = do_PATCH = do_DELETE = do_OPTIONS = _serve  # noqa: N815

    @property
    def _route(self) -> str:
        return self.path.partition("?")[0]

    def _allowed_methods(self) -> list[str]:
        if self._route in self._site.assets:
            return ["GET", "HEAD"]
        if self._route in _TASKS_BY_PATH:
            return ["POST"]
        raise RefusalError(HTTPStatus.NOT_FOUND, "there is nothing at this path")

    def _content(self) -> Asset:
        allowed = self._allowed_methods()
        if self.command not in allowed:
            raise RefusalError(HTTPStatus.METHOD_NOT_ALLOWED, f"this path takes {allowed[0]}")
        if self.command != "POST":
            return self._site.assets[self._route]
        task, question = _TASKS_BY_PATH[self._route], read_question(self._read_body())
        answer = self._site.supervisor.ask(task, question, lambda: has_hung_up(self.connection))
        return Asset(JSON_TYPE, answer)

    def _read_body(self) -> bytes:
        length = json_body_length(self.headers, self._site.limits.request_bytes)
        try:
            body = self.rfile.read(length)
        except TimeoutError:
            raise RefusalError(HTTPStatus.REQUEST_TIMEOUT, "the body came too slowly") from None
        if len(body) < length:
            raise RefusalError(
                HTTPStatus.BAD_REQUEST, "the body is shorter than its Content-Length"
            )
        return body

    def send_error(self, code: int, message: str | None = None, explain: str | None = None) -> None:
        status = HTTPStatus(code)
        self._send(
            status, Asset(JSON_TYPE, json.dumps({"error": message or status.phrase}).encode())
        )

    def _send(self, status: HTTPStatus, content: Asset) -> None:
        # A client gets as long to read as it had to write.
        self.connection.settimeout(self._site.limits.reading_seconds)
        self.send_response(status)
        self.send_header("Content-Type", content.content_type)
        self.send_header("Content-Length", str(len(content.body)))
        if status == HTTPStatus.METHOD_NOT_ALLOWED:
            self.send_header("Allow", ", ".join(self._allowed_methods()))
        for name, value in _COMMON_HEADERS.items():
            self.send_header(name, value)
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(content.body)

    def log_message(self, format: str, *args: Any) -> None:
        """A line for each pause in typing would bury the URL."""

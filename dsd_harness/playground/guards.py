"""Decides from its headers whether a request is served.

Any site can make a browser send requests to loopback. Such a request gives itself away by its
Origin, or by its Host if the site's own name was pointed at this machine.
"""

import re
from email.message import Message
from http import HTTPStatus

LOOPBACK = "127.0.0.1"
_IMPLIED_PORT = 80


class RefusalError(Exception):
    """The one way in which a request fails: a status, and a message for its sender."""

    def __init__(self, status: HTTPStatus, message: str) -> None:
        super().__init__(message)
        self.status = status


def require_own_page(headers: Message, port: int) -> None:
    hosts = headers.get_all("Host", [])
    if len(hosts) != 1:
        raise RefusalError(HTTPStatus.BAD_REQUEST, "a request needs exactly one Host header")
    host = hosts[0].strip().lower()
    endings = [f":{port}", ""] if port == _IMPLIED_PORT else [f":{port}"]
    if host not in [name + ending for name in (LOOPBACK, "localhost") for ending in endings]:
        message = f"the Host must be {LOOPBACK}:{port} or localhost:{port}"
        raise RefusalError(HTTPStatus.FORBIDDEN, message)
    if any(origin != f"http://{host}" for origin in headers.get_all("Origin", [])):
        raise RefusalError(HTTPStatus.FORBIDDEN, "the Origin must be the playground's own page")


def json_body_length(headers: Message, most_bytes: int) -> int:
    # A form on another site can post text, but not this type.
    if headers.get_content_type() != "application/json":
        message = "the Content-Type must be application/json"
        raise RefusalError(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, message)
    lengths = headers.get_all("Content-Length", [])
    if not lengths or "Transfer-Encoding" in headers:
        message = "a post needs a Content-Length, and no Transfer-Encoding"
        raise RefusalError(HTTPStatus.LENGTH_REQUIRED, message)
    if len(lengths) > 1 or not re.fullmatch(r"[0-9]{1,20}", lengths[0].strip()):
        raise RefusalError(HTTPStatus.BAD_REQUEST, "the Content-Length must be one whole number")
    length = int(lengths[0])
    if length > most_bytes:
        message = f"the request is over {most_bytes // 1024} KiB; use the dsd command instead"
        raise RefusalError(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, message)
    return length

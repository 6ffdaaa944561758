"""Reads from a client that may be slow, or gone."""

import io
import socket
import time
from contextlib import suppress
from typing import Any

_LINGER_SECONDS = 1.0


class DeadlineReader(io.RawIOBase):
    """Raises TimeoutError once `seconds` have passed over all reads together."""

    def __init__(self, connection: socket.socket, seconds: float) -> None:
        self._connection = connection
        self._deadline = time.monotonic() + seconds

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        remaining = self._deadline - time.monotonic()
        if remaining <= 0:
            raise TimeoutError
        self._connection.settimeout(remaining)
        return self._connection.recv_into(buffer)


def has_hung_up(connection: socket.socket) -> bool:
    connection.settimeout(0)
    try:
        return not connection.recv(io.DEFAULT_BUFFER_SIZE)
    except BlockingIOError:
        return False
    except OSError:
        return True


def discard_unread(connection: socket.socket) -> None:
    """Closing with bytes unread resets the connection, and the client would miss its refusal."""
    with suppress(OSError):
        connection.shutdown(socket.SHUT_WR)
        reader = DeadlineReader(connection, _LINGER_SECONDS)
        while reader.read(io.DEFAULT_BUFFER_SIZE):
            pass

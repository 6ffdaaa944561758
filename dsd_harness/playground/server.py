"""Listens on loopback, with a thread for each of a bounded number of connections."""

import errno
import sys
import threading
from functools import partial
from socketserver import ThreadingTCPServer
from typing import Any

from dsd_base.diagnostics import InputError
from dsd_engine.finding import Finding
from dsd_harness.playground.assets import load_assets
from dsd_harness.playground.guards import LOOPBACK
from dsd_harness.playground.handler import Handler, Site
from dsd_harness.playground.limits import Limits
from dsd_harness.playground.supervisor import Supervisor

# Browsers keep drafts by port, so the same one is tried each time.
USUAL_PORT = 8373
_ANY_FREE_PORT = 0


class Server(ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 64
    # For a quick restart. On Windows it would let two servers share the port.
    allow_reuse_address = sys.platform != "win32"

    def __init__(self, port: int, limits: Limits, finding: Finding | None = None) -> None:
        self._site = Site(load_assets(finding), limits, Supervisor(limits))
        self._places = threading.Semaphore(limits.connections)
        super().__init__((LOOPBACK, port), partial(Handler, self._site))

    @property
    def url(self) -> str:
        return f"http://{LOOPBACK}:{self.server_address[1]}/"

    def verify_request(self, request: Any, client_address: Any) -> bool:
        return self._places.acquire(blocking=False)

    def finish_request(self, request: Any, client_address: Any) -> None:
        try:
            super().finish_request(request, client_address)
        except (ConnectionError, TimeoutError):
            pass  # The page hangs up on every question that a newer one replaces.
        finally:
            self._places.release()

    def server_close(self) -> None:
        super().server_close()
        self._site.supervisor.stop()


def listen(port: int | None, finding: Finding | None = None) -> Server:
    """On `port`, or else on the usual port if that is free. Raises InputError."""
    try:
        return Server(USUAL_PORT if port is None else port, Limits(), finding)
    except OSError as error:
        if error.filename is not None:
            raise  # A damaged installation, which no other port would mend.
        if port is None:
            return listen(_ANY_FREE_PORT, finding)
        cause = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
        hint = "choose another, or leave --port out to get a free one"
        raise InputError.about("--port", f"cannot listen on port {port}: {cause}", hint) from None

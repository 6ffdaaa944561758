"""One run of an outside command, which never blocks us and leaves nothing behind."""

import os
import selectors
import signal
import subprocess
import sys
import weakref
from collections.abc import Sequence
from contextlib import suppress
from time import monotonic
from typing import Literal

MOST_OUTPUT = 32 * 2**20
_MOST_AT_ONCE = 2**16
_KEPT_STDERR = 4000
# Time is counted in slices, so that a machine which was suspended does not blame the tool.
_SLICE_SECONDS = 0.05
# It waits for us to close a pipe, which happens even if we are killed, and then ends its group.
_GUARD = 'read _; [ -z "$1" ] || rm -rf -- "$1"; kill -s KILL 0'

Wait = Literal["line", "exit", "hang", "flood"]


class Process:
    """`scratch` is a folder to remove with it. Raises OSError if the command cannot be run."""

    def __init__(self, words: Sequence[str], scratch: str = "") -> None:
        guard = subprocess.Popen(
            ["/bin/sh", "-c", _GUARD, "guard", scratch],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            process_group=0,
        )
        # We keep the reading end too, to see whether the tool ever read its request.
        self._unread, self._stdin = os.pipe()
        self._selector = selectors.DefaultSelector()
        members = [guard]
        self.stop = weakref.finalize(
            self, _stop, members, (self._unread, self._stdin), self._selector
        )
        try:
            self._child = subprocess.Popen(
                words,
                stdin=self._unread,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                process_group=guard.pid,
            )
        except BaseException:
            self.stop()
            raise
        members.append(self._child)
        os.set_blocking(self._stdin, False)
        self.output, self._errors, self._received = bytearray(), bytearray(), 0
        assert self._child.stdout is not None and self._child.stderr is not None
        self._stdout = self._child.stdout
        self._selector.register(self._stdout, selectors.EVENT_READ, self.output)
        self._selector.register(self._child.stderr, selectors.EVENT_READ, self._errors)

    @property
    def stderr(self) -> str:
        return self._errors[-_KEPT_STDERR:].decode(errors="replace").strip()

    @property
    def status(self) -> int | None:
        return self._child.poll()

    @property
    def has_unread_input(self) -> bool:
        import fcntl
        import termios

        waiting = fcntl.ioctl(self._unread, termios.FIONREAD, bytes(4))
        return int.from_bytes(waiting, sys.byteorder) > 0

    def end_input(self) -> None:
        with open(os.devnull, "rb") as nothing:  # noqa: PTH123
            os.dup2(nothing.fileno(), self._stdin, inheritable=False)

    def wait(self, patience: float, request: bytes = b"") -> Wait:
        """Until the exit or, if there is a request to send, a whole line of output."""
        unsent, waited, self._received = memoryview(request), 0.0, 0
        while waited < patience:
            began, was_over = monotonic(), self.status is not None
            with suppress(BlockingIOError):
                unsent = unsent[os.write(self._stdin, unsent) :] if unsent else unsent
            is_active = self._receive(0 if was_over else 0.001 if unsent else _SLICE_SECONDS)
            if self._received > MOST_OUTPUT:
                return "flood"
            if request and is_active and self._has_line():
                return "line"
            if was_over and not is_active:
                return "exit"
            waited += min(monotonic() - began, 2 * _SLICE_SECONDS)
        return "hang"

    def _has_line(self) -> bool:
        """Only what came last is searched, or a flood would take quadratic time."""
        return self.output.find(b"\n", -_MOST_AT_ONCE) >= 0 and not self.output.isspace()

    def _receive(self, timeout: float) -> bool:
        if not self._selector.get_map():
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(timeout)
            return False
        ready = self._selector.select(timeout)
        for key, _ in ready:
            if not (data := os.read(key.fd, _MOST_AT_ONCE)):
                self._selector.unregister(key.fileobj)
            key.data.extend(data)
            self._received += len(data)
        del self._errors[:-_KEPT_STDERR]
        return bool(ready)


def _stop(
    members: list["subprocess.Popen[bytes]"], pipes: Sequence[int], selector: selectors.BaseSelector
) -> None:
    with suppress(OSError):
        os.killpg(members[0].pid, signal.SIGKILL)
    selector.close()
    for pipe in pipes:
        os.close(pipe)
    for each in members:
        # It may have left the group.
        each.kill()
        each.wait()
        for stream in filter(None, (each.stdin, each.stdout, each.stderr)):
            stream.close()


def ending(status: int) -> str:
    if status < 0:
        return f"was killed by signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status}"

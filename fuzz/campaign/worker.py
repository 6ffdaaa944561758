"""A worker process: reads pickled tasks from stdin, and answers on stdout."""

import os
import pickle
import sys
import threading
import time
from typing import Any

from fuzz.campaign.tasks import Journal, perform
from fuzz.engine.process import prepare_worker
from fuzz.engine.search import crash_evidence


def _leave_with(parent: int) -> None:
    """A killed supervisor cannot stop us, and a worker that hangs never reads the end of stdin."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(0)


def main() -> None:
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    # Whatever a calculus prints must not end up among the answers.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    threading.Thread(target=_leave_with, args=(os.getppid(),), daemon=True).start()

    def send(kind: str, value: Any) -> None:
        try:
            answers.write(pickle.dumps((kind, value)))
            answers.flush()
        except OSError:
            os._exit(0)

    prepared = False
    while True:
        try:
            task, detailed = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            return
        try:
            # Load the calculus first: that is not the work of any case.
            _ = task.target.toolchain
            if not prepared:
                prepare_worker()
                prepared = True
            send("ready", None)
            send("result", perform(task, Journal(send, detailed=detailed)))
        except Exception as error:
            send("failed", crash_evidence(error))


if __name__ == "__main__":
    main()

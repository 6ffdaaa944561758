"""A worker process: reads pickled tasks from stdin, and answers on stdout."""

import gc
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Mapping
from typing import Any

from dsd_base.diagnostics import InputError
from dsd_engine.campaign.tasks import Journal, Result, perform
from dsd_engine.code import code_under_test
from dsd_engine.search import crash_evidence
from dsd_engine.target import Target

# A program's closures are cyclic garbage. Collected after a few programs they are still in the
# processor's cache, which is faster than either Python's default or collecting rarely.
_COLLECTION_THRESHOLDS = (3000, 20, 100)


def prepare_worker() -> None:
    """Ctrl-C reaches the whole process group, and is for the parent to handle."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.freeze()
    gc.set_threshold(*_COLLECTION_THRESHOLDS)


def _leave_with(parent: int) -> None:
    """A killed supervisor cannot stop us, and a worker that hangs never reads the end of stdin."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(0)


def _load(target: Target, expected: Mapping[str, str]) -> Result | None:
    """The answer, if this worker cannot test the target."""
    try:
        if not (code := code_under_test(target.location)).matches(expected):
            return Result(other_code=code)
        _ = target.toolchain
    except Exception as error:
        message = f"a worker cannot load {target.subject}: {crash_evidence(error)}"
        return Result(error=InputError.about(target.location, message), is_unfit=True)
    return None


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
            task, expected, detailed = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            return
        try:
            # Load the calculus first: that is not the work of any case.
            if refusal := _load(task.target, expected):
                send("result", refusal)
                continue
            if not prepared:
                prepare_worker()
                prepared = True
            send("ready", None)
            send("result", perform(task, Journal(send, detailed=detailed)))
        except Exception as error:
            send("failed", crash_evidence(error))


if __name__ == "__main__":
    main()

"""The process of one edit: it limits itself, sets the import hook, and only then loads the rest."""

import os
import pickle
import resource
import signal
import sys
import threading
import time
from contextlib import suppress

from dsd_engine.edits.importing import serve
from dsd_engine.edits.protocol import Answers, Job

MEMORY_BYTES = 2 * 1024**3
TIMER_SIGNALS = (signal.SIGPROF, signal.SIGALRM)

# For code that waits and uses no CPU. It is long, since a busy machine must not pass for a hang.
_WALL_SECONDS_PER_CPU_SECOND = 30


def allow(seconds: float) -> None:
    """The kernel ends this process unless this is called again in time, even in a loop in C."""
    signal.setitimer(signal.ITIMER_PROF, seconds)
    signal.setitimer(signal.ITIMER_REAL, seconds * _WALL_SECONDS_PER_CPU_SECOND)


def _leave_with_parent() -> None:
    """The parent keeps stdin open for as long as it lives."""
    os.read(0, 1)
    os.killpg(os.getpid(), signal.SIGKILL)


def _limit_resources() -> None:
    for each in TIMER_SIGNALS:
        signal.signal(each, signal.SIG_DFL)
    for kind, limit in ((resource.RLIMIT_DATA, MEMORY_BYTES), (resource.RLIMIT_CORE, 0)):
        # It fails if the limit is lower already.
        with suppress(ValueError, OSError):
            resource.setrlimit(kind, (limit, limit))


def main() -> None:
    answers = Answers(os.dup(1))
    # Whatever a calculus prints must not end up among the answers.
    os.dup2(2, 1)
    job: Job = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    _limit_resources()
    allow(job.load_patience)
    imported = serve(job.texts)
    try:
        from dsd_engine.edits.examination import Examination

        examination = Examination(job, answers, lambda: allow(job.patience))
    except BaseException as error:
        answers.send("not loaded", f"{type(error).__name__}: {error}")
    else:
        answers.send("loaded", time.process_time())
        examination.run()
        answers.send("done", imported)
    # Nothing needs tidying, and an edit may have left a thread that never ends.
    os._exit(0)


if __name__ == "__main__":
    main()

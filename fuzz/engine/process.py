"""Sets up a process that does nothing but search."""

import gc
import signal

# A program's closures are cyclic garbage. Collected after a few programs they are still in the
# processor's cache, which is faster than either Python's default or collecting rarely.
_COLLECTION_THRESHOLDS = (3000, 20, 100)


def prepare_worker() -> None:
    """Ctrl-C reaches the whole process group, and is for the parent to handle."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.freeze()
    gc.set_threshold(*_COLLECTION_THRESHOLDS)

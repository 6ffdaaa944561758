"""Garbage collection, set for a process that does nothing but search."""

import gc

# A program's closures are cyclic garbage. Collected after a few programs they are still in the
# processor's cache, which is a third faster than either Python's default or collecting rarely.
_THRESHOLDS = (3000, 20, 100)


def tune_for_search() -> None:
    gc.freeze()
    gc.set_threshold(*_THRESHOLDS)

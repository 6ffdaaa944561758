"""The child process: reads one job from stdin, writes one answer to stdout, and ends."""

import json
import math
import sys
from contextlib import suppress

from dsd_harness.playground.question import Question

OUT_OF_MEMORY_STATUS = 71


def _confine(memory_bytes: int, seconds: float) -> None:
    if sys.platform == "win32":
        return
    import resource

    bounds = {
        resource.RLIMIT_AS: memory_bytes,
        # The server kills a late worker. This ends one whose server was itself killed.
        resource.RLIMIT_CPU: math.ceil(seconds) + 1,
        resource.RLIMIT_CORE: 0,
    }
    for kind, bound in bounds.items():
        # Fails where a lower limit is in force, or the system has no such limit.
        with suppress(ValueError, OSError):
            resource.setrlimit(kind, (bound, bound))


def main() -> int:
    job = json.load(sys.stdin)
    from dsd_harness.playground.answers import answer

    _confine(job["memory_bytes"], job["seconds"])
    try:
        sys.stdout.write(json.dumps(answer(job["task"], Question(**job["question"]))))
    except MemoryError:
        return OUT_OF_MEMORY_STATUS
    return 0


if __name__ == "__main__":
    sys.exit(main())

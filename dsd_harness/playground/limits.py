"""What one request may cost."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Limits:
    # Several thousand lines, which is more than anyone edits in a browser.
    request_bytes: int = 256 * 1024
    # For the whole request, so that a trickle of bytes cannot hold a connection open.
    reading_seconds: float = 5.0
    # Room for the leak search, the proof and a worker's start on a busy machine.
    working_seconds: float = 15.0
    # Address space, of which Python and NumPy reserve a part that they never touch.
    memory_bytes: int = 2**30
    # One page asks for a check, a run and a leak search at once.
    workers: int = 3
    queueing_seconds: float = 5.0
    # Each has a thread. A browser opens about six.
    connections: int = 64


# A loop that never ends is a normal state of a program being typed, so runs are short.
FUEL = 100_000
LEAK_SEARCH_SECONDS = 3.0
PROOF_SECONDS = 3.0

# More would slow the page, and nobody would read it.
MOST_DIAGNOSTICS = 100
MOST_OUTPUT_CHARACTERS = 500_000

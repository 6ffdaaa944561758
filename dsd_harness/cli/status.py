"""The exit statuses, which mean the same in every command."""

from enum import IntEnum


class ExitStatus(IntEnum):
    OK = 0
    NEGATIVE_VERDICT = 1
    BAD_INPUT = 2
    NO_VERDICT = 3
    INTERNAL_ERROR = 70
    # As a shell reports SIGINT and SIGPIPE.
    INTERRUPTED = 130
    BROKEN_PIPE = 141

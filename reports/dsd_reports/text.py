"""Text and numbers as every kind of report shows them."""

from datetime import UTC, datetime

from dsd_base.diagnostics import printable


def printable_lines(text: str) -> str:
    """Without the control characters and lone surrogates that XML and UTF-8 cannot hold."""
    return "\n".join(printable(line.expandtabs(4)) for line in text.split("\n"))


def shortened(text: str, width: int) -> str:
    text = printable(text)
    return text if len(text) <= width else f"{text[: width - 1]}…"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def share(part: float, whole: float) -> str:
    """Never rounds some to none, or most to all."""
    if not whole:
        return "–"
    percent = 100 * part / whole
    if 0 < percent < 0.1:
        return "<0.1%"
    return ">99.9%" if 99.9 < percent < 100 else f"{percent:.1f}%"


def duration(seconds: float) -> str:
    if seconds < 0.9995:
        return f"{1000 * seconds:.3g} ms"
    if seconds < 120:
        return f"{seconds:.3g} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours:,} h {minutes} min" if hours else f"{minutes} min"


def day(iso: str) -> str:
    try:
        return f"{datetime.fromisoformat(iso).astimezone(UTC):%d %b}"
    except (ValueError, OverflowError):
        return "?"


def moment(iso: str) -> str:
    try:
        return f"{datetime.fromisoformat(iso).astimezone(UTC):%Y-%m-%d %H:%M} UTC"
    except (ValueError, OverflowError):
        return iso

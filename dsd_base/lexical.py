"""What the text of programs and lattices has in common: spaces, line ends and comments."""

# Editors and web pages leave these behind. They separate words, as any space does.
ZERO_WIDTH = "\u200b\u200c\u200d\u2060\ufeff"

# An unclosed comment runs to the end, so that many of them cost no more than one.
COMMENT = r"//[^\n]*|/\*(?s:.*?)(?:\*/|\Z)"


def is_unclosed(comment: str) -> bool:
    return comment.startswith("/*") and not comment[2:].endswith("*/")


def tidy(text: str) -> str:
    """Without the byte-order mark and DOS's end-of-file mark, and with one kind of line end."""
    text = text.lstrip("\ufeff")
    if (trimmed := text.rstrip()).endswith("\x1a"):
        text = trimmed.rstrip("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def tidy_code(text: str) -> str:
    """Also break lines where Unicode does, lest a comment hide what an editor shows as code."""
    return tidy(text).replace("\u2028", "\n").replace("\u2029", "\n")

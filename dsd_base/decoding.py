"""Turns bytes into text, and guesses only where a wrong guess would change nothing."""

import codecs
import re

from dsd_base.diagnostics import Diagnostic, InputError, SourceText
from dsd_base.lexical import tidy

# UTF-32's little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_SAMPLE_BYTES = 4096
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
# How `surrogateescape` keeps a byte that is not UTF-8. 0xa0, the no-break space, is left out.
_STRAY = r"[\udc80-\udc9f\udca1-\udcff]"
_SAVE_AS_UTF8 = "save it as plain text in UTF-8"


def decode(data: bytes, name: str, comment: str) -> str:
    """Bytes that are not UTF-8 are read as Windows-1252 within matches of `comment`."""
    if encoding := _wide_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            if not data.startswith(tuple(_MARKS)):
                raise _binary(name) from None
            before = tidy(data[: error.start].decode(encoding))
            place = SourceText(name, before).place_at(len(before))
            message = f"the file begins as {encoding[:6].upper()} text, but is damaged here"
            problem = Diagnostic(message, place, hints=(_SAVE_AS_UTF8,))
            raise InputError(SourceText(name), [problem]) from None
    else:
        text = data.decode("utf-8", "surrogateescape")
    sample = text[:_SAMPLE_BYTES]
    if "\0" in text or len(_CONTROL.findall(sample)) > 2 + len(sample) // 20:
        raise _binary(name)
    text = tidy(text)
    if text.isascii() or not re.search(r"[\udc80-\udcff]", text):
        return text
    return _with_windows_1252(text, name, comment)


def _binary(name: str) -> InputError:
    return InputError.about(name, "this is a binary file, not text", _SAVE_AS_UTF8)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    if b"\0" not in sample:
        return None

    def ascii_bytes(encoding: str) -> int:
        count = len(re.findall(r"[\t\n\r -~]", sample.decode(encoding, "replace")))
        return count * len(" ".encode(encoding))

    # Without a mark, the right reading is the one that finds the syntax, which is ASCII.
    best = max(_MARKS.values(), key=ascii_bytes)
    return best if ascii_bytes(best) * 10 >= len(sample) else None


def _with_windows_1252(text: str, name: str, comment: str) -> str:
    characters = bytes(range(0x80, 0x100)).decode("cp1252", "replace")
    source = SourceText(name, text.translate(dict(enumerate(characters, 0xDC80))))
    for match in re.finditer(f"{comment}|(?P<stray>{_STRAY})", text):
        if match["stray"]:
            byte = ord(match["stray"]) - 0xDC00
            problem = Diagnostic(
                f"the file is not UTF-8 text: byte 0x{byte:02x} is outside a comment",
                source.place_at(match.start()),
                (f"it is '{characters[byte - 0x80]}' in Windows-1252, but code pages differ",),
                (_SAVE_AS_UTF8,),
            )
            raise InputError(source, [problem])
    return source.text

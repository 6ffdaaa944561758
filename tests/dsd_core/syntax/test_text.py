import pytest

from dsd_core.diagnostics import InputError
from dsd_core.syntax import text


def test_byte_order_mark_and_line_endings_are_normalised(tmp_path):
    (tmp_path / "a").write_bytes(b"\xef\xbb\xbfone\r\ntwo\rthree\n")
    assert text.read_text(tmp_path / "a") == "one\ntwo\nthree\n"


def test_a_bad_byte_is_located(tmp_path):
    (tmp_path / "a").write_bytes(b"\xef\xbb\xbfone\n\xc3\xa4b\xe9 ")
    with pytest.raises(InputError, match=r"a:2:3: error: the file is not UTF-8 text: byte 0xe9"):
        text.read_text(tmp_path / "a")


@pytest.mark.parametrize("name", ["missing", ".", "nul\0"], ids=["missing", "folder", "nul"])
def test_an_unreadable_file_is_an_input_error(tmp_path, name):
    with pytest.raises(InputError, match="cannot read the file: "):
        text.read_text(tmp_path / name)


def test_size_has_a_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 2**20)
    (tmp_path / "a").write_bytes(b" " * (2**20 + 1))
    with pytest.raises(InputError, match="larger than 1 MiB"):
        text.read_text(tmp_path / "a")

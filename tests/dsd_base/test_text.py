import gzip
import re

import pytest

import dsd_harness as dsd
from dsd_base import text
from dsd_base.diagnostics import InputError
from dsd_harness.programs import tree_of
from tests.support import with_main

COMMENTS = "// café \u2019\n/* 5 € */\n"
WIDE = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
SAVED_AS = {
    **{name: lambda s, name=name: s.encode(name) for name in (*WIDE, "cp1252")},
    **{f"{n} marked": lambda s, n=n: f"\ufeff{s}".encode(n) for n in (*WIDE, "utf-8")},
    "crlf": lambda s: s.replace("\n", "\r\n").encode(),
    "cr": lambda s: s.replace("\n", "\r").encode(),
    "tabs": lambda s: s.replace(" ", "\t").encode(),
    "no-break spaces": lambda s: s.replace(" ", "\xa0").encode(),
    "cp1252 no-break spaces": lambda s: s.replace(" ", "\xa0").encode("cp1252"),
    "zero-width spaces": lambda s: s.replace(" ", "\u200b \u2060").encode(),
    "one stray byte": lambda s: s.encode().replace("é".encode(), b"\xe9"),
    "ctrl-z": lambda s: s.encode() + b"\x1a",
    "no final newline": lambda s: s.rstrip().encode(),
}
each_way_of_saving = pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)


@pytest.fixture
def saved(tmp_path):
    def write(data, name="a"):
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return write


@each_way_of_saving
def test_every_kind_of_file_reads_the_same(saved, save):
    for name, body in (("a.dsd", "ret := 1;"), ("a.dsdbc", "push 1\nstore ret")):
        program = COMMENTS + with_main(body)
        clean = tree_of(dsd.load(saved(program.encode(), name)))
        assert tree_of(dsd.load(saved(save(program), name))) == clean
    lattice = text.read_text(saved(save(f"{COMMENTS}L < A < H\nL < B < H\n")))
    assert str(dsd.parse_lattice(lattice)) == "L<A<H, L<B<H"
    assert text.read_json(saved(save('{\n "a": [1, "//café"]\n}\n'))) == {"a": [1, "//café"]}


@pytest.mark.parametrize("line_end", ["\r", "\r\n", "\u2028"])
def test_text_given_directly_is_as_forgiving(line_end):
    def untidy(clean):
        return "\ufeff" + clean.replace("\n", line_end).replace(" ", "\xa0\u200b") + "\x1a"

    assert dsd.run(dsd.parse(untidy(with_main("// one\nret := 1;")))).value == 1
    assert str(dsd.parse_lattice(untidy("L < A // low\nA < H"))) == "L<A<H"


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"\xef\xbb\xbfone\n\xc3\xa4b\xe9 ", "a:2:3: error: the file is not UTF-8 text: byte 0xe9"),
        (b"/* \xe9 */ \x93", "a:1:9: error: the file is not UTF-8 text: byte 0x93"),
        ("\ufeffone\ntwo".encode("utf-16-le")[:-1], "a:2:3: error: the file begins as UTF-16"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary file"),
        (gzip.compress(with_main("").encode(), mtime=0), "binary file"),
        (bytes(100), "binary file"),
    ],
    ids=["name", "quote", "cut", "png", "gzip", "zeros"],
)
def test_what_cannot_be_decoded_is_refused(saved, data, said):
    with pytest.raises(InputError, match=said):
        text.read_text(saved(data))


@pytest.mark.parametrize("name", ["missing", ".", "nul\0"], ids=["missing", "folder", "nul"])
def test_an_unreadable_file_is_an_input_error(tmp_path, name):
    with pytest.raises(InputError, match="cannot read the file: "):
        text.read_text(tmp_path / name)


def test_size_has_a_limit(saved, monkeypatch):
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 2**20)
    with pytest.raises(InputError, match="larger than 1 MiB"):
        text.read_text(saved(b" " * (2**20 + 1)))


def test_json_strings_keep_their_contents(saved):
    written = '\xa0["\xa0\ufeff\u2028",\ufeff"[[NaN\\"", "\\ud83d\\ude00"]'
    assert text.read_json(saved(written.encode())) == ["\xa0\ufeff\u2028", '[[NaN"', "\U0001f600"]


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"", "the file is empty"),
        (b'{"a":\n', "was it cut short?"),
        (b"[" * 100_000, "1:101: error: the JSON nests more than 100 deep"),
        (b"[\n" + b"9" * 5000 + b"]", "2:1: error: this number has more than 100 digits"),
        (b"[1e999]", "1:2: error: this number is too large"),
        (b"[-Infinity]", "-Infinity is no number"),
        (b"[1 2, NaN]", "1:4: error: this is not JSON: Expecting ','"),
        (b'["\\ud800"]', "half of a surrogate pair"),
        (b'{"a": {"a": 1}, "\\u0061": 2}', '1:17: error: the key "a" appears twice'),
        (b'["// fine\\n caf\xe9"]', "byte 0xe9 is outside a comment"),
        ("{\u201ca\u201d: 1}".encode(), "straight double quotes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_json_is_located(saved, data, said):
    with pytest.raises(InputError, match=re.escape(said)):
        text.read_json(saved(data))

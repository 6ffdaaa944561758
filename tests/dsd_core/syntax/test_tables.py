import pytest

from dsd_core.syntax import parser
from dsd_core.syntax.tables import parser_for


def parses_with_cache_in(folder, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(folder))
    monkeypatch.setattr(parser, "parser_for", parser_for.__wrapped__)
    (parsed,) = parser.parse_bytecode("class A { fdelta : BOT; }").classes
    return parsed.name == "A"


def test_tables_are_kept_reused_and_rebuilt_when_damaged(tmp_path, monkeypatch):
    assert parses_with_cache_in(tmp_path, monkeypatch)
    (file,) = (tmp_path / "dsd-harness").iterdir()
    written = file.stat().st_mtime_ns
    assert parses_with_cache_in(tmp_path, monkeypatch)
    assert file.stat().st_mtime_ns == written
    file.write_bytes(file.read_bytes()[:1000])
    assert parses_with_cache_in(tmp_path, monkeypatch)
    assert file.stat().st_size > 1000


def test_parsing_needs_no_cache(tmp_path, monkeypatch):
    (tmp_path / "not-a-folder").touch()
    assert parses_with_cache_in(tmp_path / "not-a-folder", monkeypatch)


@pytest.mark.parametrize("relative", ["cache", ".", ""])
def test_a_relative_cache_folder_is_ignored(tmp_path, monkeypatch, relative):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    assert parses_with_cache_in(relative, monkeypatch)
    assert not list((tmp_path / "here").iterdir())
    assert list((tmp_path / "home" / ".cache" / "dsd-harness").iterdir())

from dsd_core.syntax.parser import parse_bytecode, parse_source
from dsd_core.syntax.printer import show_program
from dsd_core.toolchain import Toolchain
from tests.support import data_files, each_file, with_main


@each_file(data_files("cases", "typing", "thesis"))
def test_listings_read_back(path):
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".dsd":
        source = parse_source(text)
        assert parse_source(show_program(source)) == source
        bytecode = Toolchain().compile(source)
    else:
        bytecode = parse_bytecode(text)
    assert parse_bytecode(show_program(bytecode)) == bytecode


def test_only_needed_brackets_are_printed():
    program = parse_source(with_main("ret := ((1 - 2) - (3 - 4)) * (n) + (5 * (p).v);"))
    assert "ret := (1 - 2 - (3 - 4)) * n + 5 * p.v;" in show_program(program)

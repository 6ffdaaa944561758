"""Both languages read back, and bad text is reported with its place."""

import pytest

from dsd_calculi.stackasm.calculus import STACKASM
from dsd_calculi.stackasm.files import read, text_of
from dsd_calculi.stackasm.source.syntax import Program
from dsd_calculi.stackasm.toolchain import Toolchain
from dsd_engine.plugin import InputError, SeededChoices, SourceText
from tests.support import EXAMPLES


def assert_reads_back(program):
    name = "a.while" if isinstance(program, Program) else "a.stack"
    again = read(SourceText(name, text_of(program)))
    assert (again.registers, again.procedures) == (program.registers, program.procedures)


@pytest.mark.parametrize("generator", STACKASM.generators, ids=lambda each: each.name)
def test_generated_programs_and_their_code_read_back(generator):
    for index in range(60):
        program = next(generator.generate(SeededChoices(7, index), Toolchain())).program
        assert_reads_back(program)
        assert_reads_back(Toolchain().compile(program))


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("stackasm/*")), ids=lambda path: path.name)
def test_examples_read_back(path):
    assert_reads_back(read(SourceText(path.name, path.read_text(encoding="utf-8"))))


@pytest.mark.parametrize(
    ("suffix", "line", "column", "message"),
    [
        ("while", "proc main() { x := z; }", 20, "unknown register 'z'"),
        ("while", "proc main() { x := 1 }", 22, "unexpected '}'"),
        ("while", "proc main() { x := 1 < 2 < 3; }", 26, "unexpected '<'"),
        ("while", "proc main() { g(); }", 15, "unknown procedure 'g'"),
        ("while", "proc main() { main(1); }", 15, "it takes 0 and is given 1"),
        ("while", "proc main(x) { }", 6, "takes no parameters"),
        ("while", "proc f(x, x) { } proc main() { }", 6, "names a parameter twice"),
        ("while", "proc f() { }", 6, "no procedure 'main'"),
        ("while", "high x; proc main() { }", 6, "register 'x' is declared twice"),
        ("while", "low goto; proc main() { }", 5, "keyword of the target language"),
        ("stack", "proc main { load z; return; }", 13, "unknown register 'z'"),
        ("stack", "proc main { call g; return; }", 13, "unknown procedure 'g'"),
        ("stack", "proc main { goto 0; }", 13, "no instruction main.0"),
        ("stack", "proc main { prim 1; }", 13, "run off the end"),
        ("stack", "proc main { 2: return; }", 13, "instruction 1 of 'main', not 2"),
        ("stack", "proc main { if 2 region {g.1}; return; }", 13, "no instruction g.1"),
        ("stack", "proc main { if 2 region {} junction 3; return; }", 13, "no instruction main.3"),
        ("stack", "proc main { return; } proc main { return; }", 28, "declared twice"),
    ],
)
def test_malformed_text_is_reported_with_its_place(suffix, line, column, message):
    with pytest.raises(InputError) as raised:
        read(SourceText(f"a.{suffix}", f"low x;\n{line}"))
    (error,) = raised.value.diagnostics
    assert error.place == (2, column)
    assert message in error.message

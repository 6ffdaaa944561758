"""Printing and parsing are inverse, and bad text gets a place and a cause."""

from contextlib import suppress

import pytest

from dsd_calculi.talc.calculus import TALC
from dsd_calculi.talc.compiler import compiled_state
from dsd_calculi.talc.target.parser import parse_target
from dsd_calculi.talc.target.printer import show_target
from dsd_engine.plugin import InputError, SeededChoices, SourceText
from tests.support import EXAMPLES

SOUND = TALC.rules["sound"]()
HEAD = "lattice L<H;\ndata d: <int@L>@L;\nstart {sp: nil}:\n"


def first_cases(generator, count):
    return [next(iter(generator.generate(SeededChoices(2, n), SOUND))) for n in range(count)]


@pytest.mark.parametrize("generator", TALC.generators, ids=lambda each: each.name)
def test_generated_cases_read_back_as_the_same_trees(generator):
    for case in first_cases(generator, 30):
        assert TALC.decode(TALC.encode(case)) == case


def test_compiled_code_reads_back():
    for case in first_cases(TALC.generators[0], 15):
        code = (SOUND.compile(case.program), compiled_state(case.left))
        assert parse_target(SourceText("code.tal", show_target(*code))) == code


@pytest.mark.parametrize(
    ("suffix", "text", "place", "cause"),
    [
        ("imp", "var l: low;\nl := m;", (2, 6), "'m' is not declared"),
        ("imp", "var l: low;\nvar l: high;", (2, 5), "declared twice"),
        ("imp", "var l: low;\nf(l);", (2, 1), "'f' is not declared"),
        ("imp", "proc f<low>(x: low) {}\nf();", (2, 1), "takes 1 argument(s), not 0"),
        ("imp", "var l: low;\nl := ;", (2, 6), "unexpected ';'"),
        ("tal", HEAD + "jmp nowhere;", (4, 1), "'nowhere' is not declared"),
        ("tal", HEAD + "mov d, 1; jmp d;", (4, 5), "'d' is not a register"),
        ("tal", HEAD + "halt [int@M];", (4, 1), "'M' is not in the lattice"),
        ("tal", HEAD + "jmp d[$s];", (4, 1), "$s is not bound"),
        ("tal", HEAD + "lower r1;", (4, 1), "only a word"),
        ("tal", HEAD + "jmp d[r1];", (4, 1), "only a word"),
        ("tal", HEAD + "salloc 999999999; jmp d;", (4, 1), "at most"),
        ("tal", HEAD + "jmp d;\nstate { d = 1, 2; }", (5, 9), "1 word(s), not 2"),
        ("tal", HEAD + "jmp d;\nstate { e = 1; }", (5, 9), "neither data nor"),
        ("tal", HEAD + f"halt [{'<' * 500}ns{'>@L' * 500}];", (4, 1), "nested too deeply"),
        ("tal", "lattice A<B, A<C; start {sp: nil}: halt [ns];", (1, 1), "no join"),
        ("tal", "lattice L; start {r1: <>@L, sp: nil}: halt [ns];", (1, 12), "no initial value"),
    ],
    ids=lambda each: str(each)[-24:],
)
def test_malformed_text_is_explained(suffix, text, place, cause):
    with pytest.raises(InputError) as caught:
        TALC.files.check(SOUND, SourceText(f"bad.{suffix}", text), compiled=False)
    (error,) = caught.value.diagnostics
    assert error.place == place
    assert cause in error.message


@pytest.mark.parametrize("name", ["figure5.tal", "payroll.imp"])
def test_a_file_with_a_word_misplaced_gets_a_verdict_or_an_input_error(name):
    words = (EXAMPLES / "talc" / name).read_text(encoding="utf-8").split(" ")
    choices, statuses = SeededChoices(1), []
    for _ in range(200):
        mangled = list(words)
        mangled[choices.below(len(words))] = choices.pick(words)
        file = SourceText(name, " ".join(mangled))
        with suppress(InputError):
            TALC.files.check(SOUND, file, compiled=True)
            statuses.append(TALC.files.run(SOUND, file, compiled=True, fuel=200).status)
    assert "finished" in statuses

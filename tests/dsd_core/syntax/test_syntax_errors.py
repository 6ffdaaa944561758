import pytest

import dsd_harness as dsd
from tests.support import BODY_LINE, with_main


@pytest.mark.parametrize(
    ("body", "column", "said"),
    [
        ("ret = 1;", 5, "write ':=' to assign"),
        ("ret := 1 @ 2;", 10, "unexpected character '@'"),
        ("if (1) { ret := 1 }", 19, "is a ';' missing"),
        ("ret := ;", 8, "expected: '!', '(', '-', 'BOT', 'TOP', 'new', 'null', a name, a number"),
        ("skip; /* never closed", 7, "this comment is never closed"),
        ("skip; var x : BOT;", 11, "'var' lines come first"),
        ("this.main(BOT);", 10, "a call stores its result"),
        ("0: push 1", 2, "belongs in a .dsdbc file"),
        ("} }", 3, "write [] for none"),
        ("ret := " + "9" * 5000 + ";", 8, "does not fit in 64 bits"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_slip_gets_its_place_and_cause(body, column, said):
    with pytest.raises(dsd.InputError) as caught:
        dsd.parse(with_main(body))
    assert caught.value.diagnostics[0].place == (BODY_LINE, column)
    assert said in str(caught.value)


def test_source_in_a_bytecode_file_is_recognised():
    with pytest.raises(dsd.InputError, match="this looks like source"):
        dsd.parse(with_main("ret := 1;"), level="bytecode")


def test_a_truncated_file():
    with pytest.raises(dsd.InputError, match=r":1:9: error: unexpected end of the file"):
        dsd.parse("class A {")


def test_control_characters_do_not_reach_the_terminal():
    with pytest.raises(dsd.InputError) as caught:
        dsd.parse("class \x1b[2J")
    assert "\x1b" not in str(caught.value)

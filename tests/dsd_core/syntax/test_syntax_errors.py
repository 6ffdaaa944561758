"""Each slip is written with `‸` where the message must point."""

import pytest

import dsd_harness as dsd
from tests.support import with_main

MARK = "‸"
HEAD = "BOT m(xdelta: BOT) : BOT"


def assert_explained(marked, said, level="source"):
    lines = marked[: marked.index(MARK)].split("\n")
    with pytest.raises(dsd.InputError) as caught:
        dsd.parse(marked.replace(MARK, ""), level=level)
    assert said in str(caught.value)
    assert caught.value.diagnostics[0].place == (len(lines), len(lines[-1]) + 1)


def each_slip(*slips):
    return pytest.mark.parametrize(("text", "said"), slips, ids=[text[:40] for text, _ in slips])


@each_slip(
    ("ret ‸= 1;", "write ':=' to assign"),
    ("p.v ‸== 1;", "'==' does not assign"),
    ("if (n ‸= 1) { }", "'=' does not compare"),
    ("if (n ‸:= 1) { }", "write '==' to compare"),
    ("var x : BOT ‸= 1;", "a declaration takes no value"),
    ("ret := 1 ‸@ 2;", "unexpected character '@'"),
    ("if (1) { ret := 1‸ }", "missing ';'"),
    ("ret := n‸ // why\n\n p.v := 2;", "missing ';'"),
    ("ret := 1‸\n if (1) { }", "missing ';'"),
    ("var x : BOT‸\n skip;", "missing ';'"),
    ("ret := ‸;", "expected: '!', '(', '-', 'BOT', 'TOP', 'new', 'null', a name, a number"),
    ("skip; ‸/* never closed", "this comment is never closed"),
    ("skip; ‸/*/", "this comment is never closed"),
    ("skip; var ‸x : BOT;", "'var' lines come first"),
    ("this.main‸(BOT);", "a call stores its result"),
    ("ret := main‸(BOT);", "a call needs a receiver"),
    ("0‸: push 1", "belongs in a .dsdbc file"),
    ("ret := ‸" + "9" * 5000 + ";", "does not fit in 64 bits"),
    ("ret := ‸0x10;", "neither a number nor a name"),
    ("ret := ‸top;", "did you mean 'TOP'?"),
    ("ret := ‸Bot;", "did you mean 'BOT'?"),
    ("ret := ‸XDELTA;", "did you mean 'xdelta'?"),
    ("ret := ‸true;", "write 1 for true"),
    ("ret := ‸v;", "this.v"),
    ("ret := ‸rte;", "did you mean 'ret'?"),
    ("var x : ‸xdelta;", "did you mean 'XDELTA'?"),
    ("var x : ‸int;", "one of BOT, TOP, XDELTA"),
    ("var x : ‸FDELTA;", "not a type for a variable"),
    ("‸return 1;", "write 'ret := value;'"),
    ("‸return;", "DSD has no 'return'"),
    ("‸whlie (1) { }", "did you mean 'while'?"),
    ("if (1) { } ‸esle { }", "did you mean 'else'?"),
    ("if (1) { } ‸elseif (1) { }", "'else if'"),
    ("if (1) ‸thn { }", "did you mean 'then'?"),
    ("‸varx : BOT;", "'var x', with a space"),
    ("p := ‸newEmpty(BOT);", "'new Empty', with a space"),
    ("ret := (1 + 2‸;", "missing ')'"),
    ("if (n‸ { }", "missing ')'"),
    ("if‸ n { }", "missing '('"),
    ("if (n)‸ skip;", "missing '{'"),
    ("    if (n) ‸{\n      skip;", "this '{' is never closed"),
    ("ret := ‸\u201c1\u201d;", "no quotes"),
    ("ret := 2 ‸\u2013 1;", "write a plain '-'"),
    ("re‸\u200bt := 1;", "an invisible space"),
)
def test_a_slip_in_a_body(text, said):
    assert_explained(with_main(text), said)


@pytest.mark.parametrize("level", ["source", "bytecode"])
@each_slip(
    (f"‸(BOT) {HEAD} {{ }} []", "missing '[]' before this method"),
    (f"‸{HEAD} {{ }} []", "missing '[] (BOT)' before this method"),
    (f"[] (BOT) {HEAD} {{ }}‸", "missing '[]' after this method"),
    (f"[] (BOT) {HEAD} {{ }}‸\n[] (BOT) {HEAD}; []", "missing '[]' after this method"),
    (f"[] (BOT) {HEAD} {{ }} []\n‸(BOT) {HEAD}; []", "missing '[]' before this method"),
    (f"[]‸ {HEAD}; []", "write (BOT)"),
    (f"[] (‸) {HEAD}; []", "write (BOT)"),
    ("[] (BOT) BOT m(‸) : BOT; []", "write (xdelta: BOT)"),
    (f"[] (‸top) {HEAD}; []", "did you mean 'TOP'?"),
    (f"[] (‸XDELTA) {HEAD}; []", "did you mean 'xdelta'?"),
    ("[] (BOT) ‸Bot m(xdelta: BOT) : BOT; []", "did you mean 'BOT'?"),
    (f"[xdelta ‸-> TOP] (BOT) {HEAD}; []", "write '~>'"),
    (f"[this.fdelta ‸<= TOP] (BOT) {HEAD}; []", "write '~>'"),
    (f"[xdelta ~> TOP‸ (BOT) {HEAD}; []", "missing ']'"),
    ("v : ‸top;", "did you mean 'TOP'?"),
    ("v : TOP‸\n w : TOP;", "missing ';'"),
)
def test_a_slip_in_a_declaration(text, said, level):
    assert_explained(f"class A {{ fdelta : BOT;\n{text}\n}}", said, level)


@each_slip(
    ("‸classA { fdelta : BOT; }", "'class A', with a space"),
    ("‸Class A { fdelta : BOT; }", "did you mean 'class'?"),
    ("class A ‸extend B { }", "did you mean 'extends'?"),
    ("class A ‸{", "never closed"),
    ("class A ‸{ fdelta : BOT;\nclass B { }", "never closed"),
    ("class A { fdelta : BOT; } ‸}", "unexpected '}'"),
)
def test_a_slip_around_classes(text, said):
    assert_explained(text, said)


@each_slip(
    ("‸loadn", "'load n', with a space"),
    ("‸push1", "'push 1', with a space"),
    ("‸psuh 1", "did you mean 'push'?"),
    ("‸LOAD n", "did you mean 'load'?"),
    ("load‸\npop", "needs a variable on the same line"),
    ("0: jmp‸\n1: nop", "needs an address on the same line"),
    ("push ‸-\n1", "needs a number"),
    ("push ‸1pop", "needs a number"),
    ("push ‸top", "did you mean 'TOP'?"),
    ("prim ‸=", "the operators are"),
    ("pop ‸1\nnop", "one operand too many"),
    ("0‸ nop", "missing ':'"),
    ("nop‸;", "instructions take no ';'"),
    ("‸return", "write 'store ret'"),
    ("nop\n‸var x : BOT;", "'var' lines come first"),
    ("‸ret := 1;", "this looks like source"),
)
def test_a_slip_in_bytecode(text, said):
    assert_explained(with_main(text), said, "bytecode")


@pytest.mark.parametrize(
    ("text", "said"), [("", "is empty"), (" \n", "is empty"), ("// soon", "holds only comments")]
)
def test_a_program_needs_a_class(text, said):
    with pytest.raises(dsd.InputError, match=said):
        dsd.parse(text)


@pytest.mark.parametrize("name", ["pop", "load", "top", "iffy", "variable", "newt", "true", "CODE"])
def test_names_that_resemble_keywords_are_legal(name):
    source = dsd.parse(with_main(f"var {name} : BOT; {name} := 7; ret := {name};"))
    listing = f"var {name} : BOT;\npush 7\nstore {name}\nload {name}\nstore ret"
    assert dsd.run(source).value == 7
    assert dsd.run(dsd.parse(with_main(listing), level="bytecode")).value == 7


def test_instructions_on_one_line_are_all_read():
    program = dsd.parse(with_main("push 7  push -2  prim -  store ret"), level="bytecode")
    assert dsd.run(program).value == 9


def test_control_characters_do_not_reach_the_terminal():
    with pytest.raises(dsd.InputError) as caught:
        dsd.parse("class \x1b[2J")
    assert "\x1b" not in str(caught.value)


@pytest.mark.parametrize(("before", "width"), [("\t\t", 2), ("/*秘密*/", 8), ("/*e\u0301*/", 5)])
def test_the_caret_is_under_the_slip(before, width):
    with pytest.raises(dsd.InputError) as caught:
        dsd.parse(before + "@")
    _, quoted, caret = str(caught.value).split("\n")
    assert "\t" not in quoted
    assert caret == f"      | {' ' * width}^"

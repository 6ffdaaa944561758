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
    ("skip; ‸var x : BOT;", "'var' lines come first"),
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


@each_slip(
    ("p.v := ‸new Empty(BOT);", "tmp := new Empty(...); p.v := tmp;"),
    ("ret := this.main(‸new Empty(BOT));", "'new' cannot be part of an expression"),
    ("ret := ‸new Empty(BOT).v;", "'new' cannot be part of an expression"),
    ("‸new Empty(BOT);", "x := new Empty(...);"),
    ("ret := new Empty‸;", "new Empty(BOT, ...)"),
    ("ret := new Empty(BOT) ‸{ };", "no anonymous classes"),
    ("ret := 1 + this.‸main(BOT);", "tmp := this.main(...); then use tmp here"),
    ("ret := this.‸main((BOT)) + 1;", "a call cannot be part of an expression"),
    ("ret := this.‸main(BOT).main(BOT);", "a call cannot be part of an expression"),
    ("ret := this.main(p.v.‸main(BOT));", "tmp := p.v.main(...);"),
    ("ret := 1 + (p).‸main(BOT);", "tmp := receiver.main(...);"),
    ("if (‸main(BOT)) { }", "tmp := this.main(...);"),
    ("while (p.‸main(BOT)) { }", "again at the end of the loop's body"),
    ("p.v := this.‸main(BOT);", "tmp := this.main(...); p.v := tmp;"),
    ("this.‸main(BOT);", "x := this.main(...);"),
    ("‸main(BOT);", "x := this.main(...);"),
    ("ret := ‸main(BOT);", "a call needs a receiver"),
    ("ret := ‸Empty(BOT);", "new Empty(...)"),
    ("ret := ‸Empty.main(BOT);", "no static members"),
    ("ret := this.‸main;", "a call has brackets"),
    ("‸super.main(BOT);", "no 'super'"),
    ("ret := ‸super.main(BOT);", "no 'super'"),
    ("‸System.out.println(n);", "no printing"),
    ("‸for (int i = 0; i < n; i++) { }", "while (i < n)"),
    ("while (1) { ‸break; }", "end the loop with a flag"),
    ("while (1) { ‸continue; }", "no 'continue'"),
    ("‸outer: while (1) { }", "no statement labels"),
    ("‸do { skip; } while (n);", "no do-while loop"),
    ("‸switch (n) { case 1: skip; }", "else if"),
    ("‸try { skip; } catch (E e) { }", "no exceptions"),
    ("‸throw new Empty(BOT);", "no 'throw'"),
    ("‸assert n > 0;", "no 'assert'"),
    ("‸return -1;", "no 'return'"),
    ("skip; ‸else { }", "has no 'if'"),
    ("while (n) { } ‸else { }", "has no 'if'"),
    ("if (n) { } else‸ ret := 1;", "even around one statement"),
    ("if (n) { }‸;", "this ';' ends nothing"),
    ("‸{ skip; }", "leave out the braces"),
    ("n‸++;", "n := n + 1;"),
    ("‸--n;", "no '--'"),
    ("ret := p.v‸--;", "p.v := p.v - 1;"),
    ("p.v ‸*= 2;", "p.v := p.v * (...);"),
    ("ret := n ‸>>> 1;", "no '>>>'"),
    ("ret := n ‸& 1;", "&& and ||"),
    ("ret := ‸+1;", "no unary '+'"),
    ("if (n ‸=== 1) { }", "write '=='"),
    ("if (n ‸and n) { }", "write '&&'"),
    ("if (‸not n) { }", "write '!'"),
    ("ret := n ‸? 1 : 2;", "else { x := b; }"),
    ("ret := n ‸:= 1;", "an assignment cannot be part"),
    ("ret := ‸(int) n;", "no casts"),
    ("ret := (‸(Empty) p).v;", "leave out '(Empty)'"),
    ("ret := p ‸instanceof Empty;", "no 'instanceof'"),
    ("ret := ‸1.5;", "no fractions"),
    ("ret := this.main(BOT‸,);", "nothing follows this ','"),
    ("ret := p‸[0];", "no arrays"),
    ("int‸[] a;", "no arrays"),
    ("ret := new int‸[3];", "no arrays"),
    ("ret := ‸{1, 2};", "no arrays"),
    ("ret := p.‸length;", "no arrays"),
    ("List‸<Empty> x = null;", "no generics"),
    ("‸int x = 0;", "'var x : BOT;' at the top of the body, and then 'x := ...;'"),
    ("‸final Empty e;", "var e : BOT;"),
    ("‸TOP x;", "var x : TOP;"),
    ("‸x : TOP;", "missing 'var'"),
    ("var x‸ = 0;", "missing this variable's type"),
    ("var x‸, y : BOT;", "declares one variable"),
    ("var ‸int x;", "type follows its name"),
    ("if (n) { ‸var x : TOP; }", "move 'var x : TOP;'"),
    ("ret := ‸MED;", "'MED': a program cannot name a policy's domains"),
    ("ret := ‸FINANCE;", "cannot name a policy's domains"),
    ("var low : BOT; ret := ‸LOW;", "did you mean 'low'?"),
    ("ret := ‸high;", "var high : BOT;"),
    ("var x : ‸MED;", "cannot name a policy's domains; XDELTA"),
)
def test_java_in_a_body(text, said):
    assert_explained(with_main(text), said)


@each_slip(
    ("for ‸= 1;", "write ':=' to assign"),
    ("try‸++;", "try := try + 1;"),
    ("ret := (n)‸ p.v := 1;", "missing ';'"),
    ("ret := (TOP)‸\n p.v := 1;", "missing ';'"),
    ("ret := n‸\n and := 1;", "missing ';'"),
    ("skip‸ n := 1;", "missing ';'"),
    ("ret := this.main(BOT)‸\n n := 1;", "missing ';'"),
    ("‸Var x : BOT;", "did you mean 'var'?"),
    ("‸break; /* never closed", "no 'break'"),
)
def test_the_first_slip_is_named_where_two_readings_compete(text, said):
    assert_explained(with_main(text), said)


@pytest.mark.parametrize("level", ["source", "bytecode"])
@each_slip(
    ("‸public static void main(String[] args) { }", "leave out 'public'"),
    ("[] (BOT) ‸static BOT m(xdelta: BOT) : BOT; []", "no modifiers"),
    ("[] (BOT) BOT m(‸final int x) : BOT; []", "no modifiers"),
    ("‸@Override", "leave out '@Override'"),
    ("‸void m() { }", "a method looks like"),
    ("‸A(int x) { }", "no constructors"),
    ("‸int v = 0;", "write: v : BOT;"),
    ("‸TOP v;", "write: v : TOP;"),
    ("‸var v : BOT;", "a field takes no 'var'"),
    ("v‸, w : BOT;", "declared by itself"),
    ("int‸[] v;", "no arrays"),
    ("v : ‸HIGH;", "cannot name a policy's domains; FDELTA"),
    ("v : TOP‸\n public : BOT;", "missing ';'"),
    ("[] (‸MED) BOT m(xdelta: BOT) : BOT; []", "a label is BOT, TOP, xdelta"),
    ("[] (BOT) BOT m(xdelta: BOT, ‸int x) : BOT; []", "write: x: BOT"),
    ("[] (BOT) BOT m(xdelta‸) : BOT; []", "missing this parameter's type"),
    ("[] (BOT) BOT m(xdelta: BOT)‸ { } []", "the type of the method's result"),
    ("[] (BOT) BOT m(xdelta: BOT) : ‸void; []", "returns null"),
    ("[] (BOT) BOT m(xdelta: BOT) : BOT ‸throws E; []", "no exceptions"),
    ("[] (BOT) BOT m(xdelta: BOT) : BOT‸ []", "missing '{'"),
)
def test_java_in_a_declaration(text, said, level):
    assert_explained(f"class A {{ fdelta : BOT;\n{text}\n}}", said, level)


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
    ("‸public class A { }", "no modifiers"),
    ("‸import java.util.*;", "one file"),
    ("‸interface I { }", "no 'interface'"),
    ("class A ‸implements I { }", "no 'implements'"),
    ("class A extends B‸, C { }", "at most one parent"),
    ("class ‸A extends Object { }", "no built-in classes"),
    ("class A‸<T> { }", "no generics"),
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
    ("push ‸MED", "cannot name a policy's domains"),
    ("‸load HIGH", "cannot name a policy's domains"),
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


@pytest.mark.parametrize("name", ["for", "break", "try", "int", "public", "super", "not", "MED"])
def test_words_of_java_and_of_policies_are_legal_names(name):
    body = f"var {name} : BOT; {name} := 7; ret := ({name}) - --{name} + {name};"
    assert dsd.run(dsd.parse(with_main(body, members=f"{name} : BOT;"))).value == 7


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

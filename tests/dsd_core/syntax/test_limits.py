import pytest

import dsd_harness as dsd
from dsd_base.limits import MAX_LATTICE_CHARACTERS
from dsd_core import limits
from dsd_core.limits import MAX_NESTING
from dsd_core.syntax import scanner
from tests.support import BODY_LINE, LEVELS, run_dsd, with_main

LOOP = "p := new Cell(BOT, 0, 0); p.next := p; "
# Each makes a body that nests `n` deeper than `ret := 1;`, and leaves 1 in ret.
SHAPES = {
    "blocks": lambda n: "if (1) {" * n + "ret := 1;" + "}" * n,
    "else if": lambda n: "if (0) { } else " * n + "{ ret := 1; }",
    "operators": lambda n: "ret := 1" + " + 0" * n + ";",
    "brackets": lambda n: "ret := " + "(" * n + "1" + ")" * n + ";",
    "unary": lambda n: "ret := " + "!" * n + "1;",
    "path": lambda n: LOOP + "ret := p" + ".next" * (n - 1) + " == p;",
}
LISTINGS = {
    "operators": lambda n: "push 1\n" + "push 0\nprim +\n" * n + "store ret",
    "stack": lambda n: "push 1\n" * n,
}


def parse_body(body, level="source"):
    return dsd.parse(with_main(body, members="next : BOT;"), level=level)


def assert_checks_and_gives(program, value):
    assert dsd.check(program)
    assert dsd.check(program, level="ir")
    assert [dsd.run(program, level=level).value for level in LEVELS] == [value] * 3


@pytest.mark.parametrize("shape", SHAPES)
def test_every_stage_works_at_the_nesting_limit(shape):
    assert_checks_and_gives(parse_body(SHAPES[shape](MAX_NESTING - 2)), 1)


def test_a_fresh_process_rejects_a_leak_at_the_nesting_limit(tmp_path):
    body = "var h : TOP; ret := h" + " + 0" * (MAX_NESTING - 2) + ";"
    (tmp_path / "deep.dsd").write_text(with_main(body))
    for level in ("source", "ir"):
        assert run_dsd("check", "--level", level, tmp_path / "deep.dsd").returncode == 1


def test_one_level_more_is_refused():
    with pytest.raises(dsd.InputError, match="nest more than 12,000 deep"):
        parse_body(SHAPES["operators"](MAX_NESTING - 1))


@pytest.mark.parametrize(
    ("level", "shape"),
    [*(("source", name) for name in SHAPES), *(("bytecode", name) for name in LISTINGS)],
)
def test_deep_nesting_is_refused_before_the_rest_is_read(level, shape):
    make = (SHAPES if level == "source" else LISTINGS)[shape]
    with pytest.raises(dsd.InputError, match="nest more than"):
        parse_body(make(20 * MAX_NESTING) + " @", level)


def test_a_chain_of_ten_thousand_methods():
    head = "[] (BOT) BOT m{}(xdelta: BOT) : BOT"
    methods = [f"{head.format(i)} {{ ret := this.m{i + 1}(BOT); }} []" for i in range(9_999)]
    methods.append(f"{head.format(9_999)} {{ ret := 7; }} []")
    text = with_main("p := new Empty(BOT); ret := p.m0(BOT);", members="\n".join(methods))
    program = dsd.parse(text)
    assert dsd.check(program)
    assert dsd.run(program).value == 7


def test_a_deep_inheritance_chain():
    classes = "".join(f"class C{i + 1} extends C{i} {{ }}\n" for i in range(5000))
    body = "p := new C4000(BOT, 1); p := new C5000(BOT, p.v + 1); ret := p.v;"
    assert_checks_and_gives(dsd.parse(with_main(body) + "class C0 extends Cell { }" + classes), 2)


def test_many_unclosed_comments_are_one_error():
    with pytest.raises(dsd.InputError, match=f":{BODY_LINE}:1: error: this comment is never"):
        parse_body("/* " * 300_000)
    with pytest.raises(dsd.InputError, match=":1:5: error: this comment is never"):
        dsd.parse_lattice("L<H " + "/* " * 300_000)


def test_tokens_have_a_limit(monkeypatch):
    monkeypatch.setattr(scanner, "MAX_TOKENS", 1000)
    assert dsd.check(parse_body("skip;" * 400))
    with pytest.raises(dsd.InputError, match=r"more than .* tokens"):
        parse_body("skip;" * 500)


def test_a_path_in_a_signature_has_a_limit():
    path = "this" + ".v" * limits.MAX_SIGNATURE_PATH + ".fdelta"
    with pytest.raises(dsd.InputError, match="at most 256 names"):
        dsd.parse(with_main("", members=f"[] ({path}) BOT m(xdelta: BOT) : BOT; []"))


def test_the_text_of_a_lattice_has_a_limit():
    with pytest.raises(dsd.InputError, match="more than 2,000,000 characters"):
        dsd.parse_lattice("L<H," * MAX_LATTICE_CHARACTERS)

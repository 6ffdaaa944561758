"""A type error names the secret, the branch, and the place that is too public."""

import pytest

import dsd_harness as dsd
from dsd_base.diagnostics import SourceText
from dsd_core.rules.explain import explain
from dsd_core.rules.premises import FLOW_PREMISES
from dsd_core.syntax.parser import parse_source
from dsd_core.toolchain import Toolchain
from tests.support import data_files


def program(*lines, pc="BOT"):
    """The body starts on line 7."""
    return (
        "class Cell { fdelta : BOT;\n"
        "  v : FDELTA; low : BOT;\n"
        "  hidden : TOP;\n"
        "  [] (TOP) BOT ask(xdelta: BOT) : TOP; []\n"
        f"  [] ({pc}) BOT m(xdelta: BOT, p: BOT, n: BOT, d: XDELTA,\n"
        "    pin: TOP, key: TOP) : BOT {\n" + "\n".join(lines) + "\n} [] }"
    )


def only_error(*lines, level="source", pc="BOT"):
    (error,) = dsd.check(dsd.parse(program(*lines, pc=pc), level=level)).diagnostics
    return error


def parts(error):
    return [(each.role, each.place.line) for each in error.related]


def test_an_implicit_flow_names_the_secret_the_branch_and_the_target():
    error = only_error("if (n) {", "while (pin > 0) {", "if (key) {", "ret := 1; } } }")
    assert error.message == "in 'm': cannot prove TOP ~> BOT"
    assert error.notes[1:] == (
        "known here: nothing",
        "`pin` is secret: it is declared TOP on line 6",
        "`while (pin > 0)` on line 8 raises the pc by TOP",
        "`ret` is public: it is declared BOT on line 5",
    )
    assert error.to_json(SourceText())["related"][0] == {
        "role": "secret",
        "line": 6,
        "column": 5,
        "message": error.notes[2],
    }


@pytest.mark.parametrize("level", ["source", "ir"])
def test_a_branch_that_has_ended_or_is_in_the_other_arm_is_not_named(level):
    text = program(
        "if (pin) { skip; }",
        "if (n) { if (pin) { skip; } }",
        "else if (key) { skip; }",
        "else { ret := 1; }",
    )
    (error,) = dsd.check(dsd.parse(text), level=level).diagnostics
    assert parts(error) == [("secret", 6), ("branch", 9), ("target", 5)]


@pytest.mark.parametrize(
    ("value", "said"),
    [
        ("n + p.hidden.low", "`p.hidden` is secret: the field `hidden` is declared TOP on line 3"),
        ("p.low.v", "`p.low.v` belongs to the domain p.low.fdelta: the field `v` is declared"),
        ("d * d", "`d` belongs to the domain xdelta: it is declared XDELTA on line 5"),
        ("this.ask(BOT)", "the result of `ask` is secret: it is declared TOP on line 4"),
    ],
)
def test_only_what_gives_the_offending_atom_is_named(value, said):
    secret, _ = only_error(f"ret := {value};").related
    assert secret.message.startswith(said)


def test_arguments_that_fail_alike_stay_one_error():
    error = only_error("p := new Cell(BOT, pin, key, pin);")
    assert [each.message.split("`")[1] for each in error.related] == ["pin", "key", "v", "low"]


def test_the_signature_comes_before_any_branch():
    error = only_error("if (pin) { ret := 1; }", pc="TOP")
    assert parts(error) == [("branch", 5), ("target", 5)]
    assert "the pc label of `m` is (TOP)" in error.related[0].message


def test_a_side_condition_names_the_branch_that_mentions_the_variable():
    error = only_error("if (this.v) {", "if (p.v) {", "p := null; } }")
    assert (error.premise, parts(error)) == ("assign.not-in-pc", [("secret", 2), ("branch", 8)])


def test_bytecode_names_the_bnz_and_what_its_temporary_stands_for():
    lines = ["cpush 8", "load this push BOT call ask", "bnz 7", "push 1 store ret", "cjmp 8"]
    assert [each.message for each in only_error(*lines, level="bytecode").related] == [
        "the result of `ask` is secret: it is declared TOP on line 4",
        "`$t3` stands for the result of `call ask` on line 8, and is inferred to be TOP",
        "`bnz 7` on line 9, which tests `$t3`, raises the pc by TOP",
        "`ret` is public: it is declared BOT on line 5",
    ]


@pytest.mark.parametrize(
    "between", ["nop push 0 store pin", "load p push 0 putf low"], ids=["store", "putf"]
)
def test_a_value_that_waited_on_the_stack_is_traced_to_its_secret(between):
    lines = ["cpush 9 load pin", between, "bnz 8", "push 1 store ret", "cjmp 9"]
    error = only_error(*lines, level="bytecode")
    assert parts(error) == [("secret", 6), ("temporary", 8), ("branch", 9), ("target", 5)]
    assert "the value of `pin` before line 8" in error.related[1].message


def test_a_source_method_can_be_explained_with_the_typing_of_its_ir():
    tools, source = Toolchain(), parse_source(program("if (pin) { ret := 1; }"))
    code = tools.translate(tools.compile(source))
    typing = tools.for_ir(code, code.methods["m"]).check()
    assert explain(source.methods["m"], typing) == tools.check_source(source)


def test_a_long_condition_is_not_quoted_in_full():
    error = only_error(f"if (pin{' + 1' * 500}) {{ ret := 1; }}")
    assert error.related[1].message == "`if (...)` on line 7 raises the pc by TOP"


@pytest.mark.parametrize("level", ["source", "ir"])
def test_every_flow_premise_of_a_statement_is_explained(level):
    explained = set()
    for path in data_files("typing"):
        for error in dsd.check(dsd.load(path), level=level).diagnostics:
            if error.flow and error.premise != "method.postcondition":
                roles = [each.role for each in error.related]
                assert roles[-1] == "target"
                assert ("branch" in roles) >= error.premise.endswith("pc")
                assert len(roles) > 1 or error.premise == "call.precondition"
                explained.add(error.premise)
    assert explained == set(FLOW_PREMISES) - {"method.postcondition"}

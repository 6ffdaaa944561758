"""Rejections say what is wrong, and their advice works."""

import re
from dataclasses import replace

import pytest

import dsd_harness as dsd
from dsd_base.diagnostics import SourceText
from dsd_core.syntax import grammar, tree
from dsd_core.syntax.parser import _classes, parse_source
from dsd_core.syntax.printer import show_program
from dsd_core.toolchain import Toolchain
from tests.support import DATA, data_files, with_main

SOURCES = [path for path in data_files("cases", "typing") if path.suffix == ".dsd"]


def hints_like(pattern):
    return [
        pytest.param(path, each, match[1], id=f"{path.name}:{each.place.line}")
        for path in SOURCES
        for each in dsd.check(dsd.load(path)).diagnostics
        for hint in each.hints
        if (match := re.fullmatch(pattern, hint))
    ]


PRECONDITIONS = hints_like(r"add to the precondition of '\w+': (.*)")
FLOW_TESTS = hints_like(r"guard it with a flow test: if \((.*)\) then \{ \.\.\. \}")


def fragment(precondition, body):
    """A method that is only parsed, since its names belong to another program."""
    text = f"class C {{ {precondition} (BOT) BOT m(xdelta: BOT) : BOT {{ {body} }} [] }}"
    return _classes(grammar.SOURCE, SourceText("fragment", text))[0].methods[0]


def guarded(statements, place, condition):
    def visit(statement):
        if statement.place == place:
            return tree.If(condition, (statement,), ())
        blocks = [guarded(block, place, condition) for block in tree.blocks_of(statement)]
        if not blocks:
            return statement
        return type(statement)(statement.condition, *blocks, statement.place)

    return tuple(map(visit, statements))


def assert_mended(before, after, diagnostic):
    """The error is gone, and no other has taken its place."""
    dsd.parse(show_program(after))

    def errors(program):
        return {(e.place, e.premise, e.flow) for e in Toolchain().check_source(program)}

    assert errors(after) <= errors(before) - {
        (diagnostic.place, diagnostic.premise, diagnostic.flow)
    }


def test_both_kinds_of_hint_occur():
    assert min(len(PRECONDITIONS), len(FLOW_TESTS)) >= 10


@pytest.mark.parametrize(("path", "diagnostic", "flows"), PRECONDITIONS)
def test_the_suggested_precondition_mends_the_error(path, diagnostic, flows):
    program = parse_source(path.read_text(encoding="utf-8"))
    method = program.methods[diagnostic.method]
    added = fragment(f"[{flows}]", "").signature.precondition
    signature = replace(method.signature, precondition=method.signature.precondition + added)
    assert_mended(program, program.with_method(replace(method, signature=signature)), diagnostic)


@pytest.mark.parametrize(("path", "diagnostic", "test"), FLOW_TESTS)
def test_the_suggested_flow_test_mends_the_error(path, diagnostic, test):
    program = parse_source(path.read_text(encoding="utf-8"))
    method = program.methods[diagnostic.method]
    condition = fragment("[]", f"ret := {test};").body[0].value
    body = guarded(method.body, diagnostic.place, condition)
    assert_mended(program, program.with_method(method.with_body(body)), diagnostic)


def first_error(method):
    return dsd.check(dsd.parse(with_main("", members=method))).diagnostics[0]


def test_no_flow_test_is_suggested_that_would_itself_leak():
    error = first_error("[] (BOT) BOT m(xdelta: BOT, p: XDELTA) : BOT { ret := p.v; } []")
    assert error.hints == ("add to the precondition of 'm': p.fdelta ~> BOT",)


def test_no_precondition_is_suggested_that_mentions_a_local():
    error = first_error("[] (BOT) BOT m(xdelta: BOT) : XDELTA { var p : BOT; ret := p.v; } []")
    assert error.hints == ("guard it with a flow test: if (p.fdelta ~> xdelta) then { ... }",)


def test_a_rejection_shows_place_flow_premise_and_knowledge():
    text = (DATA / "cases" / "join_is_not_a_choice.dsd").read_text(encoding="utf-8")
    result = dsd.check(dsd.parse(text, name="join.dsd"))
    assert str(result).split("\n")[:5] == [
        "join.dsd:12:61: error: in 'test': cannot prove a.fdelta ~> b.fdelta",
        "   12 |       if (b.fdelta ~> c.fdelta) then { c.v := a.v; } else { b.v := a.v; }",
        "      | " + " " * 60 + "^",
        "  premise: write.value (T-PUTF): the value must flow to the field",
        "  known here: a.fdelta ~> b.fdelta \\/ c.fdelta",
    ]


@pytest.mark.parametrize("level", ["source", "ir"])
def test_every_failing_method_is_reported(level):
    names = [f"m{index}" for index in range(30)]
    leak = "(xdelta: BOT, h: TOP) : BOT { ret := h; } []"
    program = dsd.parse(with_main("", members=" ".join(f"[] (BOT) BOT {n}{leak}" for n in names)))
    assert [each.method for each in dsd.check(program, level=level).diagnostics] == names

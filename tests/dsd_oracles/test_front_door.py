"""Each way in which a user's entry point can go wrong is seen."""

import json
import operator

import pytest

from dsd_core.runtime import operators
from dsd_core.syntax import tree
from dsd_core.syntax.parser import parse_bytecode, parse_source
from dsd_core.syntax.program import Program
from dsd_core.syntax.wellformed import Review
from dsd_core.toolchain import Toolchain
from dsd_engine.explaining import make_finding
from dsd_engine.finding import Finding, replay
from dsd_engine.target import Target
from dsd_engine.trials import hunt
from dsd_fuzz.calculus import DSD, LOCATION
from dsd_fuzz.mutants.parts import using
from dsd_fuzz.parts import parts_of, with_part
from dsd_oracles.front_door import Offer, as_text, front_door, well_formedness
from dsd_oracles.wellformed import broken_condition
from tests.cases import first_counterexample
from tests.support import data_files, each_file, with_main


def unchecked(path):
    read = parse_bytecode if path.suffix == ".dsdbc" else parse_source
    return read(path.read_text(encoding="utf-8"), "text", lambda _: [])


@each_file(data_files("cases", "typing", "thesis"))
def test_a_well_formed_program_reads_back_in_every_style(path):
    program = unchecked(path)
    assert broken_condition(program) is None
    assert {front_door(Toolchain(), as_text(program, n)).status for n in range(5)} == {"holds"}


@each_file(p for p in data_files("malformed") if p.stem not in ("addresses", "label"))
def test_the_definition_refuses_what_the_review_does(path):
    assert broken_condition(unchecked(path))
    assert well_formedness(Toolchain(), Offer(unchecked(path))).status == "holds"


def test_a_review_that_skips_a_condition_is_found():
    class AnyCount(Review):
        def arity(self, *_):
            pass

    assert "argument counts" in first_counterexample(using(AnyCount), "well-formedness").evidence


def test_a_table_that_gives_a_class_the_wrong_method_is_found(monkeypatch):
    act = "[] (BOT) BOT act(xdelta: BOT) : BOT { skip; } []"
    base, below = f"class Base {{ fdelta : BOT; {act} }}", f"class Below extends Base {{ {act} }}"
    program = parse_source(f"{base}\n{below}")
    assert well_formedness(Toolchain(), Offer(program)).status == "holds"
    monkeypatch.setattr(Program, "callee", lambda self, called, _: self.methods[called])
    verdict = well_formedness(Toolchain(), Offer(program))
    assert verdict.reason == "an object of class Below is given the method act"


def test_a_parser_that_groups_to_the_right_is_seen():
    class Regroups(Toolchain):
        def parse(self, text, name="text", *, is_bytecode):
            program = super().parse(text, name, is_bytecode=is_bytecode)
            (part,) = [each for each in parts_of(program) if each.role == "Assign.value"]
            inner = tree.Binary("-", part.value.left.right, part.value.right)
            return with_part(program, part, tree.Binary("-", part.value.left.left, inner))

    offer = as_text(parse_source(with_main("ret := 3 - 2 - 1;")), 1)
    assert "is read as `ret := (3 - (2 - 1));`" in front_door(using(Regroups), offer).reason


def test_an_operator_that_all_levels_get_wrong_is_found(monkeypatch):
    monkeypatch.setitem(operators.OPERATORS, ">=", operators._test(operator.gt))
    assert first_counterexample(Toolchain(), "abstract-stacks") is not None


@pytest.mark.parametrize("name", ["well-formedness", "front-door"])
def test_an_ill_formed_program_is_shrunk_stored_and_replayed(name):
    target = Target(LOCATION, mutant="local-may-shadow-parameter", properties=(name,))
    finding = make_finding(target, hunt(target, 1, programs=6000)[1])
    assert finding.size[0] == 0
    assert "var " in finding.to_text()
    stored = Finding.from_json(json.loads(json.dumps(finding.to_json())))
    assert DSD.encode(DSD.decode(stored.case)) == stored.case
    assert replay(stored, target).status == "violated"
    assert replay(stored, Target(LOCATION)).status == "holds"

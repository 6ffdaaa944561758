"""The step oracle judges what a typing claims, with no run, and only by taking real steps."""

from dataclasses import replace

import pytest

from dsd_core.extended.toolchain import extended
from dsd_core.labels.label import BOT
from dsd_core.rules.assignments import Rules
from dsd_core.source.checker import SourceChecker
from dsd_core.syntax import tree
from dsd_core.toolchain import Toolchain
from dsd_engine.target import Target
from dsd_fuzz.calculus import DSD, LOCATION
from dsd_fuzz.generators.states import stateless_case
from dsd_fuzz.mutants.parts import using
from dsd_oracles.experiment import Build
from dsd_oracles.steps.doubts import Sketch
from dsd_oracles.steps.judges import RESTS_ON_CALLEE, sound_steps, verified_steps
from tests.support import data_files, each_file, headers

CALLEES = """
  [p.fdelta ~> BOT] (TOP) BOT needs(xdelta: BOT, p: BOT) : BOT; []
  [] (BOT) BOT writes(xdelta: BOT, n: BOT) : BOT; []
  [] (TOP) BOT tells(xdelta: BOT) : XDELTA; []
"""


def case(body, pre="", post=""):
    text = (
        f"class C {{ fdelta : BOT; v : FDELTA; next : BOT; {CALLEES}"
        f"[{pre}] (BOT) BOT test(xdelta: BOT, p: BOT, q: BOT, l: BOT, x: XDELTA, h: TOP) : BOT"
        f" {{ {body} }} [{post}] }}"
    )
    return stateless_case(Toolchain().parse(text, is_bytecode=":=" not in body), "test")


def mutant(name):
    return Target(LOCATION, mutant=name).toolchain


@pytest.mark.parametrize(
    ("name", "body", "pre", "evidence"),
    [
        ("drop.assign.value", "while (0) { l := h + 1; }", "", "can end apart: l is"),
        ("drop.assign.pc", "if (p.v == 12345) { l := 1; }", "", "visible l changes"),
        ("drop.write.owner", "h.v := 1;", "", "can end apart"),
        ("drop.new.argument", "p := new C(xdelta, q.v, null);", "", "can end apart"),
        ("drop.assign.not-xdelta", "xdelta := BOT;", "", "can end apart: x is"),
        ("drop.assign.not-in-pc", "if (p.v) { p := q; }", "p.fdelta ~> BOT", "change its value"),
        ("drop.write.no-alias", "q.next := q; l := p.next.v;", "p.next.fdelta ~> BOT", "counted"),
        ("E1", "p.next.next := q; l := p.next.next.v;", "q.fdelta ~> BOT", "counted on next"),
        ("drop.call.precondition", "l := p.needs(BOT, q);", "", "without its precondition"),
        ("drop.call.callee-pc", "if (h) { h := p.writes(BOT, 0); }", "", "may write visibly"),
        ("drop.call.argument", "l := p.writes(BOT, x);", "", "states that differ visibly"),
        ("drop.call.result", "l := p.tells(q.fdelta);", "", "can end apart"),
        ("pc.drop-condition", "if (h > 1000) { l := 1; }", "", "a secret decides"),
        ("test.disjunction-is-conjunction", "if (p.fdelta ~> BOT || l) { l := p.v; }", "", "next"),
        ("ir.drop.one-pc", "load l bnz 4 load h bnz 4 push 1 store l", "", "a secret decides"),
        ("ir.drop.cjmp-target", "cpush 3 cjmp 2 nop", "", "regions open"),
    ],
)
def test_a_wrong_rule_is_seen_at_its_step(name, body, pre, evidence):
    verdict = sound_steps(mutant(name), case(body, pre))
    assert verdict.status == "violated"
    assert evidence in verdict.reason
    assert sound_steps(Toolchain(), case(body, pre)).status == "skipped"


@each_file(path for path in data_files("cases") if headers(path)["check"] == "accept")
def test_the_sound_rules_hold(path):
    program = Toolchain().parse(path.read_text(), is_bytecode=path.suffix == ".dsdbc")
    method = next(name for name, each in program.methods.items() if each.body is not None)
    assert sound_steps(Toolchain(), stateless_case(program, method)).status == "holds"


def test_a_checker_that_is_cleverer_and_right_is_not_blamed():
    class KnowsZero(Rules):
        def binary_label(self, binary):
            is_zero = binary.operator == "*" and binary.right == tree.Constant(0)
            return BOT if is_zero else super().binary_label(binary)

    assert sound_steps(using(KnowsZero), case("l := h * 0 + 1;")).status == "holds"


def test_a_claim_on_what_a_callee_leaves_alone_is_left_to_runs():
    kept = case("h := p.tells(BOT); l := p.next.v;", "p.next.fdelta ~> BOT")
    assert sound_steps(mutant("drop.call.frame-fields"), kept) is RESTS_ON_CALLEE


def test_a_certificate_with_one_bad_edge_is_seen_if_it_verifies():
    honest = case("load p getf v store l", "p.fdelta ~> BOT")
    claimed = Build(Toolchain(), honest.program, None).certificate["test"]
    mapping = {**claimed.mapping, 1: replace(claimed.mapping[1], constraints=frozenset())}
    forged = replace(honest, certificate={"test": replace(claimed, mapping=mapping)})
    assert verified_steps(Toolchain(), forged).status == "skipped"
    assert "address 1" in verified_steps(mutant("verifier.skip.edge.constraints"), forged).reason


def test_the_exhibit_shows_the_line_and_the_states_before_it():
    shown = DSD.exhibit(mutant("drop.assign.value"), case("l := h;"), "sound-steps")
    (line,) = shown.listings[0].marked_lines
    assert shown.listings[0].text.split("\n")[line - 1].strip() == "l := h;"
    (secret,) = [row for row in shown.comparisons[0].rows if row.place == "h"]
    assert secret.secret
    assert secret.left != secret.right


def test_a_claim_that_holds_only_in_chains_is_seen():
    class LearnsTheConverse(SourceChecker):
        def otherwise_arm(self, statement, point, pc):
            ((low, (high,)),) = self.graph.rules.tested_flows(statement.condition)
            converse = self.enter(point, [(high, frozenset([low]))])
            return super().otherwise_arm(statement, converse, pc)

    swapped = case("if (p.fdelta ~> q.fdelta) { } else { p.v := q.v; }")
    assert (
        "q.fdelta ~> p.fdelta is counted" in sound_steps(using(LearnsTheConverse), swapped).reason
    )


def test_an_alias_is_sketched_only_for_the_flows_that_it_can_change(monkeypatch):
    """Any object may be the one that is raised. A search met 700, and seemed to hang."""
    roots, paths = [f"z{at}" for at in range(12)], [".next" * at for at in range(6)]
    known = ", ".join(f"{root}{path}.fdelta ~> BOT" for root in roots for path in paths)
    uses = " ".join(f"ret := {root}{path}.v;" for root in roots for path in paths)
    text = (
        f"class C {{ fdelta : BOT; v : FDELTA; next : BOT; [{known}, p.fdelta ~> BOT] (BOT)"
        f" BOT test(xdelta: BOT, p: BOT, {', '.join(f'{root}: BOT' for root in roots)}) : BOT"
        f" {{ p.fdelta := BOT; {uses} }} [] }}"
    )
    asked, after_write = [], Sketch.after_write
    monkeypatch.setattr(Sketch, "after_write", lambda *a: asked.append(1) or after_write(*a))
    wide = stateless_case(Toolchain().parse(text, is_bytecode=False), "test")
    assert sound_steps(extended(), wide).status == "holds"
    flows = len(roots) * len(paths)
    assert flows < len(asked) < flows**2 / 4

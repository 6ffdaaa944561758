"""Each lemma's judge fails on a bug that no final state shows, and passes without the bug."""

import pytest

from dsd_core.rules.assignments import Rules
from dsd_core.toolchain import Toolchain
from dsd_engine.search import judge
from dsd_engine.target import Target
from dsd_fuzz.calculus import DSD, LOCATION
from dsd_fuzz.mutants.parts import using
from dsd_oracles.case import why_invalid
from tests.cases import case_of

HEAP = [("L", 1, "@0"), ("H", 1, "@1")]


def example(body, pre=""):
    left = {"p": "@0", "q": "@1", "s": "@0", "h": 1, "n": 0}
    parameters = ", p: BOT, q: BOT, s: TOP, h: TOP, n: BOT"
    return case_of(
        body, left, left | {"h": 0, "s": "@1"}, parameters=parameters, pre=pre,
        heaps=(HEAP, HEAP), bijection=[[0, 0], [1, 1]],
    )  # fmt: skip


@pytest.mark.parametrize(
    ("lemma", "mutant", "case"),
    [
        ("label-order", "entailment.symmetric", example("", "p.fdelta ~> q.fdelta")),
        ("label-order", "entailment.not-transitive", example("", "xdelta ~> p.fdelta, p.fdelta ~> q.fdelta")),  # noqa: E501
        ("visible-expressions", "label.drop-right-operand", example("s := n + h;")),
        ("constraints-hold", "facts.survive-assign", example("p := q; skip;", "p.fdelta ~> BOT")),
        ("pc-keeps-its-value", "drop.assign.not-in-pc", example("if (p.v) { p := q; }", "p.fdelta ~> BOT")),  # noqa: E501
        ("confinement", "drop.assign.pc", example("if (h) { n := 1; } n := 0;")),
        ("lockstep", "pc.drop-condition", example("if (h) { n := 0; }")),
        ("confluence-stacks", "ir.drop.cjmp-target", example("cpush 3\ncjmp 2\nnop")),
        ("abstract-stacks", "bc2ir.store-saves-nothing", example("load n\npush 1\nstore n\npop")),
    ],
)  # fmt: skip
def test_the_lemma_sees_it_first(lemma, mutant, case):
    buggy = Target(LOCATION, mutant=mutant).toolchain
    assert why_invalid(case) is None
    assert judge(DSD, buggy, case, lemma).status == "violated"
    assert judge(DSD, Target(LOCATION).toolchain, case, lemma).status in ("holds", "skipped")
    for name in ("noninterference-source", "noninterference-bytecode", "semantics-preservation"):
        assert judge(DSD, buggy, case, name).status != "violated"


def test_a_label_whose_own_label_is_higher_is_not_monotone():
    class ForgetsOwnerOfValues(Rules):
        def read_label(self, owner, read):
            if read.name == "v":
                return self.field_label(owner, "v")
            return super().read_label(owner, read)

    case = example("h := s.v;")
    assert judge(DSD, using(ForgetsOwnerOfValues), case, "meta-labels").status == "violated"
    assert judge(DSD, Toolchain(), case, "meta-labels").status == "holds"

"""How large a case is in each way, for reports."""

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.case import Case
from dsd_calculi.cps.shrinking.size import terms
from dsd_calculi.cps.source.syntax import Function
from dsd_calculi.cps.target.syntax import Continuation, LetLinear
from dsd_calculi.trees import nesting

_NESTED = {
    "nested branches": s.IfZero,
    "nested code": Function | Continuation,
    "nested letlin": LetLinear,
    "type depth": s.Type,
    "expression depth": s.Binary,
}


def dimensions(case: Case) -> dict[str, int]:
    program = case.program
    return {
        "labels": len(program.lattice),
        "inputs": len(program.inputs),
        "terms": len(terms(program)),
        **dict(zip(_NESTED, nesting(program.body, *_NESTED.values()), strict=True)),
    }

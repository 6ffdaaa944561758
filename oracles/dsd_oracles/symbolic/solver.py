"""Asks Z3 whether a formula can be true. Each question has a solver of its own."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

from dsd_oracles.symbolic.solver_thread import give_memory_back, run_interruptibly
from dsd_oracles.symbolic.terms import TRUTH, Term, parts_of

MOST_MEMORY_MIB = 600
_HARD = ("bvmul", "bvsdiv", "bvsrem")
_VALUE = re.compile(r"\(t(\d+)\s+(true|false|#[bx][0-9a-f]+)\)")
_USED = re.compile(r":rlimit-count\s+(\d+)")
# What Z3 does not count: its own start, and reading the formula.
_EFFORT_OF_A_START, _EFFORT_OF_A_LINE = 15_000, 40
_MOST_EFFORT = 2**32 - 1


@dataclass(frozen=True, slots=True)
class Answer:
    """`effort` is what it took, in Z3's own count, which is the same on every machine."""

    status: Literal["yes", "no", "out of effort", "out of memory"]
    effort: int = 0
    values: dict[int, int] = field(default_factory=dict)

    def __getitem__(self, term: Term) -> int:
        return self.values[term.number] if term.value is None else term.value


def has_hard_arithmetic(terms: Iterable[Term]) -> bool:
    return any(map(_is_hard, parts_of(terms)))


def _is_hard(term: Term) -> bool:
    is_scaling = term.operator == "bvmul" and any(a.value is not None for a in term.arguments)
    return term.operator in _HARD and not is_scaling


def solve(
    facts: Sequence[Term],
    wanted: Sequence[Term] = (),
    *,
    effort: int,
    deadline: float = math.inf,
    is_exact: bool = True,
    memory_mib: int = MOST_MEMORY_MIB,
) -> Answer:
    """Unless `is_exact`, products and quotients may be any functions, so only "no" is sure.

    A "yes" has values for the `wanted` terms. Raises OutOfTimeError.
    """
    if any(each.value == 0 for each in facts):
        return Answer("no")
    wanted = [each for each in dict.fromkeys(wanted) if each.value is None]
    lines = [
        f"(set-option :rlimit {min(effort, _MOST_EFFORT)})",
        *_definitions([*facts, *wanted], is_exact),
        *[f"(assert {_name(each)})" for each in facts],
        "(check-sat-using (using-params (then simplify propagate-values solve-eqs smt)"
        f" :max_memory {memory_mib}))",
    ]
    try:
        return _ask(lines, wanted, effort, deadline, memory_mib)
    finally:
        give_memory_back()


def _ask(
    lines: list[str], wanted: Sequence[Term], effort: int, deadline: float, memory_mib: int
) -> Answer:
    import z3

    # Z3 would otherwise take Ctrl-C for itself.
    z3.set_param("ctrl_c", False)
    # The limit in the script is not looked at while a formula is turned into bits.
    z3.set_param("memory_high_watermark_mb", memory_mib)
    context = z3.Context()
    answer = partial(_answer, context, lines, wanted, effort)
    return run_interruptibly(answer, partial(z3.Z3_interrupt, context.ref()), deadline)


def _answer(context: Any, lines: list[str], wanted: Sequence[Term], effort: int) -> Answer:
    said = _evaluate(context, "\n".join(lines)).strip()
    about = _evaluate(context, "(set-option :rlimit 0)(get-info :all-statistics)")
    used = int(found[1]) if (found := _USED.search(about)) else effort
    used += _EFFORT_OF_A_START + _EFFORT_OF_A_LINE * len(lines)
    if said == "unsat":
        return Answer("no", used)
    if said != "sat":
        if "memory" in said + _evaluate(context, "(get-info :reason-unknown)"):
            return Answer("out of memory", used)
        if said != "unknown" and not re.search("cancel|resource", said):
            raise RuntimeError(f"the solver refused a formula: {said[:300]}")
        return Answer("out of effort", used)
    names = " ".join(map(_name, wanted))
    model = _evaluate(context, f"(get-value ({names}))") if names else ""
    return Answer("yes", used, {int(at): _number(text) for at, text in _VALUE.findall(model)})


def _number(text: str) -> int:
    return int(text.replace("#", "0"), 0) if text[0] == "#" else int(text == "true")


def _name(term: Term) -> str:
    return f"t{term.number}" if term.value is None else term.operator


def _sort(term: Term) -> str:
    return "Bool" if term.width == TRUTH else f"(_ BitVec {term.width})"


def _definitions(terms: Sequence[Term], is_exact: bool) -> Iterator[str]:
    declared: set[str] = set()
    for term in parts_of(terms):
        if term.value is not None:
            continue
        operator = term.operator if is_exact or not _is_hard(term) else f"|any {term.operator}|"
        if operator[0] == "|" and operator not in declared:
            declared.add(operator)
            yield f"(declare-fun {operator} ({' '.join(map(_sort, term.arguments))}) {_sort(term)})"
        body = (
            f"({operator} {' '.join(map(_name, term.arguments))})" if term.arguments else operator
        )
        yield f"(define-const t{term.number} {_sort(term)} {body})"


def _evaluate(context: Any, script: str) -> str:
    import z3

    try:
        return str(z3.Z3_eval_smtlib2_string(context.ref(), script))
    except z3.Z3Exception as error:
        return str(error)
    except MemoryError:
        return "out of memory"

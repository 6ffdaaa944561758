"""What a method promises by its signature, judged on two runs and with no checker."""

from collections.abc import Callable
from typing import Any

from dsd_core.runtime.outcome import Outcome
from dsd_core.runtime.state import State, show_value
from dsd_core.syntax.instructions import is_bytecode
from dsd_core.syntax.printer import show_constraints
from dsd_core.toolchain import Toolchain
from dsd_engine.verdict import HOLDS, Verdict, inconclusive, violated
from dsd_oracles.case import Case
from dsd_oracles.definitions import Difference, first_difference, label_value, unsatisfied
from dsd_oracles.noninterference import unfinished
from dsd_oracles.stand_ins import stand_ins
from dsd_oracles.user_case import UserCase, is_caller, subject_of, types_at_the_end

Ends = tuple[Outcome, Outcome]
Promise = Callable[[Case, Ends], Verdict]
Run = Callable[[State], Outcome]

UNREPEATABLE = inconclusive("an external method gave different results for the same state")
# A coin toss in Python passes for a leak once in 2**32 pairs. The order exposes a counter.
_REPEATS = (1, 0, 0, 1) * 8


class Bijection(dict[int, int]):
    """Finds a right-hand address at once, for runs that allocate thousands of objects."""

    def __init__(self, pairs: dict[int, int]) -> None:
        super().__init__(pairs)
        self.image = set(pairs.values())

    def __setitem__(self, left: int, right: int) -> None:
        super().__setitem__(left, right)
        self.image.add(right)

    def values(self) -> Any:
        return self.image


def final_difference(case: Case, ends: tuple[State, State]) -> Difference | None:
    types, fields = types_at_the_end(case)
    related = Bijection(case.bijection)
    return first_difference(types, fields, case.observer, ends, case.bijection, related=related)


def keeps_secrets(case: Case, ends: Ends) -> Verdict:
    left, right = ends[0].state, ends[1].state
    if left is None or right is None:
        return unfinished(ends)
    if found := final_difference(case, (left, right)):
        return _broken(case, f"observer {case.observer} can tell the final states apart: {found}")
    return HOLDS


def meets_postcondition(case: Case, ends: Ends) -> Verdict:
    postcondition = case.program.methods[case.method].signature.postcondition
    for side, end in zip(("left", "right"), ends, strict=True):
        if end.state and (broken := unsatisfied(postcondition, end.state, case.lattice)):
            flow = show_constraints([broken])
            return _broken(case, f"the {side} run ends without the postcondition {flow}")
    return HOLDS if ends[0].state and ends[1].state else unfinished(ends)


def writes_above_pc(case: Case, ends: Ends) -> Verdict:
    """An observer who may not know of the call sees no old object change."""
    start, end = case.left, ends[0].state
    if end is None:
        return unfinished(ends)
    pc = label_value(case.program.methods[case.method].signature.pc, start, case.lattice)
    if pc.flows_to(case.observer):
        return HOLDS
    before, after = (State({"xdelta": None}, each.heap, each.classes) for each in (start, end))
    same = {address: address for address in range(len(start.heap))}
    found = first_difference(
        {"xdelta": "BOT"}, case.program.field_types, case.observer, (before, after), same
    )
    if found is None or found.objects is None:
        return HOLDS
    address = found.objects[0]
    old, new = (show_value(each.heap[address][found.name]) for each in (start, end))
    return _broken(
        case,
        f"the pc is {pc}, yet the left run changes @{address}.{found.name} from {old} to {new},"
        f" which observer {case.observer} can see",
    )


def _broken(case: Case, how: str) -> Verdict:
    kind = "external method " if is_caller(case.method) else ""
    return violated(f"in {kind}'{subject_of(case.method)}', {how}")


def judge(promise: Promise, case: Case, run: Run) -> Verdict:
    """Two runs show a leak only if each repeats: Python can have a clock, or a memory."""
    starts = (case.left, case.right)
    ends = (run(case.left), run(case.right))
    verdict = promise(case, ends)
    calls_python = isinstance(case, UserCase) and case.supplied
    if verdict.status == "violated" and promise is keeps_secrets and calls_python:
        for side in _REPEATS:
            first, again = ends[side].state, run(starts[side]).state
            if first is None or again is None or not again.same_as(first):
                return UNREPEATABLE
    return verdict


def judge_as_written(promise: Promise, toolchain: Toolchain, case: Case) -> Verdict:
    """Source runs as source, and bytecode as bytecode, even if it has no IR."""
    program = case.program
    load = toolchain.bytecode_interpreter if is_bytecode(program) else toolchain.source_interpreter
    machine = load(program, stand_ins(program) if case.externals is None else case.externals)
    return judge(promise, case, lambda s: machine.run(case.method, s, case.lattice, case.fuel))

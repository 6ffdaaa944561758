"""Shares a budget among the methods of a program, and collects what they find."""

import heapq
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from dsd_base.lattice import Lattice
from dsd_core.runtime.outcome import Externals
from dsd_core.syntax.instructions import is_bytecode
from dsd_core.syntax.program import Program
from dsd_core.syntax.tree import Expression
from dsd_core.toolchain import Toolchain
from dsd_engine.finding import Finding
from dsd_fuzz.leaks.findings import confirm
from dsd_fuzz.leaks.inquiry import Inquiry
from dsd_fuzz.leaks.method_search import Setting
from dsd_fuzz.leaks.policies import lattices
from dsd_fuzz.leaks.probe import Probe
from dsd_fuzz.leaks.reach import unreached_lines
from dsd_fuzz.leaks.shapes import Shapes
from dsd_fuzz.leaks.usage import Usage
from dsd_fuzz.leaks.vouching import Vouching
from dsd_oracles.symbolic.terms import OutOfTimeError
from dsd_oracles.user_case import (
    caller_of,
    is_caller,
    subject_of,
    with_callers,
    with_stand_ins,
)

# One leak often shows again in every caller, and nobody reads a thousand findings.
MOST_FINDINGS = 10
NO_TIME = "the time ran out before a pair had finished"
_INTERRUPTED = "the search was interrupted before a pair had finished"
# With more methods than this each gets few pairs, so it pays to ask the checker where to look.
_MANY_METHODS = 100
_WORK_OF_A_SHORT_PAIR = 200


@dataclass(slots=True)
class Harvest:
    """Findings and doubts are by method, in the order of the text."""

    pairs: int = 0
    conclusive_pairs: int = 0
    runs_out_of_fuel: int = 0
    findings: list[tuple[str, Finding]] = field(default_factory=list)
    proved: list[str] = field(default_factory=list)
    unreached_lines: list[int] = field(default_factory=list)
    doubts: dict[str, str] = field(default_factory=dict)
    """For each method with no conclusive pair, the commonest reason."""
    wasted: Counter[str] = field(default_factory=Counter)
    rest_is_typed: bool = False
    """The search ended early, because each method without a finding is well typed."""
    was_interrupted: bool = False


def search_program(
    program: Program[Any],
    methods: Sequence[str],
    supplied: Externals,
    *,
    seed: int,
    seconds: float,
    most_pairs: int | None = None,
    lattice: Lattice | None = None,
    fuel: int | None = None,
    released: Mapping[str, tuple[Expression, ...]] | None = None,
    solver: bool = True,
) -> Harvest:
    """`methods` have bodies, or are among the `supplied` externals. Ctrl-C ends the search."""
    deadline = time.monotonic() + seconds
    program = with_callers(program, supplied)
    names = [caller_of(name) if name in supplied else name for name in methods]
    bytecode = program if is_bytecode(program) else Toolchain().compile(program)
    usage = Usage(bytecode)
    shapes = Shapes(usage)
    turns = _callees_first(names, usage)
    vouching = Vouching(program, usage)
    asked = turns if len(turns) > _MANY_METHODS else []
    suspects = vouching.suspects(asked, time.monotonic() + seconds / 3)
    # However long a huge program took to read, some of it is searched.
    deadline = max(deadline, time.monotonic() + seconds / 4)
    probe = Probe(program, bytecode, with_stand_ins(program, supplied), deadline)
    constants = sorted({number for each in usage.constants.values() for number in each})
    draw = lattices(lattice, for_python=bool(supplied))
    setting = Setting(
        program,
        probe,
        shapes,
        constants,
        tuple(sorted(supplied)),
        draw,
        seed,
        lattice,
        fuel,
        released or {},
    )

    # The method that has had the least work goes next. Suspects share half of it.
    favour = max(1, len(names) // max(len(suspects), 1))
    queue = [
        (0.0 if name in suspects else _WORK_OF_A_SHORT_PAIR * order / len(names), order)
        for order, name in enumerate(turns)
    ]
    heapq.heapify(queue)
    inquiries: dict[str, Inquiry] = {}
    harvest, pairs, found = Harvest(), 0, 0

    def may_solve(name: str) -> bool:
        return solver and not is_caller(name) and not vouching.covers([name], deadline)

    try:
        while queue and pairs != most_pairs and found < MOST_FINDINGS:
            if time.monotonic() > deadline:
                break
            name = turns[order := heapq.heappop(queue)[1]]
            inquiry = inquiries[name] = inquiries.get(name) or Inquiry(setting, name, may_solve)
            search = inquiry.search
            pairs, found = pairs - search.pairs, found - len(inquiry.findings)
            inquiry.step()
            pairs, found = pairs + search.pairs, found + len(inquiry.findings)
            if not inquiry.is_over:
                # One that has leaked is seen to its end first, which is near.
                turn = (
                    -1.0 if inquiry.findings else search.work / (favour if name in suspects else 1)
                )
                heapq.heappush(queue, (turn, order))
            elif queue and vouching.covers((turns[at] for _, at in queue), deadline):
                harvest.rest_is_typed = True
                break
    except OutOfTimeError:
        pass
    except KeyboardInterrupt:
        harvest.was_interrupted = True
    for each in inquiries.values():
        if each.pending and (finding := confirm(each.pending.property, each.pending.case)[1]):
            each.findings.append(finding)
    _gather(harvest, names, inquiries)
    if not harvest.findings:
        harvest.unreached_lines = unreached_lines(
            bytecode, methods, probe.reached, probe.reached_lines
        )
    return harvest


def _callees_first(names: list[str], usage: Usage) -> list[str]:
    """Their runs are shorter, and a leak shows best where it starts."""
    calling = {caller for callers in usage.callers.values() for caller in callers}
    order = [name for name in usage.program.methods if name not in calling]
    for name in order:
        for caller in usage.callers.get(name, ()):
            if caller in calling:
                calling.remove(caller)
                order.append(caller)
    rank = {name: position for position, name in enumerate(order)}
    return sorted(names, key=lambda name: rank.get(name, len(rank)))


def _gather(harvest: Harvest, names: list[str], inquiries: dict[str, Inquiry]) -> None:
    unreached = _INTERRUPTED if harvest.was_interrupted else NO_TIME
    for name in names:
        inquiry = inquiries.get(name)
        search = inquiry.search if inquiry else None
        if search is not None:
            harvest.conclusive_pairs += search.conclusive_pairs
            harvest.runs_out_of_fuel += search.out_of_fuel
            harvest.wasted.update(search.wasted)
        if inquiry and inquiry.findings:
            harvest.findings += [(subject_of(name), each) for each in inquiry.findings]
        elif not (harvest.rest_is_typed or (search and search.conclusive_pairs)):
            reasons = search.wasted.most_common(1) if search else []
            harvest.doubts[subject_of(name)] = reasons[0][0] if reasons else unreached
        elif inquiry and inquiry.solving.has_proved:
            harvest.proved.append(name)
    harvest.pairs = harvest.conclusive_pairs + harvest.wasted.total()

"""Shares a budget among the methods of a program, and collects what they find."""

import heapq
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from dsd_base.lattice import Lattice
from dsd_core.ir.translator import NoIrError
from dsd_core.runtime.outcome import Externals
from dsd_core.syntax.instructions import BytecodeProgram, is_bytecode
from dsd_core.syntax.program import Program
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.finding import Finding
from dsd_engine.random_lattices import any_lattice
from dsd_engine.search import Counterexample
from dsd_fuzz.leaks.findings import confirm
from dsd_fuzz.leaks.method_search import MethodSearch, Setting
from dsd_fuzz.leaks.probe import OutOfTimeError, Probe
from dsd_fuzz.leaks.shapes import Shapes
from dsd_fuzz.leaks.shrinking import shrink_leak
from dsd_fuzz.leaks.usage import Usage
from dsd_oracles.user_case import (
    Hypotheses,
    caller_of,
    is_caller,
    subject_of,
    with_callers,
    with_stand_ins,
)

# One leak often shows again in every caller, and nobody reads a thousand findings.
MOST_FINDINGS = 10
NO_TIME = "the time ran out before a pair had finished"
# A leak that is found at the last moment should still be shrunk.
_SECONDS_OF_GRACE = 3
# With more methods than this each gets few pairs, so it pays to ask the checker where to look.
_MANY_METHODS = 100
_LONGEST_TO_CHECK = 2000
_WORK_OF_A_SHORT_PAIR = 200


@dataclass(slots=True)
class Harvest:
    """Findings and doubts are by method, in the order of the text."""

    pairs: int = 0
    conclusive_pairs: int = 0
    findings: dict[str, Finding] = field(default_factory=dict)
    doubts: dict[str, str] = field(default_factory=dict)
    """For each method with no conclusive pair, the commonest reason."""
    wasted: Counter[str] = field(default_factory=Counter)


def search_program(
    program: Program[Any],
    methods: Sequence[str],
    supplied: Externals,
    *,
    seed: int,
    seconds: float,
    most_pairs: int | None = None,
    lattice: Lattice | None = None,
) -> Harvest:
    """`methods` have bodies, or are among the `supplied` externals."""
    deadline = time.monotonic() + seconds
    program = with_callers(program, supplied)
    names = [caller_of(name) if name in supplied else name for name in methods]
    bytecode = program if is_bytecode(program) else Toolchain().compile(program)
    usage = Usage(bytecode)
    shapes = Shapes(usage)
    turns = _callees_first(names, usage)
    suspects = _suspects(program, bytecode, turns, time.monotonic() + seconds / 3)
    # However long a huge program took to read, some of it is searched.
    deadline = max(deadline, time.monotonic() + seconds / 4)
    probe = Probe(bytecode, with_stand_ins(program, supplied), deadline)
    constants = sorted({number for each in usage.constants.values() for number in each})
    draw = _lattices(lattice, for_python=bool(supplied))
    setting = Setting(program, probe, shapes, constants, tuple(sorted(supplied)), draw, seed)

    # The method that has had the least work goes next. Suspects share half of it.
    favour = max(1, len(names) // max(len(suspects), 1))
    queue = [
        (0.0 if name in suspects else _WORK_OF_A_SHORT_PAIR * order / len(names), order)
        for order, name in enumerate(turns)
    ]
    heapq.heapify(queue)
    searches: dict[str, MethodSearch] = {}
    findings: dict[str, Finding] = {}
    pairs = 0
    with suppress(OutOfTimeError):
        while queue and pairs != most_pairs and len(findings) < MOST_FINDINGS:
            if time.monotonic() > deadline:
                break
            name = turns[order := heapq.heappop(queue)[1]]
            search = searches[name] = searches.get(name) or MethodSearch(setting, name)
            found, pairs = search.try_pair(), pairs + 1
            if found and (finding := _finding(found, probe, keep_lattice=lattice is not None)):
                findings[name] = finding
            else:
                heapq.heappush(queue, (search.work / (favour if name in suspects else 1), order))
    return _harvest(names, searches, findings)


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


def _finding(found: Counterexample, probe: Probe, *, keep_lattice: bool) -> Finding | None:
    if not Hypotheses(found.case.program, found.case.method).met_by(found.case):
        raise RuntimeError("the search for leaks made two states that are not equivalent")
    probe.deadline += _SECONDS_OF_GRACE
    shrunk = shrink_leak(found, probe, keep_lattice=keep_lattice)
    probe.deadline -= _SECONDS_OF_GRACE
    return confirm(shrunk.property, shrunk.case)[1]


def _harvest(
    names: list[str], searches: dict[str, MethodSearch], findings: dict[str, Finding]
) -> Harvest:
    harvest = Harvest()
    for name in names:
        search = searches.get(name)
        if search is not None:
            harvest.conclusive_pairs += search.conclusive_pairs
            harvest.wasted.update(search.wasted)
        if name in findings:
            harvest.findings[subject_of(name)] = findings[name]
        elif search is None or not search.conclusive_pairs:
            reasons = search.wasted.most_common(1) if search else []
            harvest.doubts[subject_of(name)] = reasons[0][0] if reasons else NO_TIME
    harvest.pairs = harvest.conclusive_pairs + harvest.wasted.total()
    return harvest


def _suspects(
    program: Program[Any], bytecode: BytecodeProgram, names: list[str], deadline: float
) -> set[str]:
    """The methods that the checker does not vouch for, as far as there is time to ask."""
    if len(names) <= _MANY_METHODS:
        return set()
    toolchain = Toolchain()
    translator = toolchain.translator(bytecode)

    def is_vouched_for(name: str) -> bool:
        method = program.methods[name]
        if is_caller(name) or len(bytecode.methods[name].body or ()) > _LONGEST_TO_CHECK:
            return False
        if program is not bytecode:
            return toolchain.for_source(program, method).check(1).accepted
        try:
            return toolchain.for_ir(program, translator.method(method)).check(1).accepted
        except NoIrError:
            return False

    return {name for name in names if time.monotonic() < deadline and not is_vouched_for(name)}


def _lattices(fixed: Lattice | None, *, for_python: bool) -> Callable[[Choices], Lattice]:
    if fixed is not None:
        return lambda _: fixed
    return (lambda choices: _with_usual_names(any_lattice(choices))) if for_python else any_lattice


@lru_cache(maxsize=32)
def _with_usual_names(lattice: Lattice) -> Lattice:
    """External methods may ask for domains by name, and most often by these."""
    names = {each: each.name for each in lattice.domains}
    names |= dict.fromkeys(lattice.domains[1:2], "MED")
    names |= {lattice.top: "HIGH", lattice.bottom: "LOW"}
    return Lattice(list(names.values()), [(names[a], names[b]) for a, b in lattice.covers])

"""Shares a budget among the methods of a program, and collects what they find."""

import heapq
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from dsd_base.lattice import Lattice
from dsd_core.runtime.outcome import Externals
from dsd_core.syntax.instructions import is_bytecode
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
from dsd_fuzz.leaks.vouching import Vouching
from dsd_oracles.user_case import (
    Hypotheses,
    caller_of,
    subject_of,
    with_callers,
    with_stand_ins,
)

# One leak often shows again in every caller, and nobody reads a thousand findings.
MOST_FINDINGS = 10
NO_TIME = "the time ran out before a pair had finished"
_INTERRUPTED = "the search was interrupted before a pair had finished"
# A leak that is found at the last moment should still be shrunk.
_SECONDS_OF_GRACE = 0.5
# With more methods than this each gets few pairs, so it pays to ask the checker where to look.
_MANY_METHODS = 100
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
) -> Harvest:
    """`methods` have bodies, or are among the `supplied` externals. Ctrl-C ends the search."""
    deadline = time.monotonic() + seconds
    program = with_callers(program, supplied)
    names = [caller_of(name) if name in supplied else name for name in methods]
    bytecode = program if is_bytecode(program) else Toolchain().compile(program)
    usage = Usage(bytecode)
    shapes = Shapes(usage)
    turns = _callees_first(names, usage)
    vouching = Vouching(program, bytecode)
    asked = turns if len(turns) > _MANY_METHODS else []
    suspects = vouching.suspects(asked, time.monotonic() + seconds / 3)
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
    harvest, pairs, found = Harvest(), 0, None
    try:
        while queue and pairs != most_pairs and len(findings) < MOST_FINDINGS:
            if time.monotonic() > deadline:
                break
            name = turns[order := heapq.heappop(queue)[1]]
            search = searches[name] = searches.get(name) or MethodSearch(setting, name)
            found, pairs = search.try_pair(), pairs + 1
            if found and (finding := _finding(found, setting, keep_lattice=lattice is not None)):
                findings[name], found = finding, None
                if queue and vouching.covers((turns[at] for _, at in queue), deadline):
                    harvest.rest_is_typed = True
                    break
            else:
                heapq.heappush(queue, (search.work / (favour if name in suspects else 1), order))
    except OutOfTimeError:
        pass
    except KeyboardInterrupt:
        harvest.was_interrupted = True
        if found and (finding := confirm(found.property, found.case)[1]):
            findings[found.case.method] = finding
    _gather(harvest, names, searches, findings)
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


def _finding(found: Counterexample, setting: Setting, *, keep_lattice: bool) -> Finding | None:
    probe = setting.probe
    if not Hypotheses(found.case.program, found.case.method).met_by(found.case):
        raise RuntimeError("the search for leaks made two states that are not equivalent")
    probe.deadline += _SECONDS_OF_GRACE
    shrunk = shrink_leak(found, probe, setting.constants, keep_lattice=keep_lattice)
    probe.deadline -= _SECONDS_OF_GRACE
    return confirm(shrunk.property, shrunk.case)[1]


def _gather(
    harvest: Harvest,
    names: list[str],
    searches: dict[str, MethodSearch],
    findings: dict[str, Finding],
) -> None:
    unreached = _INTERRUPTED if harvest.was_interrupted else NO_TIME
    for name in names:
        search = searches.get(name)
        if search is not None:
            harvest.conclusive_pairs += search.conclusive_pairs
            harvest.wasted.update(search.wasted)
        if name in findings:
            harvest.findings[subject_of(name)] = findings[name]
        elif not (harvest.rest_is_typed or (search and search.conclusive_pairs)):
            reasons = search.wasted.most_common(1) if search else []
            harvest.doubts[subject_of(name)] = reasons[0][0] if reasons else unreached
    harvest.pairs = harvest.conclusive_pairs + harvest.wasted.total()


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

"""The search from outside: our source checker, with each of its bugs, behind the line protocol."""

import os
import resource
import shlex
import sys
import time
from itertools import count
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from benchmarks.power import DEFAULT_LIMIT, seed_for
from dsd_core.toolchain import Toolchain
from dsd_engine.calculus import DEFAULT_RULES
from dsd_engine.search import Search
from dsd_engine.tools.tool import Tool
from dsd_fuzz.calculus import DSD
from dsd_fuzz.outside.calculus import OutsideDsd

_STAND_IN = (sys.executable, "-m", "dsd_fuzz.outside.stand_in")
_AT_ONCE = """
import sys
for number, line in enumerate(sys.stdin, 1):
    print('{"id": %d, "verdict": "reject"}' % number, flush=True)
"""
_SECONDS_AT_ONCE, _REQUESTS = 10, 10_000
_TYPICAL = Path(__file__).parent.parent / "examples" / "file_sync.dsd"


def _changes_the_source_checker(toolchain: Toolchain) -> bool:
    sound = Toolchain()
    parts = (toolchain.source_types, toolchain.source_checker, type(toolchain))
    return parts != (sound.source_types, sound.source_checker, Toolchain)


def _cpu_seconds() -> float:
    """Ours, and that of the tools which have ended."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def _hunt(words: tuple[str, ...], seed: int, seconds: float) -> tuple[Any, float, int]:
    """What was found, the CPU time of both processes, and how many programs the tool was sent."""
    calculus = OutsideDsd({"checker": shlex.join(words)})
    assert calculus.checker is not None
    search, began = Search(calculus, calculus.rules["sound"]()), _cpu_seconds()
    deadline = time.monotonic() + seconds
    for index in count():
        if (found := search.try_seeded(seed, index)) or time.monotonic() > deadline:
            break
    calculus.checker.tool.close()
    return found, _cpu_seconds() - began, calculus.checker.tool.requests


def _bridge_alone() -> float:
    """Programs a second, with none to generate."""
    tool = Tool(shlex.join((sys.executable, "-c", _AT_ONCE)))
    request = {"op": "check", "language": "source", "program": _TYPICAL.read_text("utf-8")}
    began = time.monotonic()
    for _ in range(_REQUESTS):
        tool.ask(request)
    tool.close()
    return _REQUESTS / (time.monotonic() - began)


def report(only: list[str]) -> None:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [max(cores)])
    try:
        _, seconds, sent = _hunt((sys.executable, "-c", _AT_ONCE), 1, _SECONDS_AT_ONCE)
        print(f"a checker that answers at once gets {sent / seconds:,.0f} programs a second")
        print(f"the bridge alone passes {_bridge_alone():,.0f}")
        times, missed = {}, []
        for each in DSD.mutants():
            # An outside checker is sent only the thesis's language.
            is_beyond = each.rules != DEFAULT_RULES or "override" in each.name
            if is_beyond or each.equivalent or not _changes_the_source_checker(each.build()):
                continue
            if only and each.name not in only:
                continue
            seed = seed_for(each.name, 0)
            found, seconds, _ = _hunt((*_STAND_IN, each.name), seed, DEFAULT_LIMIT)
            print(f"  {each.name:44}{seconds:6.1f} s  {found and found.property}", flush=True)
            if found and found.property == "checker-noninterference":
                times[each.name] = seconds
            else:
                missed.append(each.name)
    finally:
        os.sched_setaffinity(0, cores)
    mean, slowest = geometric_mean(times.values()), max(times.values())
    print(f"{len(times)} found, in a geometric mean of {mean:.1f} s and at most {slowest:.0f} s")
    print(f"not found: {', '.join(missed) or 'none'}")

"""Runs the benchmarks. Use an idle machine."""

import argparse
import platform
from collections.abc import Callable
from pathlib import Path

from benchmarks import blame, cluster, command, outside, power, release, scaling, solver, tni
from dsd_harness.cli.options import available_cores


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    names = "power release tni outside blame solver throughput start-up scaling batch memory"
    parser.add_argument("sections", nargs="*", help=names)
    parser.add_argument("--workers", type=int, default=available_cores())
    parser.add_argument("--baseline-limit", type=float, default=10, help="seconds; 0 skips it")
    parser.add_argument("--memory-minutes", type=float, default=10)
    parser.add_argument("--tni-original", type=Path, help="a built TestingNoninterference")
    parser.add_argument("--tni-seconds", type=int, default=1, help="for each bug and side")
    parser.add_argument("--mutant", action="append", help="for outside: only these")
    options = parser.parse_args()
    sections: dict[str, Callable[[], None]] = {
        "power": lambda: power.report(options.workers, options.baseline_limit),
        "release": lambda: release.report(options.workers),
        "tni": lambda: tni.report(options.tni_original, options.tni_seconds),
        "outside": lambda: outside.report(options.mutant or []),
        "blame": lambda: blame.report(options.workers),
        "solver": solver.report,
        "throughput": command.throughput,
        "start-up": command.start_up,
        "scaling": scaling.report,
        "batch": cluster.report,
        "memory": lambda: command.memory(options.memory_minutes),
    }
    if unknown := set(options.sections) - set(sections):
        parser.error(f"unknown section '{unknown.pop()}'; choose from: {', '.join(sections)}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {available_cores()} cores")
    for name in options.sections or sections:
        print(f"\n== {name}", flush=True)
        sections[name]()


if __name__ == "__main__":
    main()

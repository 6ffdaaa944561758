"""Time to failure on the machines of "Testing Noninterference, Quickly", beside the original's.

Both sides search for one bug again and again, for the same CPU time and without shrinking. A bug's
time is the mean over its searches, and a machine's is the geometric mean over its bugs.
"""

import re
import resource
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from math import inf
from pathlib import Path
from statistics import geometric_mean

from benchmarks.power import seed_for
from dsd_engine.target import Target
from dsd_engine.trials import hunt
from dsd_harness.calculi import locate

# The original's fastest settings: single-step noninterference, on its smallest states.
_STACK_FLAGS = (
    "--prop-test=PropSSNI",
    "--gen-strategy=GenTinySSNI",
    "--starting-as=StartArbitrary",
    "--equiv=EquivFull",
    "--shrink-nothing",
    # Or it would stop after so many failures, and extrapolate.
    "--extrapol-add=1000000000",
)
_REGISTER_FLAGS = (
    "--testprop=TestSSNI",
    "--strategy=GenSSNI",
    "--geninstrdist=DiscardUniform",
    "--nosteps=2",
    "--maxtests=1000000000",
)


@dataclass(frozen=True)
class Measure:
    """One side's searches for one bug. The last one, which time cuts short, is not in the mean."""

    mean_seconds: float
    """Infinite if no search found the bug."""
    tests: int
    seconds: float


def ours(target: Target, seconds: int) -> Measure:
    times, tests, began = [], 0, time.process_time()
    for number in count():
        if (left := seconds - (time.process_time() - began)) <= 0:
            break
        trial, found = hunt(target, seed_for(str(target.mutant), number), seconds=left)
        tests += trial.cases
        if found is not None:
            if found.crash:
                raise SystemExit(f"a search for {target.subject} crashed:\n{found.crash}")
            times.append(trial.seconds)
    return Measure(sum(times) / len(times) if times else inf, tests, time.process_time() - began)


def _drive(driver: Path, flags: Sequence[str], pattern: str) -> tuple[re.Match[str], float]:
    """What it printed, and its CPU time. It caches its flags, so each bug needs its own process."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = spent()
    done = subprocess.run([driver, *flags], capture_output=True, text=True)
    if done.returncode or not (found := re.search(pattern, done.stdout)):
        raise SystemExit(
            f"{driver} {' '.join(flags)}\ngave no figures; see docs/tni-register.md for how to"
            f" build it. It printed:\n{done.stdout}{done.stderr}"
        )
    return found, spent() - before


def original_stack(driver: Path, name: str, _number: int, seconds: int) -> Measure:
    bug = "IfcBug" + name.title().replace("-", "")
    flags = (*_STACK_FLAGS, f"--ifc-semantics=[{bug}]", f"--timeout={seconds}")
    row, spent = _drive(driver, flags, rf"\\row\{{\\{bug}\}}\{{(\d+)\}}\{{.*?\}}\{{([\d.]+|---)")
    return Measure(inf if row[2] == "---" else float(row[2]) / 1e3, int(row[1]) * seconds, spent)


def original_register(driver: Path, _name: str, number: int, seconds: int) -> Measure:
    flags = (*_REGISTER_FLAGS, f"--mutantno={number}", f"--timeout={seconds}")
    row, spent = _drive(driver, flags, r"run_c = (\d+), .*disc_c = (\d+), times_c = \[(.*?)\]")
    times = [int(each) / 1e6 for each in row[3].split(",") if each]
    return Measure(sum(times) / len(times) if times else inf, int(row[1]) + int(row[2]), spent)


_Original = Callable[[Path, str, int, int], Measure]
_MACHINES: dict[str, tuple[str, _Original]] = {
    "tni-stack": ("stack/Driver", original_stack),
    "tni-register": ("register/Driver", original_register),
}


def _print_row(title: str, cells: Sequence[str]) -> None:
    print(f"{title:36}{''.join(f'{cell:>16}' for cell in cells)}", flush=True)


def _print_times(title: str, seconds: Sequence[float], has_original: bool) -> None:
    cells = [f"{1000 * each:.2f}" if each < inf else "missed" for each in seconds]
    _print_row(title, [*cells, f"{seconds[0] / seconds[1]:.2f}"] if has_original else cells)


def compare(machine: str, original: Path | None, seconds: int) -> None:
    """The ratio is the original's time over that of our single-step search."""
    location, (driver, run_original) = locate(machine), _MACHINES[machine]
    titles = ["single-step", "all properties"]
    _print_row(f"{machine}: ms to failure", ["original", *titles, "ratio"] if original else titles)
    rows = []
    for number, mutant in enumerate(Target(location).calculus.mutants()):
        row = [run_original(original / driver, mutant.name, number, seconds)] if original else []
        for properties in (("single-step",), ()):
            row.append(ours(Target(location, mutant=mutant.name, properties=properties), seconds))
        _print_times(f"  {mutant.name}", [each.mean_seconds for each in row], bool(original))
        rows.append(row)
    sides = list(zip(*rows, strict=True))
    times = [[each.mean_seconds for each in side] for side in sides]
    _print_times("geometric mean", [geometric_mean(each) for each in times], bool(original))
    _print_times("worst", [max(each) for each in times], bool(original))
    rates = [sum(m.tests for m in side) / sum(m.seconds for m in side) for side in sides]
    _print_row("tests a second", [f"{rate:,.0f}" for rate in rates])


def report(original: Path | None, seconds: int) -> None:
    """`original` is a built copy of QuickChick/TestingNoninterference."""
    for driver, _ in _MACHINES.values():
        if original and not (original / driver).is_file():
            raise SystemExit(f"there is no {original / driver}; see docs/tni-register.md")
    for machine in _MACHINES:
        compare(machine, original, seconds)

"""CPU time to the first failure, over all mutants, beside the baseline."""

import time
import zlib
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import geometric_mean, median

from benchmarks import baseline
from dsd_engine.calculus import DEFAULT_RULES
from dsd_engine.campaign.worker import prepare_worker
from dsd_engine.explaining import make_finding
from dsd_engine.hypothesis_driver import search_with_hypothesis
from dsd_engine.search import Search
from dsd_engine.target import Target
from dsd_engine.trials import hunt
from dsd_fuzz.calculus import DSD, LOCATION

TRIALS = 5
DEFAULT_LIMIT = 60.0


def seed_for(name: str, trial: int) -> int:
    """With one seed for all mutants, one lucky early program would flatter many at once."""
    return zlib.crc32(f"{name}/{trial}".encode())


def _default(name: str) -> tuple[list[float], tuple[str, int, float] | None]:
    """Each trial's seconds, and the language, size and shrinking time of the last finding."""
    target, times = Target(LOCATION, mutant=name), []
    for number in range(TRIALS):
        trial, found = hunt(target, seed_for(name, number), seconds=DEFAULT_LIMIT)
        times.append(trial.seconds)
    if found is None:
        return times, None
    began = time.process_time()
    finding = make_finding(target, found)
    return times, ((finding.case or {})["language"], finding.size[0], time.process_time() - began)


def _baseline(limit: float, name: str) -> float:
    target = Target(baseline.LOCATION, mutant=name)
    search, began = Search(target.calculus, target.toolchain), time.process_time()

    def out_of_time() -> bool:
        return time.process_time() - began > limit

    found = search_with_hypothesis(
        search, 10**9, random_seed=seed_for(name, 0), should_stop=out_of_time
    )
    return limit if found is None else min(limit, time.process_time() - began)


def report(workers: int, baseline_limit: float) -> None:
    # The baseline makes no program with an extension.
    real = [each for each in DSD.mutants() if each.equivalent is None]
    names = [m.name for m in real if m.rules == DEFAULT_RULES and "override" not in m.name]
    with ProcessPoolExecutor(workers, initializer=prepare_worker) as pool:
        results = dict(zip(names, pool.map(_default, names), strict=True))
        times = {name: result[0] for name, result in results.items()}
        ours = geometric_mean(each for trials in times.values() for each in trials)
        missed = sum(each >= DEFAULT_LIMIT for trials in times.values() for each in trials)
        print(
            f"default:  {1000 * ours:.0f} ms over {len(names)} mutants x {TRIALS}; {missed} missed"
        )
        for name in sorted(names, key=lambda name: -median(times[name]))[:5]:
            print(f"  {name}: median {median(times[name]):.1f} s, worst {max(times[name]):.1f} s")
        print(f"  slowest trial of all: {max(map(max, times.values())):.1f} s")
        shrunk = [result[1] for result in results.values() if result[1]]
        for language in ("source", "bytecode"):
            sizes = [size for of, size, _ in shrunk if of == language]
            print(f"  shrunk {language}: median size {median(sizes)}, largest {max(sizes)}")
        seconds = [each for *_, each in shrunk]
        print(
            f"  shrinking: median {median(seconds):.2f} s, slowest {max(seconds):.2f} s", flush=True
        )
        if baseline_limit:
            theirs = list(pool.map(partial(_baseline, baseline_limit), names))
            print(
                f"baseline: {1000 * geometric_mean(theirs):.0f} ms, counting each of"
                f" {theirs.count(baseline_limit)} time-outs as its limit of {baseline_limit:g} s\n"
                f"ratio:    {geometric_mean(theirs) / ours:.0f} times"
            )

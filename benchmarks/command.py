"""Measures the real command from outside: throughput, workers, memory and start-up."""

import json
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

import psutil

_DSD = (sys.executable, "-m", "dsd_harness")
_SMALL_FILE = Path(__file__).parent.parent / "examples" / "file_sync.dsd"
_ROUNDS = 3


def _pairs_a_second(*options: str) -> float:
    command = [*_DSD, "fuzz", "--time", "10s", "--seed", "1", "--json", *options]
    totals = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return float(totals["conclusive_pairs"] / totals["seconds"])


def throughput() -> None:
    """Rounds are interleaved, so that a slow spell of the machine falls on all three alike."""
    configurations = (("--workers=1",), ("--workers=1", "--driver=hypothesis"), ("--workers=2",))
    rounds = [[_pairs_a_second(*each) for each in configurations] for _ in range(_ROUNDS)]
    one, slow, two = map(median, zip(*rounds, strict=True))
    print(f"fast driver, one worker: {one:,.0f} conclusive pairs a second")
    print(
        f"Hypothesis driver:       {slow:,.0f}; the fast driver gives {one / slow:.1f} times that"
    )
    print(f"two workers:             {two:,.0f}, {two / one:.2f} times one")


def memory(minutes: float) -> None:
    command = [*_DSD, "fuzz", "--time", f"{minutes}m", "--workers=1"]
    samples = []
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as running:
        for _ in range(10):
            time.sleep(minutes * 60 / 10.5)
            workers = psutil.Process(running.pid).children(recursive=True)
            samples.append(max(each.memory_info().rss for each in workers) / 1e6)
    print(f"a worker's MB over {minutes:g} minutes: {', '.join(f'{mb:.0f}' for mb in samples)}")


def start_up() -> None:
    def seconds(*command: str) -> float:
        times = []
        for _ in range(11):
            began = time.perf_counter()
            subprocess.run(command, capture_output=True, check=True)
            times.append(time.perf_counter() - began)
        return median(times)

    check, bare = seconds(*_DSD, "check", str(_SMALL_FILE)), seconds(sys.executable, "-c", "")
    print(f"dsd check on a small file: {check:.2f} s, {check / bare:.1f} times an empty Python")

"""Time to failure beside the first release's, on its mutants, turn by turn in one run."""

import io
import os
import subprocess
import sys
import tarfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory

from benchmarks.power import DEFAULT_LIMIT, TRIALS, seed_for

RELEASE = "7e6f3ef"
_ROOT = Path(__file__).parent.parent

_HUNTER = """
import sys
from {engine}.target import Target
from {engine}.trials import hunt
from {worker} import prepare_worker
from {dsd}.calculus import LOCATION
prepare_worker()
for line in sys.stdin:
    name, seed, limit = line.split()
    trial, _ = hunt(Target(LOCATION, mutant=name), int(seed), seconds=float(limit))
    print(trial.seconds, trial.cases, flush=True)
"""
_THEN = _HUNTER.format(engine="fuzz.engine", worker="fuzz.engine.process", dsd="fuzz.dsd")
_NOW = _HUNTER.format(engine="dsd_engine", worker="dsd_engine.campaign.worker", dsd="dsd_fuzz")

_Trial = tuple[float, float]
"""Seconds and cases."""


def _in_turn(names: list[str], released: Path) -> list[tuple[_Trial, ...]]:
    with ExitStack() as stack:
        hunters = [
            stack.enter_context(
                subprocess.Popen(
                    [sys.executable, "-c", script],
                    cwd=folder,
                    env=os.environ | {"PYTHONPATH": str(folder)},
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    text=True,
                )
            )
            for script, folder in ((_THEN, released), (_NOW, _ROOT))
        ]
        return [
            tuple(
                _ask(each, f"{name} {seed_for(name, number)} {DEFAULT_LIMIT}") for each in hunters
            )
            for name in names
            for number in range(TRIALS)
        ]


def _ask(hunter: "subprocess.Popen[str]", question: str) -> _Trial:
    assert hunter.stdout is not None
    print(question, file=hunter.stdin, flush=True)
    seconds, cases = map(float, hunter.stdout.readline().split())
    return seconds, cases


def report(workers: int) -> None:
    archive = subprocess.run(["git", "archive", RELEASE], cwd=_ROOT, capture_output=True)
    if archive.returncode:
        print(f"skipped: this is no git clone with commit {RELEASE}")
        return
    with TemporaryDirectory() as folder, ThreadPoolExecutor(workers) as pool:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        names = sorted(path.stem for path in Path(folder).glob("fuzz/mutants/witnesses/*.json"))
        shares = [pool.submit(_in_turn, names[at::workers], Path(folder)) for at in range(workers)]
        then, now = zip(*[row for share in shares for row in share.result()], strict=True)
    order = [name for at in range(workers) for name in names[at::workers] for _ in range(TRIALS)]
    slowest = sorted(zip(now, order, strict=True), reverse=True)[:5]
    means = []
    for title, trials in ((RELEASE, then), ("today", now)):
        seconds, cases = zip(*trials, strict=True)
        means.append(geometric_mean(seconds))
        print(
            f"{title:8} {1000 * means[-1]:.0f} ms over {len(names)} mutants x {TRIALS}; median"
            f" {median(cases):.0f} cases; slowest {max(seconds):.1f} s"
        )
    print("slowest today:", ", ".join(f"{name} {trial[0]:.0f} s" for trial, name in slowest))
    print(f"ratio:   {means[0] / means[1]:.2f} times")

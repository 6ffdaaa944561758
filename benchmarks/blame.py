"""How often blame names what a mutant changed, and how many findings one bug gives."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from statistics import median

from benchmarks.culprits import culprits
from benchmarks.power import DEFAULT_LIMIT, seed_for
from dsd_engine.campaign.worker import prepare_worker
from dsd_engine.explaining import Explanation
from dsd_engine.shrinker import crash_site
from dsd_engine.target import Target
from dsd_engine.trials import hunt
from dsd_fuzz.calculus import DSD, LOCATION

# A short campaign goes on for this many programs after its first finding.
PROGRAMS = 300


def _campaign(name: str) -> tuple[str | None, int]:
    """The first finding's rule, and the number of groups. Shrinking changes neither."""
    target, seed = Target(LOCATION, mutant=name), seed_for(name, 0)
    trial, first = hunt(target, seed, seconds=DEFAULT_LIMIT)
    search, explanation = target.search(), Explanation(target)
    later = (search.try_seeded(seed, trial.programs + at) for at in range(PROGRAMS))
    blames = [(each, explanation.blame(each)) for each in (first, *later) if each]
    groups = {b.key if b else (f.property, crash_site(f.evidence)) for f, b in blames}
    return next((b.rule if b else None for _, b in blames), None), len(groups)


def report(workers: int) -> None:
    names = [mutant.name for mutant in DSD.mutants() if mutant.equivalent is None]
    with ProcessPoolExecutor(workers, initializer=prepare_worker) as pool:
        results = dict(zip(names, pool.map(_campaign, names), strict=True))
    wrong = {name: rule for name, (rule, _) in results.items() if rule not in culprits(name)}
    right = len(names) - len(wrong)
    print(f"blame is right for {right} of {len(names)} mutants ({right / len(names):.0%})")
    for name, rule in wrong.items():
        print(f"  {name}: {rule or 'none'}, and not {' or '.join(culprits(name))}")
    counts = [count for _, count in results.values()]
    spread = ", ".join(f"{n} give {count}" for count, n in sorted(Counter(counts).items()))
    print(f"findings in {PROGRAMS} more programs: median {median(counts):g}; {spread}")

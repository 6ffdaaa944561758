"""How soon `dsd leak` finds the hard leaks, and `dsd prove` decides a method without loops."""

import time
from collections import Counter
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path
from statistics import median

import dsd_harness as dsd
from dsd_core.syntax import tree
from dsd_core.syntax.printer import show_program
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import SeededChoices
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators.growth import Ask
from dsd_fuzz.generators.plans import Plan
from dsd_fuzz.generators.programs import anything_goes, asking_of_source, build_program
from dsd_fuzz.generators.tuning import Size

HARD = Path(__file__).parent.parent / "tests" / "data" / "hard"
SEEDS = (1, 2, 3)
METHODS, STATEMENTS = 30, range(18, 25)


def _hard_leaks() -> None:
    for path in sorted(HARD.iterdir()):
        program = dsd.load(path)
        soon = [dsd.find_leak(program, seed=seed).verdict for seed in SEEDS].count("leak")
        late = None if soon == len(SEEDS) else dsd.find_leak(program, seed=1, seconds=30)
        then = f"; with 30 s: {late.verdict} after {late.seconds:.1f} s" if late else ""
        print(f"{path.name}: found within 3 s for {soon} of {len(SEEDS)} seeds{then}")


def _loop_free(ask: Ask) -> Iterator[tuple[str, str]]:
    for index in count():
        sizes = Sizes(choices := SeededChoices(1, index))
        sizes.large[Size.MOVES] = 18
        choices.reach = 10
        if generated := build_program(choices, sizes, ask, Plan.draw):
            bodies = {name: each.body or () for name, each in generated.program.methods.items()}
            own = list(tree.walk_statements(bodies[generated.entry]))
            repeats = any(
                type(each) is tree.While or getattr(each, "method", "") == generated.entry
                for body in bodies.values()
                for each in tree.walk_statements(body)
            )
            if len(own) in STATEMENTS and not repeats:
                yield show_program(generated.program), generated.entry


def report() -> None:
    _hard_leaks()
    for kind, ask in (("well typed", asking_of_source(Toolchain())), ("any", anything_goes)):
        verdicts: Counter[str] = Counter()
        times = []
        for text, entry in islice(_loop_free(ask), METHODS):
            program, began = dsd.parse(text), time.process_time()
            proof = dsd.prove(program, method=entry).methods[entry]
            verdicts[proof.reason or proof.verdict] += 1
            times.append(time.process_time() - began)
        quick = sum(each < 1 for each in times)
        print(f"{kind}: median {median(times):.2f} s, {quick} of {METHODS} within 1 s")
        print(f"  {dict(verdicts)}")

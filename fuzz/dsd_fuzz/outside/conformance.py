"""A conformance suite: generated programs as plain files, each with its right answer."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import Any

from dsd_core.runtime.outcome import Outcome
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices, SeededChoices
from dsd_engine.search import Counterexample
from dsd_engine.shrinker import Shrinker
from dsd_engine.verdict import SKIPPED, Verdict
from dsd_fuzz import codec
from dsd_fuzz.generators import programs, sums
from dsd_fuzz.outside import near_misses
from dsd_fuzz.outside.judges import Outside, own_runs
from dsd_fuzz.outside.leaky import leaks_of, with_strongest_precondition
from dsd_fuzz.shrinking.size import size
from dsd_fuzz.shrinking.steps import STATE_STEPS
from dsd_oracles.case import Case, why_invalid
from dsd_oracles.experiment import experiment

FORMAT, VERSION = "dsd-suite", 1

README = """\
A conformance suite for DSD. index.json lists each test, with its kind and its files.

reject/  A sound checker must reject NAME.dsd. NAME.json shows why: from the states `left` and
         `right`, which look alike to `observer`, `method` reaches `left_end` and `right_end`.
         Those differ visibly, or break the postcondition. `bijection` pairs the objects that are
         the same to the observer. The index names the premise of our rules that is broken.
accept/  Our rules accept NAME.dsd. A checker that rejects it is stricter, and may still be right.
run/     From the state `start`, `method` of NAME.dsd ends as `end` in NAME.json says: with the
         status "finished" and a state, or "stuck". These programs need not be well typed.

A state is a `store` of variables and a `heap` of objects. A value is a number, null, the name of
a domain of `lattice`, or "@" and a position in the heap. New objects go at the end of the heap.
"""

_OURS = Toolchain()
# No premise may have more than this share of the programs to reject, once there are a few.
_MOST_OF_A_PREMISE = 0.1
_NEAR_MISSES = (
    near_misses.unasked_moves,
    near_misses.unasked_calls,
    near_misses.tainted_spots,
    near_misses.changed_programs,
)

Test = tuple[Case, dict[str, Any], dict[str, Any] | None]
"""The program's case, what the index says of it, and what its own JSON file has."""


def _stands_alone(case: Case) -> bool:
    """A file cannot say what an external method does."""
    return all(method.body is not None for method in case.program.methods.values())


def _ending(outcome: Outcome) -> dict[str, Any]:
    state = {} if outcome.state is None else codec.encode_state(outcome.state)
    return {"status": outcome.status, **state}


def _with_simplest_states(leak: Case) -> Case:
    def retry(case: Case) -> Verdict:
        return SKIPPED if why_invalid(case) else own_runs(_OURS, case)

    shrinker = Shrinker(Counterexample("", leak, ""), size, retry, lambda: True)
    shrinker.run([partial(step, _OURS) for step in STATE_STEPS])
    # Only a case that was read from its text has lines.
    return codec.decode(codec.encode(shrinker.best.case))


def _to_reject(choices: Choices, premises: Counter[str]) -> Iterator[Test]:
    for generated in choices.pick(_NEAR_MISSES)(choices, _OURS):
        leak = next(filter(_stands_alone, leaks_of(_OURS, generated)), None)
        if leak is not None and choices.chance(0.5):
            leak = with_strongest_precondition(generated, leak)
        if leak is None or (objection := Outside(_OURS).objection(leak)) is None:
            continue
        # With a second fault, a checker could reject it and still have the bug.
        if len(_OURS.check_source(leak.program)) > 1:
            continue
        if premises[objection[0]] > _MOST_OF_A_PREMISE * premises.total():
            continue
        case = _with_simplest_states(leak)
        premise, line = Outside(_OURS).objection(case) or objection
        premises[premise] += 1
        left, right = map(_ending, experiment(_OURS, case).runs("source"))
        wanted = ("method", "lattice", "observer", "left", "right", "bijection")
        shown = {key: value for key, value in codec.encode(case).items() if key in wanted}
        entry = {"premise": premise, "line": line, "why": own_runs(_OURS, case).reason}
        yield case, entry, shown | {"left_end": left, "right_end": right}


def _to_accept(choices: Choices) -> Iterator[Test]:
    for case in programs.well_typed_cases(choices, _OURS):
        if Outside(_OURS).we_accept(case):
            yield case, {}, None


def _to_run(choices: Choices) -> Iterator[Test]:
    cases = choices.pick((programs.well_formed_cases, programs.well_typed_cases, sums.sums_cases))
    for case in filter(_stands_alone, cases(choices, _OURS)):
        written = codec.encode(case)
        if written["language"] != "source":
            return
        if (outcome := experiment(_OURS, case).runs("source")[0]).status != "out of fuel":
            shown = {"method": case.method, "lattice": written["lattice"], "start": written["left"]}
            yield case, {"status": outcome.status}, shown | {"end": _ending(outcome)}


def entries(seed: int, total: int) -> Iterator[tuple[dict[str, Any], dict[str, str]]]:
    """Each test's line of the index, and its files by name. No program comes twice."""
    makers: dict[str, Callable[[Choices], Iterator[Test]]] = {
        "reject": partial(_to_reject, premises=Counter()),
        "accept": _to_accept,
        "run": _to_run,
    }
    seen: set[str] = set()
    indices = count()
    while len(seen) < total:
        number, turn = divmod(len(seen), len(makers))
        kind = list(makers)[turn]
        test = next(makers[kind](SeededChoices(seed, next(indices))), None)
        # The suite is for the thesis's language, which has no overriding.
        if test is None or test[0].program.overrides:
            continue
        if (text := codec.encode(test[0])["program"]) in seen:
            continue
        seen.add(text)
        name, (_, facts, data) = f"{kind}/{number + 1:04}", test
        entry, files = {"kind": kind, "program": f"{name}.dsd", **facts}, {f"{name}.dsd": text}
        if data is not None:
            entry["data"] = f"{name}.json"
            files[entry["data"]] = json.dumps(data, indent=1) + "\n"
        yield entry, files

"""The compiler and BC2IR preserve types (thesis, 5.12) and meaning (5.6)."""

from dsd_core.rules.explain import explain
from dsd_core.runtime.outcome import Outcome
from dsd_core.runtime.state import State, show_value
from dsd_core.toolchain import Toolchain
from dsd_engine.verdict import HOLDS, SKIPPED, Verdict, inconclusive, violated
from dsd_oracles.case import Case
from dsd_oracles.experiment import Build, Level, experiment

# Levels may count fuel a little differently. With this much more, only a new loop runs dry.
FUEL_SLACK = 20


def type_preservation(toolchain: Toolchain, case: Case) -> Verdict:
    build = experiment(toolchain, case).build
    if not build.is_typed("source"):
        return SKIPPED
    if build.why_no_ir is not None:
        return violated(f"the source is well typed, but {build.why_no_ir.message}")
    for name, typing in build.ir_typings.items():
        if not typing.accepted:
            why = explain(build.program.methods[name], typing)[0]
            return violated(f"the source is well typed, and its IR is not: {why.message}")
    return HOLDS


def semantics_preservation(toolchain: Toolchain, case: Case) -> Verdict:
    trial = experiment(toolchain, case)
    build = trial.build
    if build.why_no_ir is not None:
        return violated(f"compiled {build.why_no_ir.message}") if build.is_source else SKIPPED
    verdict = SKIPPED
    for upper, lower in _COMPILED if build.is_source else _HAND_WRITTEN:
        for side, (first, second) in enumerate(
            zip(trial.runs(upper), trial.runs(lower), strict=True)
        ):
            if first.state is not None and second.state is not None:
                if first.state.same_as(second.state):
                    verdict = HOLDS
                    continue
            elif first.status == second.status == "stuck":
                verdict = HOLDS if build.is_source else verdict
                continue
            elif first.status == second.status or not (build.is_source or first.state):
                # Hand-written code is preserved one way only: `pop` can discard a stuck expression.
                continue
            if difference := _disagreement(build, case, side, upper, lower):
                return violated(difference)
    return inconclusive(str(trial.runs("bytecode")[0])) if verdict is SKIPPED else verdict


_HAND_WRITTEN: tuple[tuple[Level, Level], ...] = (("bytecode", "ir"),)
_COMPILED: tuple[tuple[Level, Level], ...] = (("source", "bytecode"), *_HAND_WRITTEN)


def _disagreement(build: Build, case: Case, side: int, upper: Level, lower: Level) -> str | None:
    def run(level: Level, fuel: int) -> Outcome:
        start = (case.left, case.right)[side]
        return build.interpreter(level).run(case.method, start, case.lattice, fuel)

    first, second = (
        outcome if outcome.status != "out of fuel" else run(level, FUEL_SLACK * case.fuel)
        for level in (upper, lower)
        for outcome in [run(level, case.fuel)]
    )
    how = how_ends_differ(first, second, upper, lower)
    return how and f"from the {('left', 'right')[side]} state, {how}"


def how_ends_differ(first: Outcome, second: Outcome, upper: Level, lower: Level) -> str | None:
    if first.state is not None and second.state is not None:
        if first.state.same_as(second.state):
            return None
        place, one, other = _first_mismatch(first.state, second.state)
        return f"{place} ends as {one} in the {upper} and as {other} in the {lower}"
    if first.status == second.status:
        return None
    return f"the {upper} is {first} but the {lower} is {second}"


def _first_mismatch(first: State, second: State) -> tuple[str, str, str]:
    if first.classes != second.classes:
        return "the heap", f"[{', '.join(first.classes)}]", f"[{', '.join(second.classes)}]"
    prefixes = ["", *[f"@{address}." for address in range(len(first.heap))]]
    rows = zip(prefixes, (first.store, *first.heap), (second.store, *second.heap), strict=True)
    for prefix, ours, theirs in rows:
        for name in ours | theirs:
            one, other = (show_value(s[name]) if name in s else "missing" for s in (ours, theirs))
            if one != other:
                return prefix + name, one, other
    return "a value", "one kind", "another"

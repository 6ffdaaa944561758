"""An outside tool is judged by running what it vouches for, on our own interpreters."""

from dataclasses import dataclass, replace
from typing import Any

from dsd_core.rules.premises import show_premise
from dsd_core.runtime.outcome import Outcome
from dsd_core.runtime.state import State
from dsd_core.syntax.instructions import BytecodeProgram
from dsd_core.toolchain import Toolchain
from dsd_engine.calculus import Property
from dsd_engine.verdict import HOLDS, SKIPPED, Verdict, inconclusive, violated
from dsd_fuzz.outside.contract import Checker, Compiler
from dsd_oracles.case import Case
from dsd_oracles.experiment import Build, experiment
from dsd_oracles.noninterference import compare_ends, unfinished
from dsd_oracles.preservation import FUEL_SLACK, how_ends_differ


@dataclass(frozen=True, slots=True)
class Outside:
    """`ours` steers the generators and runs the programs. Its verdicts convict nobody."""

    ours: Toolchain
    checker: Checker | None = None
    compiler: Compiler | None = None

    def build(self, case: Case) -> Build:
        return experiment(self.ours, case).build

    def we_accept(self, case: Case) -> bool:
        build = self.build(case)
        return build.is_typed(build.own_level)

    def objection(self, case: Case) -> tuple[str, int] | None:
        """The first premise of our rules that the program breaks, and its line."""
        failures = (f for typing in self.build(case).own_typings.values() for f in typing.failures)
        return next(((premise, place.line) for premise, place in (f.cause for f in failures)), None)


def own_runs(ours: Toolchain, case: Case) -> Verdict:
    """Noninterference and the postcondition, whatever any checker says."""
    trial = experiment(ours, case)
    left, right = outcomes = trial.runs("source" if trial.build.is_source else "bytecode")
    if left.state is None or right.state is None:
        return unfinished(outcomes)
    return compare_ends(case, trial.build.types[case.method], left.state, right.state)


def _checker_is_sound(tools: Outside, case: Case) -> Verdict:
    answer = tools.checker(case.program) if tools.checker else None
    if answer == "accept":
        return SKIPPED if case.is_stateless else own_runs(tools.ours, case)
    # So a checker that lets nearly nothing through has no verdict.
    if answer and case.is_stateless and tools.build(case).is_source and tools.we_accept(case):
        how = "rejects" if answer == "reject" else "does not support"
        return inconclusive(f"the checker {how} a well-typed program")
    return SKIPPED


def _answers(tools: Outside, case: Case, answer: str) -> bool:
    """A program is counted once, by the case that has no states."""
    return case.is_stateless and tools.checker is not None and tools.checker(case.program) == answer


def _no_stricter(tools: Outside, case: Case) -> Verdict:
    if _answers(tools, case, "reject") and tools.we_accept(case):
        return violated("the checker rejects this, and our rules accept it")
    return SKIPPED


def _no_more_permissive(tools: Outside, case: Case) -> Verdict:
    if not _answers(tools, case, "accept") or tools.we_accept(case):
        return SKIPPED
    objection = tools.objection(case)
    why = f"it breaks {show_premise(objection[0])}" if objection else "it has no IR"
    return violated(f"the checker accepts this, and by our rules {why}")


def _supported(tools: Outside, case: Case) -> Verdict:
    if tools.build(case).is_source and _answers(tools, case, "unsupported"):
        return violated("the checker does not support this")
    return SKIPPED


def compiled(tools: Outside, case: Case) -> Case | None:
    """The case on the outside bytecode, whose own local variables start as null."""
    build = tools.build(case)
    if tools.compiler is None or not build.is_source:
        return None
    bytecode: BytecodeProgram | None = tools.compiler(case.program)
    if bytecode is None:
        return None
    names = bytecode.methods[case.method].variable_types()
    left, right = (
        State({name: each.store.get(name) for name in names}, each.heap, each.classes)
        for each in (case.left, case.right)
    )
    return replace(case, program=bytecode, left=left, right=right, externals=build.externals)


def compiled_runs(tools: Outside, case: Case, lower: Case) -> list[Outcome]:
    """Only the variables that a caller can see are kept."""
    notes = experiment(tools.ours, case).notes
    if "outside runs" not in notes:
        run = tools.ours.bytecode_interpreter(lower.program, lower.externals or {}).run
        fuel = FUEL_SLACK * case.fuel
        notes["outside runs"] = [
            _without_locals(run(case.method, start, case.lattice, fuel), case)
            for start in (lower.left, lower.right)
        ]
    runs: list[Outcome] = notes["outside runs"]
    return runs


def _shared_types(case: Case) -> dict[str, str]:
    method = case.program.methods[case.method]
    own = {slot.name for slot in method.locals}
    return {name: kind for name, kind in method.variable_types().items() if name not in own}


def _without_locals(outcome: Outcome, case: Case) -> Outcome:
    if (state := outcome.state) is None:
        return outcome
    store = {name: state.store[name] for name in _shared_types(case)}
    return Outcome(outcome.status, State(store, state.heap, state.classes))


_UNSUPPORTED = inconclusive("the compiler does not support the program")


def _compiler_keeps_meaning(tools: Outside, case: Case) -> Verdict:
    if tools.compiler is None or case.is_stateless or not tools.build(case).is_source:
        return SKIPPED
    if (lower := compiled(tools, case)) is None:
        return _UNSUPPORTED
    upper = experiment(tools.ours, case).runs("source")
    ends = zip(("left", "right"), upper, compiled_runs(tools, case, lower), strict=True)
    for side, source, bytecode in ends:
        if source.status != "out of fuel" and (
            how := how_ends_differ(_without_locals(source, case), bytecode, "source", "bytecode")
        ):
            return violated(f"from the {side} state, {how}")
    is_endless = all(each.status == "out of fuel" for each in upper)
    return inconclusive(str(upper[0])) if is_endless else HOLDS


def _compiler_keeps_secrets(tools: Outside, case: Case) -> Verdict:
    if tools.compiler is None or case.is_stateless or not tools.build(case).is_typed("source"):
        return SKIPPED
    if (lower := compiled(tools, case)) is None:
        return _UNSUPPORTED
    left, right = compiled_runs(tools, case, lower)
    if left.state is None or right.state is None:
        return unfinished((left, right))
    return compare_ends(case, _shared_types(case), left.state, right.state)


OutsideProperty = Property[Outside, Any]

CHECKER_IS_SOUND: OutsideProperty = Property(
    "checker-noninterference",
    "What the checker accepts keeps equivalent states equivalent, and meets its postcondition.",
    _checker_is_sound,
    compares_runs=True,
)
REMARKS: tuple[OutsideProperty, ...] = (
    Property("stricter", "It accepts all that our rules do.", _no_stricter, is_remark=True),
    Property("more-permissive", "It accepts no more.", _no_more_permissive, is_remark=True),
    Property("unsupported", "It has a verdict on all source.", _supported, is_remark=True),
)
COMPILER_KEEPS_SECRETS: OutsideProperty = Property(
    "compiler-noninterference",
    "The bytecode of well-typed source keeps equivalent states equivalent.",
    _compiler_keeps_secrets,
    compares_runs=True,
)
COMPILER_KEEPS_MEANING: OutsideProperty = Property(
    "compiler-semantics",
    "The source and its bytecode end in the same state.",
    _compiler_keeps_meaning,
    breach="wrong result",
)

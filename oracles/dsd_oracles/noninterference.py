"""Universal noninterference, on each level (thesis, 2.5, 3.10, 5.10 and 5.11)."""

from dsd_core.runtime.outcome import Outcome
from dsd_core.runtime.state import State
from dsd_core.syntax.printer import show_constraints
from dsd_core.toolchain import Toolchain
from dsd_engine.verdict import HOLDS, SKIPPED, Verdict, inconclusive, violated
from dsd_oracles.case import Case
from dsd_oracles.definitions import first_difference, types_on_return, unsatisfied
from dsd_oracles.experiment import Level, experiment


def source_noninterference(toolchain: Toolchain, case: Case) -> Verdict:
    return _if_accepted(toolchain, case, "source")


def bytecode_noninterference(toolchain: Toolchain, case: Case) -> Verdict:
    return _if_accepted(toolchain, case, "bytecode")


def ir_noninterference(toolchain: Toolchain, case: Case) -> Verdict:
    return _if_accepted(toolchain, case, "ir")


def _if_accepted(toolchain: Toolchain, case: Case, level: Level) -> Verdict:
    trial = experiment(toolchain, case)
    if not trial.build.is_accepted(level) or (level == "ir" and trial.build.ir is None):
        return SKIPPED
    left, right = outcomes = trial.runs(level)
    if left.state is None or right.state is None:
        return unfinished(outcomes)
    # The verdict is a function of the final states, which the levels nearly always share.
    judged: tuple[State, State, Verdict] | None = trial.notes.get("final states")
    if judged is None or not (left.state.same_as(judged[0]) and right.state.same_as(judged[1])):
        verdict = compare_ends(case, trial.build.types[case.method], left.state, right.state)
        judged = trial.notes["final states"] = (left.state, right.state, verdict)
    return judged[2]


def unfinished(outcomes: tuple[Outcome, Outcome]) -> Verdict:
    return inconclusive(str(outcomes[0] if outcomes[0].state is None else outcomes[1]))


def compare_ends(case: Case, types: dict[str, str], left: State, right: State) -> Verdict:
    """Both final states satisfy the postcondition, and are equivalent under some γ ⊇ β."""
    fields = case.program.field_types
    types = types_on_return(types, case.left.store["xdelta"], case.observer)
    if found := first_difference(types, fields, case.observer, (left, right), case.bijection):
        return violated(f"observer {case.observer} can tell the final states apart: {found}")
    if postcondition := case.program.methods[case.method].signature.postcondition:
        for side, state in (("left", left), ("right", right)):
            if broken := unsatisfied(postcondition, state, case.lattice):
                flow = show_constraints([broken])
                evidence = f"the {side} run ends without the postcondition {flow}"
                return violated(evidence, "broken postcondition")
    return HOLDS

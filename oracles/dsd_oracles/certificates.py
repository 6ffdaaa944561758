"""What is accepted can be certified, and what verifies keeps its secrets."""

from dsd_core.toolchain import Toolchain
from dsd_engine.verdict import HOLDS, SKIPPED, Verdict, violated
from dsd_oracles.case import Case
from dsd_oracles.experiment import experiment
from dsd_oracles.noninterference import compare_ends, unfinished


def certificates_verify(toolchain: Toolchain, case: Case) -> Verdict:
    build = experiment(toolchain, case).build
    if build.ir is None or not build.is_typed("ir"):
        return SKIPPED
    if problems := toolchain.verify(build.ir, build.certificate):
        return violated(f"the IR is accepted, and its certificate fails: {problems[0].message}")
    return HOLDS


def verified_noninterference(toolchain: Toolchain, case: Case) -> Verdict:
    """No checker is asked: the case's own certificate, honest or not, is all that vouches."""
    trial = experiment(toolchain, case)
    build = trial.build
    if case.is_stateless or case.certificate is None or not build.verifies(case.certificate):
        return SKIPPED
    left, right = outcomes = trial.runs("bytecode")
    if left.state is None or right.state is None:
        return unfinished(outcomes)
    return compare_ends(case, build.types[case.method], left.state, right.state)

"""What the extended rules promise beyond the thesis's theorems."""

from dsd_core.certificates.mapping import ANY_FIELD
from dsd_core.extended.toolchain import EXTENDED
from dsd_core.toolchain import Toolchain
from dsd_engine.verdict import HOLDS, SKIPPED, Verdict, violated
from dsd_oracles.calls import CallGraph
from dsd_oracles.case import Case
from dsd_oracles.experiment import Build, Level, experiment

_SOUND = Toolchain()


def extends_sound(toolchain: Toolchain, case: Case) -> Verdict:
    if toolchain.rules_name != EXTENDED:
        return SKIPPED
    ours, theirs = experiment(toolchain, case).build, Build(_SOUND, case.program, None)
    levels: tuple[Level, ...] = ("source", "ir")
    accepted = [level for level in levels if theirs.is_typed(level)]
    for level in accepted:
        if not ours.is_typed(level):
            return violated(f"the sound rules accept the {level}, and these do not")
    if "ir" in accepted and not ours.verifies(theirs.certificate):
        return violated("its certificate under the sound rules does not verify under these")
    return HOLDS if accepted else SKIPPED


def summaries_cover(toolchain: Toolchain, case: Case) -> Verdict:
    """Of a certificate that verifies, if the case has one, and else of what the checker infers."""
    build, program = experiment(toolchain, case).build, case.program
    if toolchain.rules_name != EXTENDED:
        return SKIPPED
    if case.certificate is None:
        types = toolchain.source_types if build.is_source else toolchain.ir_types
        claimed = {name: types.summary(program, name) for name in build.types}
    elif build.verifies(case.certificate):
        claimed = {name: each.writes for name, each in case.certificate.items()}
    else:
        return SKIPPED
    calls = CallGraph(program)
    for name, summary in claimed.items():
        for field in sorted(calls.writable_by([program.methods[name]]) - summary):
            if field == "fdelta" or ANY_FIELD not in summary:
                return violated(f"'{name}' may write {field}, and its summary leaves that out")
    return HOLDS

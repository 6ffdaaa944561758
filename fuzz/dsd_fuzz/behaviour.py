"""What DSD's toolchain says and does on one case, for comparing an edited one with the original."""

from dsd_core.runtime.outcome import Outcome
from dsd_core.runtime.state import Slots
from dsd_core.toolchain import Toolchain
from dsd_engine.calculus import Behaviour
from dsd_oracles.case import Case
from dsd_oracles.experiment import Build, Level


def behaviour(toolchain: Toolchain, case: Case) -> Behaviour:
    """The verdicts are those of the entry points that `dsd check` and `dsd verify` call."""
    build = Build(toolchain, case.program, case.externals)
    verdicts = {"has IR": build.ir is not None}
    levels: list[Level] = ["bytecode"]
    if build.is_source:
        verdicts["check_source"] = not toolchain.check_source(case.program)
        levels.insert(0, "source")
    verdicts["check_bytecode"] = not toolchain.check_bytecode(build.bytecode)
    if build.ir is not None:
        levels.append("ir")
        certificate = case.certificate
        # Only accepted code has an honest certificate.
        if certificate is None and verdicts["check_bytecode"]:
            certificate = build.certificate
        if certificate is not None:
            verdicts["verify"] = not toolchain.verify(build.ir, certificate)
    start = case.method, case.left, case.lattice, case.fuel
    results = {f"{level} run": _show(build.interpreter(level).run(*start)) for level in levels}
    return Behaviour(verdicts, results)


def _show(outcome: Outcome) -> str:
    if (state := outcome.state) is None:
        return str(outcome)
    objects = zip(state.classes, state.heap, strict=True)
    return " ".join([_slots(state.store), *[name + _slots(fields) for name, fields in objects]])


def _slots(slots: Slots) -> str:
    """Sorted, since the order in which slots were made is no part of a state."""
    return str(dict(sorted(slots.items())))

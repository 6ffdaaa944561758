"""What a sample of the programs contains and does, for reports."""

from collections.abc import Iterator

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.case import Case
from dsd_calculi.cps.properties import FUEL, accepted_target
from dsd_calculi.cps.shrinking.size import terms
from dsd_calculi.cps.source import syntax as src
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.cps.target.machine import Machine
from dsd_calculi.cps.toolchain import Toolchain
from dsd_calculi.cps.values import Cell, Closure
from dsd_engine.plugin import Domain

ALL_FEATURES = {
    "source form": tuple(src.RULES.values()),
    "step under a public pc": tuple(tgt.RULES.values()),
    "step under a secret pc": tuple(tgt.RULES.values()),
    "event": (
        "secret branch", "public pc restored", "secret continuation called", "recursive call",
        "write through a secret reference", "code stored", "reference stored",
        "linear continuation renamed",
    ),
}  # fmt: skip


def features(toolchain: Toolchain, case: Case) -> Iterator[tuple[str, str]]:
    if case.program.language == "source":
        for node in terms(case.program):
            yield "source form", src.RULES[type(node)]
    if (target := accepted_target(toolchain, case.program)) is None:
        return
    running = toolchain.machine(target, case.left, FUEL)
    while running.outcome is None:
        was_public = running.pc.flows_to(case.observer)
        group = f"step under a {'public' if was_public else 'secret'} pc"
        yield group, tgt.RULES[type(running.term)]
        yield from (("event", event) for event in _events(running, case.observer))
        running.step()
        if not was_public and running.pc.flows_to(case.observer):
            yield "event", "public pc restored"


def _events(running: Machine, observer: Domain) -> Iterator[str]:
    def is_secret(node: s.Node) -> bool:
        return not running.value(node).label.flows_to(observer)

    match running.term:
        case s.IfZero(condition) if is_secret(condition):
            yield "secret branch"
        case tgt.LetLinear(_, tgt.LinearVariable()):
            yield "linear continuation renamed"
        case tgt.Goto(target):
            if is_secret(target):
                yield "secret continuation called"
            callee = running.value(target).base
            if isinstance(callee, Closure) and callee.code.name in running.names:
                yield "recursive call"
        case tgt.Set(reference, value):
            if is_secret(reference):
                yield "write through a secret reference"
            if isinstance(stored := running.value(value).base, Cell | Closure):
                yield "reference stored" if isinstance(stored, Cell) else "code stored"

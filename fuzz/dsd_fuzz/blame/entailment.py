"""Holds each answer that entailment gave about a program against the definition."""

from collections.abc import Iterable
from dataclasses import replace

from dsd_core.certificates.mapping import Certificate
from dsd_core.labels.entailment import EVERYTHING, Entailment, FlowTable
from dsd_core.labels.label import TOP_ATOM, Flow, show_flow
from dsd_oracles.experiment import Build
from dsd_oracles.steps.doubts import lowered


def follows(wanted: Iterable[Flow], known: Iterable[Flow]) -> bool:
    flows = list(known)
    return all(not lowered(right, flows).isdisjoint((atom, TOP_ATOM)) for atom, right in wanted)


class _Overheard(Entailment):
    def __init__(self, real: Entailment, errors: list[str]) -> None:
        self.real, self.errors = real, errors

    def holds(self, flow: Flow, table: FlowTable, known: int = EVERYTHING) -> bool:
        answer = self.real.holds(flow, table, known)
        if not self.errors and answer != follows([flow], table.members(known)):
            how = "derives {}, which does not follow" if answer else "misses that {} follows"
            self.errors.append(f"it {how.format(show_flow(flow))} from what is known")
        return answer


def wrong_answer(build: Build, certificate: Certificate | None) -> str | None:
    errors: list[str] = []
    source, ir = (
        replace(each, entailment=_Overheard(each.entailment, errors))
        for each in (build.toolchain.source_types, build.toolchain.ir_types)
    )
    again = Build(replace(build.toolchain, source_types=source, ir_types=ir), build.program, None)
    again.is_typed("source")
    if again.is_typed("ir") or certificate is not None:
        again.verifies(certificate or again.certificate)
    return errors[0] if errors else None

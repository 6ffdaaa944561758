"""Keeps a forged certificate in step with shrinking code, and makes it claim less."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from difflib import SequenceMatcher

from dsd_core.certificates.mapping import AddressType, Constraints, MethodCertificate
from dsd_core.labels.label import Atom, Flow, Label, sorted_flows
from dsd_core.syntax.instructions import WITH_ADDRESS, Code
from dsd_core.syntax.program import constraints_of, flows_of
from dsd_core.toolchain import Toolchain
from dsd_oracles.case import Case

_TEMPORARY = re.compile(r"(?<=^\$t)\d+")


def refitted(old: Case, new: Case) -> Case:
    """Each instruction that is left keeps its type, at its new address."""
    if new.certificate is None or new.program is old.program:
        return new
    certificate = {}
    for name, claimed in new.certificate.items():
        if name in new.program.methods:
            before, after = (case.program.methods[name].body or Code() for case in (old, new))
            certificate[name] = claimed if before is after else _moved(claimed, before, after)
    return replace(new, certificate=certificate)


def _origins(before: Code, after: Code) -> list[int]:
    """For each new address and the exit, the old one. What is new counts as what it replaced."""
    old, new = (
        [(each.opcode, each.opcode not in WITH_ADDRESS and each.operand) for each in code]
        for code in (before, after)
    )
    origins = []
    for _, start, _, first, last in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        origins += [min(start + offset, len(before)) for offset in range(last - first)]
    return [*origins, len(before)]


def _moved(claimed: MethodCertificate, before: Code, after: Code) -> MethodCertificate:
    origins = _origins(before, after)

    def renamed(name: str) -> str:
        return _TEMPORARY.sub(lambda match: str(bisect_left(origins, int(match[0]))), name)

    def atom(old: Atom) -> Atom:
        return (renamed(old[0]), *old[1:])

    def label(old: Label) -> Label:
        return frozenset(map(atom, old))

    def flows(old: Constraints) -> Constraints:
        return frozenset((atom(left), label(right)) for left, right in old)

    mapping = {
        at: AddressType(
            label(row.pc), row.stack, flows(row.constraints), tuple(map(flows, row.after))
        )
        for at, origin in enumerate(origins)
        if (row := claimed.mapping.get(origin))
    }
    temporaries = {
        renamed(name): security_type
        for name, security_type in claimed.temporaries.items()
        if not (match := _TEMPORARY.search(name)) or int(match[0]) in origins
    }
    stacks = [
        replace(each, address=bisect_left(origins, each.address), pc=label(each.pc))
        for each in claimed.stacks
    ]
    return MethodCertificate(temporaries, tuple(stacks), mapping)


def claim_less(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """One flow goes from all of a method's mapping, and from its precondition."""
    certificate = case.certificate or {}
    for name, claimed in certificate.items():
        method = case.program.methods[name]
        for gone in sorted_flows(frozenset().union(*_claims(claimed))):
            kept = [flow for flow in flows_of(method.signature.precondition) if flow != gone]
            signature = replace(method.signature, precondition=constraints_of(kept))
            yield replace(
                case,
                program=case.program.with_method(replace(method, signature=signature)),
                certificate={**certificate, name: _without(claimed, gone)},
            )


def _claims(claimed: MethodCertificate) -> list[Constraints]:
    return [each for row in claimed.mapping.values() for each in (row.constraints, *row.after)]


def _without(claimed: MethodCertificate, flow: Flow) -> MethodCertificate:
    mapping = {
        at: replace(
            row, constraints=row.constraints - {flow}, after=tuple(q - {flow} for q in row.after)
        )
        for at, row in claimed.mapping.items()
    }
    return replace(claimed, mapping=mapping)


def claimed_flows(case: Case) -> int:
    return sum(
        len(each) for claimed in (case.certificate or {}).values() for each in _claims(claimed)
    )

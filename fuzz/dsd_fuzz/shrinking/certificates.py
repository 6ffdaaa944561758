"""Keeps a forged certificate in step with shrinking code, and makes it claim less."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from difflib import SequenceMatcher
from typing import Any

from dsd_core.certificates.mapping import ANY_FIELD, AddressType, Constraints, MethodCertificate
from dsd_core.labels.label import Atom, Flow, Label, sorted_flows
from dsd_core.syntax.instructions import WITH_ADDRESS, Code
from dsd_core.syntax.program import Method, Program, constraints_of, flows_of
from dsd_core.toolchain import Toolchain
from dsd_fuzz.rewriting import Renaming
from dsd_fuzz.shrinking.families import relatives, with_change_shared
from dsd_oracles.case import Case

_TEMPORARY = re.compile(r"(?<=^\$t)\d+")


def refittings(old: Case, new: Case) -> Iterator[Case]:
    """Where code repeats itself, a cut can be read two ways, and one may lose the forged spot."""
    yield (first := refitted(old, new))
    if first is not new and (other := refitted(old, new, keeps_ends=True)) != first:
        yield other


def refitted(old: Case, new: Case, *, keeps_ends: bool = False) -> Case:
    """Each instruction that is left keeps its type, at its new address."""
    if new.certificate is None or new.program is old.program:
        return new
    if new.certificate is not old.certificate:
        # The step has seen to it.
        return new
    certificate = {}
    for name, method in new.program.methods.items():
        origin = _origin(old.program, new.program, method)
        if origin is not None and (claimed := new.certificate.get(origin.name)):
            before, after = origin.body or Code(), method.body or Code()
            if before is not after:
                claimed = _moved(claimed, _origins(before, after, keeps_ends=keeps_ends))
            writes = claimed.writes & {ANY_FIELD, *new.program.field_types}
            certificate[name] = replace(claimed, writes=writes)
    return replace(new, certificate=certificate)


def _origin(old: Program[Any], new: Program[Any], method: Method[Any]) -> Method[Any] | None:
    """The method that it was. An override's name changes with its class, or with its place."""
    namesake = old.methods.get(method.name)
    if method.called_as not in old.overrides or (namesake and namesake.body == method.body):
        return namesake
    gone = [m for m in old.implementations(method.called_as) if m.name not in new.methods]
    same = [each for each in gone if each.body == method.body]
    return next(filter(None, (*same, namesake, *gone)), None)


def _origins(before: Code, after: Code, *, keeps_ends: bool) -> list[int]:
    """For each new address and the exit, the old one. What is new counts as what it replaced."""
    old, new = (
        [(each.opcode, each.opcode not in WITH_ADDRESS and each.operand) for each in code]
        for code in (before, after)
    )
    if keeps_ends and (cut := len(old) - len(new)) > 0:
        at = next((at for at, each in enumerate(new) if each != old[at]), len(new))
        if new[at:] == old[at + cut :]:
            return [*range(at), *range(at + cut, len(old) + 1)]
    origins = []
    for _, start, _, first, last in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        origins += [min(start + offset, len(before)) for offset in range(last - first)]
    return [*origins, len(before)]


def _moved(claimed: MethodCertificate, origins: list[int]) -> MethodCertificate:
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
    return MethodCertificate(temporaries, tuple(stacks), mapping, claimed.writes)


def with_names(claimed: MethodCertificate, names: Renaming) -> MethodCertificate:
    """For the method once its variables and fields are renamed."""

    def flows(old: Constraints) -> Constraints:
        return frozenset((names.atom(left), names.label(right)) for left, right in old)

    mapping = {
        at: AddressType(
            names.label(row.pc), row.stack, flows(row.constraints), tuple(map(flows, row.after))
        )
        for at, row in claimed.mapping.items()
    }
    stacks = tuple(replace(each, pc=names.label(each.pc)) for each in claimed.stacks)
    writes = frozenset(names.member("field", name) for name in claimed.writes)
    return MethodCertificate(claimed.temporaries, stacks, mapping, writes)


def shorten_summaries(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """One field goes from all summaries, or from one."""
    certificate = case.certificate or {}
    for field in sorted({name for claimed in certificate.values() for name in _named(claimed)}):
        shorter = {n: replace(c, writes=c.writes - {field}) for n, c in certificate.items()}
        yield replace(case, certificate=shorter)
        yield from (replace(case, certificate={**certificate, n: c}) for n, c in shorter.items())


def _named(claimed: MethodCertificate) -> frozenset[str]:
    return claimed.writes - {ANY_FIELD}


def claim_less(_toolchain: Toolchain, case: Case) -> Iterator[Case]:
    """One flow goes from all of a method's mapping, and from its precondition."""
    certificate = case.certificate or {}
    for name, claimed in certificate.items():
        method = case.program.methods[name]
        for gone in sorted_flows(frozenset().union(*_claims(claimed))):
            kept = [flow for flow in flows_of(method.signature.precondition) if flow != gone]
            signature = replace(method.signature, precondition=constraints_of(kept))
            weaker = replace(method, signature=signature)
            less = {**certificate, name: _without(claimed, gone)}
            yield replace(case, program=case.program.with_method(weaker), certificate=less)
            for program in with_change_shared(case.program, weaker):
                family = [each.name for each in relatives(program, weaker) if each.name in less]
                theirs = {each: _without(less[each], gone) for each in family}
                yield replace(case, program=program, certificate=less | theirs)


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


def claims_made(case: Case) -> int:
    """The flows of a certificate, and the fields that its summaries name."""
    claimed = (case.certificate or {}).values()
    return sum(len(each) for one in claimed for each in (*_claims(one), _named(one)))

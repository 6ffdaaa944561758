"""Writes down what the IR checker inferred. Nothing here needs to be trusted."""

from dsd_core.certificates.mapping import AddressType, Constraints, MethodCertificate, Stack
from dsd_core.ir import instructions as ir
from dsd_core.ir.checker import IrChecker
from dsd_core.ir.regions import Region
from dsd_core.limits import MAX_CLAIMED_FLOWS
from dsd_core.rules.inference import Inference


def certificate_of(checker: IrChecker, typing: Inference) -> MethodCertificate:
    """`typing` is what `checker.check()` has just returned. Raises OverflowError."""
    # Most points claim the same as their neighbours, and share one set.
    known: dict[tuple[int, ...], Constraints] = {}
    claimed_flows = 0

    def constraints(point: int) -> Constraints:
        nonlocal claimed_flows
        key = (typing.facts[point], *[batch.at(point) for batch in typing.obligations])
        if key not in known:
            known[key] = frozenset(typing.constraints(point))
            claimed_flows += len(known[key])
            if claimed_flows > MAX_CLAIMED_FLOWS:
                raise OverflowError(f"its sets hold over {MAX_CLAIMED_FLOWS:,} flows in all")
        return known[key]

    numbers: dict[Region | None, int | None] = {None: None}
    stacks: list[Stack] = []

    def number(top: Region | None) -> int | None:
        new, region = [], top
        while region is not None and region not in numbers:
            new.append(region)
            region = region.below
        for each in reversed(new):
            numbers[each] = len(stacks)
            stacks.append(Stack(each.address, each.pc, numbers[each.below]))
        return numbers[top]

    ends = {id(edge.step.assignment): edge.target for edge in typing.graph.edges if edge.step}
    mapping = {}
    for address in sorted(checker.contexts):
        pc, stack = checker.contexts[address]
        block = checker.code.instructions[address] if address < checker.exit else None
        assignments = block.assignments if isinstance(block, ir.Block) else ()
        after = tuple(constraints(ends[id(each)]) for each in assignments if id(each) in ends)
        mapping[address] = AddressType(
            pc, number(stack), constraints(checker.points[address]), after
        )
    writes = checker.system.summary(checker.program, checker.method.name)
    return MethodCertificate(checker.temporary_types, tuple(stacks), mapping, writes)

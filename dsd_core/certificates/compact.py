"""A certificate as a bundle of version 2 or 3 holds it.

Each label and flow is written once, each set of flows as a change to the one before it, and each
run of addresses with one type as one row.
"""

from itertools import groupby
from typing import Any

from dsd_core.certificates.mapping import (
    AddressType,
    Certificate,
    Constraints,
    MethodCertificate,
    Stack,
)
from dsd_core.certificates.nodes import Node, summary_to_json
from dsd_core.labels.label import Flow, Label, show_flow, show_label, sorted_flows
from dsd_core.limits import MAX_CLAIMED_FLOWS, MAX_TOKENS


def certificate_to_json(certificate: Certificate) -> dict[str, Any]:
    return {name: _Writer().method(each) for name, each in certificate.items()}


class _Writer:
    def __init__(self) -> None:
        self.labels: dict[Label, int] = {}
        self.flows: dict[Flow, int] = {}
        self.sets: dict[Constraints, int] = {}
        self.changes: list[list[int]] = []
        self.latest: Constraints = frozenset()

    def label(self, label: Label) -> int:
        return self.labels.setdefault(label, len(self.labels))

    def set_of(self, flows: Constraints) -> int:
        if flows not in self.sets:
            changed = sorted_flows(flows ^ self.latest)
            self.changes.append([self.flows.setdefault(each, len(self.flows)) for each in changed])
            self.sets[flows], self.latest = len(self.sets), flows
        return self.sets[flows]

    def method(self, claimed: MethodCertificate) -> dict[str, Any]:
        stacks = [[each.address, self.label(each.pc), each.below] for each in claimed.stacks]
        typed = [
            (address, self.label(each.pc), each.stack, list(map(self.set_of, _sets_of(each))))
            for address, each in sorted(claimed.mapping.items())
        ]
        rows = []
        for _, alike in groupby(enumerate(typed), lambda row: (row[1][0] - row[0], row[1][1:])):
            (_, (address, *rest)), *others = alike
            rows.append([address, 1 + len(others), *rest])
        return {
            "temporaries": dict(claimed.temporaries),
            "labels": list(map(show_label, self.labels)),
            "flows": list(map(show_flow, self.flows)),
            "sets": self.changes,
            "stacks": stacks,
            "mapping": rows,
            **summary_to_json(claimed),
        }


def _sets_of(claimed: AddressType) -> tuple[Constraints, ...]:
    return claimed.constraints, *claimed.after


def certificate_from_json(data: Any, name: str) -> Certificate:
    methods, reader = Node(data, "methods", name), _Reader()
    return {method: reader.method(methods[method]) for method in methods.of(dict)}


class _Reader:
    """Counts what it unpacks, since a few bytes can stand for any number of flows or addresses."""

    def __init__(self) -> None:
        self.claimed_flows = self.addresses = 0

    def sets(self, node: Node, flows: list[Constraints]) -> list[Constraints]:
        found: list[Constraints] = []
        for change in node.items():
            changed = [
                flow for at in change.items() for flow in flows[at.index(len(flows), "flow")]
            ]
            found.append((found[-1] if found else frozenset()).symmetric_difference(changed))
            self.claimed_flows += len(found[-1])
            if self.claimed_flows > MAX_CLAIMED_FLOWS:
                raise change.error(f"brings the sets to over {MAX_CLAIMED_FLOWS:,} flows in all")
        return found

    def method(self, node: Node) -> MethodCertificate:
        temporaries = node["temporaries"].variable_types()
        labels = [each.label() for each in node["labels"].items()]
        sets = self.sets(node["sets"], [frozenset(each.flows()) for each in node["flows"].items()])
        stacks: list[Stack] = []
        for each in node["stacks"].items():
            end, pc, below = each.parts(3)
            label = labels[pc.index(len(labels), "label")]
            stacks.append(Stack(end.address(), label, below.stack(len(stacks))))
        mapping: dict[int, AddressType] = {}
        for row in node["mapping"].items():
            first, count, pc, stack, numbers = row.parts(5)
            claims = [sets[each.index(len(sets), "set")] for each in numbers.items()]
            if not claims:
                raise numbers.error("should name a set")
            label = labels[pc.index(len(labels), "label")]
            claimed = AddressType(label, stack.stack(len(stacks)), claims[0], tuple(claims[1:]))
            self.addresses += count.address()
            if self.addresses > MAX_TOKENS:
                raise count.error("types more addresses than any program has")
            for address in range(first.address(), first.address() + count.address()):
                if address in mapping:
                    raise row.error(f"types address {address} again")
                mapping[address] = claimed
        return MethodCertificate(temporaries, tuple(stacks), mapping, node.summary())

"""A certificate with every flow written at every address: in findings, and in version 1 bundles."""

from typing import Any

from dsd_core.certificates.mapping import (
    AddressType,
    Certificate,
    Constraints,
    MethodCertificate,
    Stack,
)
from dsd_core.certificates.nodes import Node, summary_to_json
from dsd_core.labels.label import show_flow, show_label


def certificate_to_json(certificate: Certificate) -> dict[str, Any]:
    def flows(constraints: Constraints) -> list[str]:
        return sorted(map(show_flow, constraints))

    def row(address: int, claimed: AddressType) -> dict[str, Any]:
        always = {"address": address, "pc": show_label(claimed.pc), "stack": claimed.stack}
        after = {"after": [flows(each) for each in claimed.after]} if claimed.after else {}
        return {**always, "constraints": flows(claimed.constraints), **after}

    return {
        name: {
            "temporaries": dict(each.temporaries),
            "stacks": [
                {"address": stack.address, "pc": show_label(stack.pc), "below": stack.below}
                for stack in each.stacks
            ],
            "mapping": [row(*item) for item in each.mapping.items()],
            **summary_to_json(each),
        }
        for name, each in certificate.items()
    }


def certificate_from_json(data: Any, name: str) -> Certificate:
    methods = Node(data, "methods", name)
    return {method: _method(methods[method]) for method in methods.of(dict)}


def _flows(node: Node) -> Constraints:
    return frozenset([flow for item in node.items() for flow in item.flows()])


def _method(node: Node) -> MethodCertificate:
    temporaries = node["temporaries"].variable_types()
    stacks = tuple(
        Stack(each["address"].address(), each["pc"].label(), each["below"].stack(number))
        for number, each in enumerate(node["stacks"].items())
    )
    mapping: dict[int, AddressType] = {}
    for row in node["mapping"].items():
        if (address := row["address"].address()) in mapping:
            raise row.error(f"types address {address} again")
        after = tuple(_flows(each) for each in row["after"].items()) if "after" in row.value else ()
        stack = row["stack"].stack(len(stacks))
        mapping[address] = AddressType(row["pc"].label(), stack, _flows(row["constraints"]), after)
    return MethodCertificate(temporaries, stacks, mapping, node.summary())

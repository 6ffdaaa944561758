"""Stand-ins for external methods: each tells as much as its signature allows, and no more."""

from collections.abc import Sequence
from typing import Any

from dsd_base.lattice import Lattice
from dsd_core.runtime.operators import wrap
from dsd_core.runtime.outcome import External, Externals
from dsd_core.runtime.state import Reference, State, Value
from dsd_core.syntax.program import Program, Signature
from dsd_oracles.definitions import domain_of_type, hidden_types

DESCRIPTION = (
    "An external method returns the sum of the numbers, among its arguments and its receiver's"
    " fields, that may flow to its result."
)


def stand_ins(program: Program[Any]) -> Externals:
    """A sum could not keep a postcondition, so a method that has one gets no stand-in."""
    return {
        name: _summing(method.signature, program.field_types)
        for name, method in program.methods.items()
        if method.body is None and not method.signature.postcondition
    }


def _summing(signature: Signature, field_types: dict[str, str]) -> External:
    def call(state: State, lattice: Lattice, this: Reference, arguments: Sequence[Value]) -> Value:
        result_domain = domain_of_type(signature.return_type, arguments[0], lattice)
        hidden = hidden_types(arguments[0], result_domain)
        passed = zip(signature.parameters, arguments, strict=True)
        seen = [value for slot, value in passed if slot.type not in hidden]
        if signature.this_type not in hidden:
            fields = state.heap[this.address]
            hidden = hidden_types(fields["fdelta"], result_domain)
            seen += [value for name, value in fields.items() if field_types[name] not in hidden]
        return wrap(sum(value for value in seen if type(value) is int))

    return call

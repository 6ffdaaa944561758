"""Lets users' Python functions stand for external methods, without showing them the heap."""

from collections.abc import Callable, Sequence
from types import MappingProxyType

from dsd_core.labels.lattice import Domain, Lattice
from dsd_core.runtime.operators import wrap
from dsd_core.runtime.outcome import External
from dsd_core.runtime.state import Reference, State, Value


def as_external(name: str, function: Callable[..., object]) -> External:
    def call(state: State, lattice: Lattice, this: Reference, arguments: Sequence[Value]) -> Value:
        result = function(MappingProxyType(state.heap[this.address]), *arguments)
        match result:
            case None:
                return None
            case int():
                return wrap(int(result))
            case Domain() if lattice.by_name.get(result.name) is result:
                return result
            case Reference() if result.address < len(state.heap):
                return result
        raise TypeError(
            f"external method '{name}' returned {result!r}:"
            " expected an integer, None, or a domain or reference of this run"
        )

    return call

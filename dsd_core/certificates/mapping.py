"""What a certificate claims of a method: Γ_t, and the type mapping Λ."""

from collections.abc import Mapping
from dataclasses import dataclass

from dsd_core.labels.label import Flow, Label

Constraints = frozenset[Flow]

ANY_FIELD = "*"
"""In a summary, every field but fdelta."""
NO_SUMMARY = frozenset([ANY_FIELD])


@dataclass(frozen=True, slots=True)
class Stack:
    """The top of a confluence stack. `below` is the number of an earlier one, or None."""

    address: int
    pc: Label
    below: int | None


@dataclass(frozen=True, slots=True)
class AddressType:
    """Λ(i). `after` holds the constraints after each assignment, if the address has a block."""

    pc: Label
    stack: int | None
    constraints: Constraints
    after: tuple[Constraints, ...] = ()


@dataclass(frozen=True, slots=True)
class MethodCertificate:
    """`writes` is its summary, for the extended rules: the fields that a call of it may write."""

    temporaries: Mapping[str, str]
    stacks: tuple[Stack, ...]
    mapping: Mapping[int, AddressType]
    writes: frozenset[str] = NO_SUMMARY


Certificate = Mapping[str, MethodCertificate]

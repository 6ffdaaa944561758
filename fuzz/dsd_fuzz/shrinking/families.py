"""A method and those that override it are a family. The rules want its signatures to stay alike."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dsd_core.syntax.program import Method, Program, Signature, Slot
from dsd_fuzz.rewriting import Renaming

_PARTS = ("this_type", "return_type", "pc", "precondition", "postcondition")


def relatives(program: Program[Any], method: Method[Any]) -> list[Method[Any]]:
    """The others that a call of it may run."""
    if method.called_as not in program.overrides:
        return []
    return [each for each in program.implementations(method.called_as) if each.name != method.name]


def by_position(old: Method[Any], new: Method[Any]) -> Renaming:
    """From one's names for the parameters to the other's."""
    pairs = zip(old.signature.parameters, new.signature.parameters, strict=False)
    return Renaming({ours.name: theirs.name for ours, theirs in pairs}, {})


def with_change_shared(program: Program[Any], method: Method[Any]) -> Iterator[Program[Any]]:
    """Its relatives follow a method in the parts of its signature that have changed.

    They do so under their own names for the parameters, and then word for word.
    """
    old = program.methods[method.name].signature
    if old == method.signature or not (others := relatives(program, method)):
        return
    latest = None
    for is_renamed in (True, False):
        changed = program.with_method(method)
        for each in others:
            new = by_position(method, each).uses(method) if is_renamed else method
            changed = changed.with_method(_following(each, old, method.signature, new.signature))
        if changed != latest:
            yield (latest := changed)


def _following(method: Method[Any], old: Signature, new: Signature, own: Signature) -> Method[Any]:
    parts = {p: getattr(own, p) for p in _PARTS if getattr(old, p) != getattr(new, p)}
    slots = zip(method.signature.parameters, old.parameters, new.parameters, strict=False)
    parameters = [slot if was == now else Slot(slot.name, now.type) for slot, was, now in slots]
    signature = replace(method.signature, parameters=tuple(parameters), **parts)
    return replace(method, signature=signature)

"""Which forms may stand where. The grammars demand it, and the annotations say only `Node`."""

from dataclasses import fields
from functools import cache
from typing import Any

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.source import syntax as src
from dsd_calculi.cps.target import syntax as tgt
from dsd_calculi.trees import walk

TARGET_VALUE = s.Variable | s.Number | tgt.Unit | tgt.Continuation
_LINEAR = tgt.Linear | tgt.LinearVariable


def _sort_at(language: s.Language, owner: Any, field: str) -> Any:
    if language == "source":
        return tuple(src.RULES)
    if field in ("body", "then", "otherwise"):
        return tgt.TargetTerm
    if (owner, field) == (s.Let, "bound"):
        return TARGET_VALUE | s.Binary | s.Deref
    is_linear = field in ("bound", "returns_to") or (owner, field) == (tgt.LinearGoto, "target")
    return _LINEAR if is_linear else TARGET_VALUE


@cache
def _sorts_in(language: s.Language, owner: Any) -> list[tuple[str, Any]]:
    return [(e.name, _sort_at(language, owner, e.name)) for e in fields(owner) if e.type is s.Node]


def is_well_sorted(program: s.Program) -> bool:
    nodes: list[Any] = [program, *walk(program.body)]
    return all(
        isinstance(getattr(node, field), sort)
        for node in nodes
        for field, sort in _sorts_in(program.language, node.__class__)
    )

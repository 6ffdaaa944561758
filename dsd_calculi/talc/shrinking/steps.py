"""The shrinking steps of each language, from coarse to fine."""

from collections.abc import Callable, Iterable
from typing import Any

from dsd_calculi.talc.case import Case, SourceCase, TargetCase
from dsd_calculi.talc.shrinking import source, target
from dsd_calculi.talc.toolchain import Toolchain

_OF_SOURCE = (
    source.drop_parts,
    source.drop_parameters,
    source.simplify_expressions,
    source.merge_variables,
    source.simplify_values,
)
_OF_TARGET = (
    target.start_later,
    target.cut_blocks_short,
    target.shrink_lattice,
    target.forget_everywhere,
    target.drop_instructions,
    target.inline_blocks,
    target.drop_regions,
    target.simplify_nodes,
    target.merge_data,
    target.simplify_values,
)


def _only_for(
    kind: type, step: Callable[[Any], Iterable[Case]]
) -> Callable[[Toolchain, Case], Iterable[Case]]:
    return lambda _, case: step(case) if isinstance(case, kind) else ()


STEPS = (
    *[_only_for(SourceCase, step) for step in _OF_SOURCE],
    *[_only_for(TargetCase, step) for step in _OF_TARGET],
)

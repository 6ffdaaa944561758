"""Turns a failed typing into diagnostics, with what would mend each."""

from collections.abc import Iterator
from typing import Any

from dsd_base.diagnostics import Diagnostic, Related
from dsd_core.labels.entailment import FlowTable
from dsd_core.labels.label import (
    BOT,
    TOP_ATOM,
    Flow,
    Label,
    atoms_of,
    show_flow,
    sorted_flows,
)
from dsd_core.limits import MAX_ERRORS_PER_METHOD
from dsd_core.rules.graph import ENTRY, Failure
from dsd_core.rules.inference import TOO_MANY_CASES, Inference, has_too_many_cases
from dsd_core.rules.origins import Origins
from dsd_core.rules.premises import PREMISES, RefusalError, show_premise
from dsd_core.syntax.program import Method
from dsd_core.syntax.tree import path_expression

_MAX_SHOWN = 12
_NEVER = (TOP_ATOM, BOT)


def explain(method: Method[Any], typing: Inference) -> list[Diagnostic]:
    if not typing.failures:
        return []
    failures = sorted(typing.failures, key=lambda failure: failure.place)
    found, is_costly, origins = [], False, Origins(method, typing.graph)
    for failure in failures[:MAX_ERRORS_PER_METHOD]:
        # Meeting the limit takes long, and the next flow would most likely meet it again.
        is_costly |= has_too_many_cases(failure)
        entry = [] if failure.flow is None or is_costly else _entry_flows(typing, failure)
        is_costly |= isinstance(entry, RefusalError) and entry.premise == TOO_MANY_CASES
        found.append(_diagnostic(method, typing, failure, entry, origins.of(failure)))
    return list(dict.fromkeys(found))


def _diagnostic(
    method: Method[Any],
    typing: Inference,
    failure: Failure,
    entry: list[Flow] | RefusalError,
    related: tuple[Related, ...],
) -> Diagnostic:
    name, premise, place = method.name, failure.premise, failure.place
    notes = [f"premise: {show_premise(premise)}"]
    causes = [each.message for each in related]
    if failure.flow is None:
        message = f"in '{name}': {failure.detail or PREMISES[premise].statement}"
        return Diagnostic(message, place, (*notes, *causes), (), name, premise, related=related)
    facts = sorted_flows(typing.table.members(typing.facts[failure.point]))
    known = tuple(show_flow(fact) for fact in facts)
    more = f", and {len(known) - _MAX_SHOWN} more" if len(known) > _MAX_SHOWN else ""
    notes.append(f"known here: {', '.join(known[:_MAX_SHOWN]) or 'nothing'}{more}")
    if failure.obstacle is not None and failure.obstacle_place is not None:
        detail = f" ({failure.obstacle.detail})" if failure.obstacle.detail else ""
        notes.append(f"it cannot be carried back past line {failure.obstacle_place.line}{detail}")
        notes.append(f"because of: {show_premise(failure.obstacle.premise)}")
    elif isinstance(entry, RefusalError):
        notes.append(f"no precondition is enough: {show_premise(entry.premise)}")
    elif entry not in ([], [failure.flow]):
        notes.append(f"at the start of the method that means: {_shown(entry)}")
    flow = show_flow(failure.flow)
    hints = tuple(_mends(method, typing, failure, facts, entry))
    message = f"in '{name}': cannot prove {flow}"
    return Diagnostic(message, place, (*notes, *causes), hints, name, premise, flow, known, related)


def _shown(flows: list[Flow]) -> str:
    return ", ".join(show_flow(flow) for flow in flows)


def _entry_flows(typing: Inference, failure: Failure) -> list[Flow] | RefusalError:
    """All that the failed flow needs at the entry, or why it cannot get there."""
    assert failure.flow is not None
    if failure.flow == _NEVER:
        # No assignment rewrites it, so there is nothing to trace.
        return [_NEVER]
    proved, typing.obligations = typing.obligations, []
    goal = (failure.premise, failure.flow, failure.point, failure.place, failure.step)
    blocked = typing.trace([goal], open_entry=True)
    needed, typing.obligations = typing.needed_at(ENTRY), proved
    return blocked.obstacle if blocked and blocked.obstacle else sorted_flows(needed)


def _mends(
    method: Method[Any],
    typing: Inference,
    failure: Failure,
    facts: list[Flow],
    entry: list[Flow] | RefusalError,
) -> Iterator[str]:
    assert failure.flow is not None
    if failure.flow == _NEVER:
        yield "secret data reaches a public place; raise the type of that place, or keep it out"
        return
    if has_too_many_cases(failure):
        yield "the program may be secure: the checker gave up, as the branches make too many cases"
    if _flow_test_mends(typing, failure, facts):
        yield f"guard it with a flow test: if ({show_flow(failure.flow)}) then {{ ... }}"
    inputs = {"TOP", "this", *[slot.name for slot in method.signature.parameters]}
    if (
        isinstance(entry, list)
        and 0 < len(entry) <= _MAX_SHOWN
        and _NEVER not in entry
        and all(atom[0] in inputs for flow in entry for atom in atoms_of(flow))
    ):
        yield f"add to the precondition of '{method.name}': {_shown(entry)}"


def _flow_test_mends(typing: Inference, failure: Failure, facts: list[Flow]) -> bool:
    """A test raises the pc by its own label, and so can break more than it mends."""
    step, rules = failure.step, typing.graph.rules
    if step is None or failure.flow is None:
        return False
    atoms = [atom for atom in atoms_of(failure.flow) if atom != TOP_ATOM]
    raised: Label = BOT
    for atom in atoms:
        if atom[0].startswith("$"):
            return False
        raised |= rules.label(path_expression(atom))
    raised -= step.pc
    if not raised:
        return True
    try:
        guarded = rules.step(step.assignment, raised, raised)
    except RefusalError:
        return False
    table = FlowTable([*facts, failure.flow])
    return all(
        typing.entailment.holds((atom, right), table)
        for premise, left, right in guarded.demands
        if premise.endswith("pc")
        for atom in left
    )

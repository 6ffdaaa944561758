"""A failing case, laid out for people."""

from dsd_calculi.talc import properties
from dsd_calculi.talc.case import Case, SourceCase, TargetCase, locations
from dsd_calculi.talc.properties import Study, result_is_visible
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.source.printer import show_source
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.parser import parse_target
from dsd_calculi.talc.target.printer import show, show_target
from dsd_calculi.talc.toolchain import Toolchain
from dsd_engine.plugin import Comparison, Exhibit, Listing, Row, SourceText, policy_of

_NO_SOURCE_THEOREM = "The paper states no noninterference theorem for its source language."


def exhibit(toolchain: Toolchain, case: Case, property_name: str) -> Exhibit:
    it = Study(toolchain, case)
    code, lattice = it.target.program, it.target.program.lattice
    text = show_target(code, it.target.left)
    marked: tuple[int, ...] = ()
    if it.code_errors:
        placed = parse_target(SourceText("compiled", text))[0]
        marked = tuple(e.place.line for e in toolchain.checker_for(placed).code_errors(placed))
    listings = [Listing("assembly", text, marked)]
    if isinstance(case, SourceCase):
        listings.insert(0, Listing("source", show_source(case.program)))
    if isinstance(case, SourceCase) and property_name != properties.TARGET_NONINTERFERENCE.name:
        statuses = [status for status, _ in it.source_runs]
        (_, left), (_, right) = it.source_runs
        before, after = _variables(case, case.left, case.right), _variables(case, left, right)
    else:
        statuses = [status for status, _ in it.target_runs]
        before, after = _words(it.target, it.target.left, it.target.right), _final_words(it)
    comparisons = [Comparison("initial state", before)]
    notes = [
        f"The {side} run is {status}."
        for side, status in zip(("left", "right"), statuses, strict=True)
        if status != "finished"
    ]
    if not notes:
        comparisons.append(Comparison("final state", after))
    if property_name == properties.TYPE_PRESERVATION.name:
        leaks = not notes and any(row.leak for row in after)
        notes.append("This breaks Theorem 2 of the paper, type preservation.")
        if leaks:
            notes.append(f"The source also leaks. {_NO_SOURCE_THEOREM}")
    elif property_name == properties.SOURCE_NONINTERFERENCE.name:
        notes.append(_NO_SOURCE_THEOREM)
    policy = policy_of(lattice, lattice.by_name[it.target.observer])
    return Exhibit(tuple(listings), policy, tuple(comparisons), tuple(notes))


def _row(place: str, left: str, right: str, visible: bool) -> Row:
    return Row(place, left, right, secret=not visible, leak=visible and left != right)


def _variables(case: SourceCase, left: s.Store, right: s.Store) -> tuple[Row, ...]:
    return tuple(
        _row(each.name, str(left[each.name]), str(right[each.name]), each.level == "low")
        for each in case.program.variables
    )


def _words(case: TargetCase, left: t.State, right: t.State) -> tuple[Row, ...]:
    return tuple(
        _row(str(each), show(each.read(left)), show(each.read(right)), each.visible)
        for each in locations(case)
        if each.name in left
    )


def _final_words(it: Study) -> tuple[Row, ...]:
    machines = [machine for _, machine in it.target_runs]
    left, right = ({name: tuple(words) for name, words in m.heap.items()} for m in machines)
    one, other = (show(each.registers.get(t.RESULT_REGISTER, t.NONSENSE)) for each in machines)
    result = _row(t.RESULT_REGISTER, one, other, result_is_visible(it.target, *machines))
    return (*_words(it.target, left, right), result)

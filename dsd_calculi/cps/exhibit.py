"""A failing case, laid out for people."""

from dsd_calculi.cps.case import Case
from dsd_calculi.cps.files import parse, program_text
from dsd_calculi.cps.observation import differences, view
from dsd_calculi.cps.printing import initial_text
from dsd_calculi.cps.properties import fuel_for, run
from dsd_calculi.cps.syntax import Program
from dsd_calculi.cps.toolchain import Toolchain
from dsd_calculi.cps.values import Outcome, value_text
from dsd_engine.plugin import Comparison, Domain, Exhibit, Listing, Row, SourceText, policy_of


def exhibit(toolchain: Toolchain, case: Case, property_name: str) -> Exhibit:
    program = case.left_program
    target = toolchain.compile(program) or program
    listings = [_listing(toolchain, program)]
    if target is not program:
        listings.append(_listing(toolchain, target))
    initial = [
        Row(
            each.name,
            initial_text(case.left[each.name]),
            initial_text(case.right[each.name]),
            secret=not each.type.label.flows_to(case.observer),
        )
        for each in program.inputs
    ]
    comparisons = [Comparison("initial states", tuple(initial))] if initial else []
    shown = [program] if property_name == "noninterference-source" else [target]
    if property_name == "semantics-preservation":
        shown = [program, target]
    monitored = not property_name.startswith("noninterference")
    notes = []
    for each in shown:
        left, right = (
            run(toolchain, each, at, fuel_for(case), monitored=monitored)
            for at in (case.left, case.right)
        )
        rows = _final_rows(each, left, right, case.observer)
        comparisons.append(Comparison(f"final states ({each.language})", rows))
        notes += [
            f"The {side} run of the {each.language} is {outcome.status}: {outcome.reason}."
            for side, outcome in (("left", left), ("right", right))
            if outcome.status != "finished"
        ]
    policy = policy_of(program.lattice, case.observer)
    return Exhibit(tuple(listings), policy, tuple(comparisons), tuple(notes))


def _listing(toolchain: Toolchain, program: Program) -> Listing:
    """The lines that the checker objects to are marked; reading the text back finds them."""
    text = program_text(program)
    errors = toolchain.errors(parse(SourceText(program.language, text), program.language))
    return Listing(program.language, text, tuple(sorted({each.place.line for each in errors})))


def _final_rows(
    program: Program, left: Outcome, right: Outcome, observer: Domain
) -> tuple[Row, ...]:
    def hidden(outcome: Outcome) -> dict[str, str]:
        cells = [cell for cell in outcome.memory if not cell.type.label.flows_to(observer)]
        places = {cell.name: value_text(cell.content) for cell in cells}
        if outcome.result is not None and not program.result.label.flows_to(observer):
            places["result"] = value_text(outcome.result)
        return places

    first, second = view(program, left, observer), view(program, right, observer)
    leaks = differences(first, second) if left.status == right.status == "finished" else []
    rows = [
        Row(place, str(first.get(place, "-")), str(second.get(place, "-")), leak=place in leaks)
        for place in first | second
    ]
    one, other = hidden(left), hidden(right)
    rows += [Row(at, one.get(at, "-"), other.get(at, "-"), secret=True) for at in one | other]
    return tuple(rows)

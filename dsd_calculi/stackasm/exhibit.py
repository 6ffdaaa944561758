"""A failing case, laid out for people."""

from dsd_calculi.stackasm import properties
from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.declarations import Level
from dsd_calculi.stackasm.files import read, text_of
from dsd_calculi.stackasm.shrinking.size import parts
from dsd_calculi.stackasm.source.syntax import Assign, Program
from dsd_calculi.stackasm.target.printer import region_text
from dsd_calculi.stackasm.target.syntax import Code, Store, point_text
from dsd_calculi.stackasm.target.wellformed import target_errors
from dsd_calculi.stackasm.toolchain import Toolchain
from dsd_calculi.stackasm.values import Memory, Outcome
from dsd_engine.plugin import Comparison, Exhibit, Listing, Policy, Row, SourceText

_POLICY = Policy("L < H", ("L", "H"), (("L", "H"),), "L")


def exhibit(toolchain: Toolchain, case: Case, property_name: str) -> Exhibit:
    program, code = case.program, toolchain.compile(case.program)
    if property_name == properties.SEMANTICS_PRESERVATION.name:
        title = "final, from the left state: source (left) and code (right)"
        left = toolchain.run(program, case.left, case.fuel)
        right = toolchain.run(code, case.left, properties.target_fuel(case))
    else:
        title = "final"
        ran = program if property_name == properties.SOURCE_NONINTERFERENCE.name else code
        left, right = (toolchain.run(ran, each, case.fuel) for each in (case.left, case.right))
    across_levels = title != "final"
    finished = left.status == right.status == "finished"
    final = _rows(program, left.memory, right.memory, hides=not across_levels, marks=finished)
    leaks = [row.place for row in final if row.leak]
    listings = [Listing(case.language, text_of(program), _writes_to(leaks, program))]
    if code is not program:
        listings.append(Listing("compiled", text_of(code)))
    comparisons = (
        Comparison("initial", _rows(program, case.left, case.right, hides=True, marks=False)),
        Comparison(title, (*final, *_endings(left, right))),
    )
    notes = (
        () if property_name == properties.SOURCE_NONINTERFERENCE.name else _regions(toolchain, code)
    )
    return Exhibit(tuple(listings), _POLICY, comparisons, notes)


def _rows(
    program: Program | Code, left: Memory, right: Memory, *, hides: bool, marks: bool
) -> tuple[Row, ...]:
    rows = []
    for register in program.registers:
        name, secret = register.name, hides and register.level == Level.H
        leak = marks and not secret and left[name] != right[name]
        rows.append(Row(name, str(left[name]), str(right[name]), secret, leak))
    return tuple(rows)


def _endings(left: Outcome, right: Outcome) -> list[Row]:
    rows = []
    if left.stack or right.stack:
        rows.append(Row("(operand stack)", str(list(left.stack)), str(list(right.stack))))
    if not left.status == right.status == "finished":
        rows.append(Row("(run)", left.status, right.status))
    return rows


def _writes_to(names: list[str], program: Program | Code) -> tuple[int, ...]:
    """The lines of the printed program that write one of these registers."""
    suffix = ".while" if isinstance(program, Program) else ".stack"
    printed = read(SourceText(suffix, text_of(program)))
    writes = [each for each in parts(printed) if isinstance(each, Assign | Store)]
    return tuple(each.place.line for each in writes if each.name in names)


def _regions(toolchain: Toolchain, code: Code) -> tuple[str, ...]:
    regions = {} if any(target_errors(code)) else toolchain.regions(code)
    return tuple(
        f"the branch {point_text(branch)} has {region_text(branch[0], region)}"
        for branch, region in regions.items()
    )

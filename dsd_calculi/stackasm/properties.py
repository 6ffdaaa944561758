"""The paper's theorems, each with the judge that tries it on one case."""

from functools import lru_cache

from dsd_calculi.front_door import Judged, front_door_property, through_text
from dsd_calculi.stackasm.case import Case, visible_differences
from dsd_calculi.stackasm.files import SOURCE_SUFFIX, TARGET_SUFFIX, Files, read, text_of
from dsd_calculi.stackasm.region_oracles import SafetyWatcher, inclusion_fault
from dsd_calculi.stackasm.source.syntax import Program
from dsd_calculi.stackasm.target.syntax import Code, Region, Regions
from dsd_calculi.stackasm.target.wellformed import target_errors
from dsd_calculi.stackasm.toolchain import Toolchain
from dsd_engine.plugin import HOLDS, SKIPPED, Property, SourceText, Verdict, inconclusive, violated

# The cases of one program come together, and share what is known of it.
_compiled = lru_cache(maxsize=4)(Toolchain.compile)
_rejections = lru_cache(maxsize=4)(Toolchain.check)

# Compiled code spends the same fuel as its source. The slack keeps that from being a requirement.
_FUEL_SLACK = 4


def target_fuel(case: Case) -> int:
    return _FUEL_SLACK * (case.fuel + 1) if isinstance(case.program, Program) else case.fuel


@lru_cache(maxsize=4)
def _claimed_regions(toolchain: Toolchain, code: Code) -> Regions:
    """Those that the toolchain stands by: all that it computes, and declared ones it passes."""
    if any(target_errors(code)):
        return {}
    regions = toolchain.regions(code)
    refused = code.declares_regions and toolchain.region_checker(code, regions).check()
    if refused:
        return {}
    # The oracles go by plain sets, and share no arithmetic on masks with the checker.
    return {at: Region(frozenset(each.points), each.junction) for at, each in regions.items()}


def _noninterference(toolchain: Toolchain, program: Program | Code, case: Case) -> Verdict:
    if _rejections(toolchain, program):
        return SKIPPED
    finals = []
    for memory in (case.left, case.right):
        outcome = toolchain.run(program, memory, case.fuel)
        if outcome.status != "finished":
            return inconclusive(outcome.status)
        finals.append(outcome.memory)
    left, right = finals
    for name in visible_differences(program, left, right):
        return violated(f"the low register '{name}' ends as {left[name]} and as {right[name]}")
    return HOLDS


def source_noninterference(toolchain: Toolchain, case: Case) -> Verdict:
    if not isinstance(case.program, Program):
        return SKIPPED
    return _noninterference(toolchain, case.program, case)


def target_noninterference(toolchain: Toolchain, case: Case) -> Verdict:
    return _noninterference(toolchain, _compiled(toolchain, case.program), case)


def type_preservation(toolchain: Toolchain, case: Case) -> Verdict:
    if not isinstance(case.program, Program) or _rejections(toolchain, case.program):
        return SKIPPED
    if errors := _rejections(toolchain, _compiled(toolchain, case.program)):
        return violated(f"the source is accepted, and its code is not: {errors[0].message}")
    return HOLDS


def semantics_preservation(toolchain: Toolchain, case: Case) -> Verdict:
    if not isinstance(case.program, Program):
        return SKIPPED
    source = toolchain.run(case.program, case.left, case.fuel)
    if source.status != "finished":
        return inconclusive(source.status)
    target = toolchain.run(_compiled(toolchain, case.program), case.left, target_fuel(case))
    if target.status != "finished":
        return violated(f"the source finishes, and its code is {target.status}: {target.reason}")
    if target.stack:
        return violated(f"the code leaves {list(target.stack)} on the operand stack")
    for name, value in source.memory.items():
        if value != target.memory[name]:
            return violated(f"'{name}' ends as {value} in source and {target.memory[name]} in code")
    return HOLDS


def region_inclusion(toolchain: Toolchain, case: Case) -> Verdict:
    if not (regions := _claimed_regions(toolchain, _compiled(toolchain, case.program))):
        return SKIPPED
    return violated(fault) if (fault := inclusion_fault(regions)) else HOLDS


def region_safety(toolchain: Toolchain, case: Case) -> Verdict:
    code = _compiled(toolchain, case.program)
    if not (regions := _claimed_regions(toolchain, code)):
        return SKIPPED
    for memory in (case.left, case.right):
        # SOAP speaks of every prefix of a run, so one that does not finish counts too.
        watcher = SafetyWatcher(code, regions)
        toolchain.machine(code, memory, case.fuel).run(watcher)
        if watcher.fault:
            return violated(watcher.fault)
    return HOLDS


def regions_verify(toolchain: Toolchain, case: Case) -> Verdict:
    code = _compiled(toolchain, case.program)
    if code.declares_regions or not (regions := _claimed_regions(toolchain, code)):
        return SKIPPED
    errors = toolchain.region_checker(code, regions).check()
    return violated(errors[0].message) if errors else HOLDS


def front_door(toolchain: Toolchain, case: Case) -> Verdict:
    program, code = case.program, _compiled(toolchain, case.program)
    suffix = TARGET_SUFFIX if code is program else SOURCE_SUFFIX
    file = SourceText(f"program{suffix}", text_of(program))
    own, compiled = (Judged(each, not _rejections(toolchain, each)) for each in (program, code))
    return through_text(Files(), toolchain, read, file, own, None if code is program else compiled)


FRONT_DOOR = front_door_property(front_door)
SOURCE_NONINTERFERENCE = Property(
    "noninterference-source",
    "If source is accepted and both runs finish, the low registers end alike (Corollary 20).",
    source_noninterference,
    compares_runs=True,
)
TARGET_NONINTERFERENCE = Property(
    "noninterference-target",
    "If code is accepted and both runs finish, the low registers end alike (Theorem 12).",
    target_noninterference,
    compares_runs=True,
)
TYPE_PRESERVATION = Property(
    "type-preservation",
    "Accepted source compiles to accepted code (Theorem 16).",
    type_preservation,
    cases_per_program=1,
    breach="disagreement",
)
SEMANTICS_PRESERVATION = Property(
    "semantics-preservation",
    "If source finishes, its code ends with the same registers and no operands (Proposition 19).",
    semantics_preservation,
    cases_per_program=3,
    breach="wrong result",
)
OF_REGIONS = (
    Property(
        "region-inclusion",
        "A region holds the region of every branch in it (RIP).",
        region_inclusion,
        cases_per_program=1,
    ),
    Property(
        "region-safety",
        "After a branch, a run stays in its region until the junction or a return (SOAP).",
        region_safety,
        cases_per_program=2,
    ),
    Property(
        "regions-verify",
        "Computed regions pass the check for RIP and SOAP.",
        regions_verify,
        cases_per_program=1,
        breach="disagreement",
    ),
)

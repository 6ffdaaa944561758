"""The paper's theorems, each with a judge."""

from functools import lru_cache

from dsd_calculi.cps.case import Case, State
from dsd_calculi.cps.files import Files, program_text, read
from dsd_calculi.cps.observation import differences, view
from dsd_calculi.cps.source.syntax import Apply
from dsd_calculi.cps.syntax import Program
from dsd_calculi.cps.target.syntax import Goto
from dsd_calculi.cps.toolchain import Toolchain
from dsd_calculi.cps.values import Outcome, Value, base_text, value_text
from dsd_calculi.front_door import Judged, front_door_property, through_text
from dsd_calculi.generating.arithmetic import turns_from
from dsd_calculi.trees import walk
from dsd_engine.plugin import (
    HOLDS,
    SKIPPED,
    Diagnostic,
    Property,
    SourceText,
    Verdict,
    inconclusive,
    violated,
)

# Small programs that finish at all do so in a few calls.
FUEL = 30

# Each of these steps costs a type check, and later ones are mostly further turns of a loop.
RETYPED_STEPS = 80


@lru_cache(maxsize=8)
def errors_in(tools: Toolchain, program: Program) -> list[Diagnostic]:
    return tools.errors(program)


@lru_cache(maxsize=8)
def translation(tools: Toolchain, program: Program) -> Program | None:
    return tools.compile(program)


def accepted_target(tools: Toolchain, program: Program) -> Program | None:
    target = translation(tools, program)
    return None if target is None or errors_in(tools, target) else target


def is_accepted_source(tools: Toolchain, program: Program) -> bool:
    return program.language == "source" and not errors_in(tools, program)


@lru_cache(maxsize=8)
def _calls_in(program: Program) -> int:
    return sum(isinstance(node, Apply | Goto) for node in walk(program.body))


def fuel_for(case: Case) -> int:
    """More for a program with many calls, and for states from which it counts far down."""
    return FUEL + _calls_in(case.program) + turns_from((*case.left.values(), *case.right.values()))


def run(
    tools: Toolchain, program: Program, state: State, fuel: int = FUEL, *, monitored: bool = True
) -> Outcome:
    if program.language == "source":
        return tools.interpreter(program, state, fuel).run()
    return tools.machine(program, state, fuel, monitored=monitored).run()


def _noninterference(tools: Toolchain, program: Program, case: Case) -> Verdict:
    views = []
    for state in (case.left, case.right):
        # The machine's own checks would stop a leak that the type system had let through.
        outcome = run(tools, program, state, fuel_for(case), monitored=False)
        if outcome.status != "finished":
            return inconclusive(outcome.status)
        views.append(view(program, outcome, case.observer))
    for place in differences(*views):
        left, right = (each.get(place, "absent") for each in views)
        return violated(
            f"{case.observer} sees that {place} is {left} in one run, {right} in the other"
        )
    return HOLDS


def source_noninterference(tools: Toolchain, case: Case) -> Verdict:
    if not is_accepted_source(tools, case.program):
        return SKIPPED
    return _noninterference(tools, case.program, case)


def target_noninterference(tools: Toolchain, case: Case) -> Verdict:
    target = accepted_target(tools, case.program)
    return SKIPPED if target is None else _noninterference(tools, target, case)


def type_preservation(tools: Toolchain, case: Case) -> Verdict:
    target = translation(tools, case.program)
    if target is None or not is_accepted_source(tools, case.program):
        return SKIPPED
    for error in errors_in(tools, target):
        return violated(f"the translation breaks {error.premise}: {error.message}")
    return HOLDS


def _places(outcome: Outcome) -> dict[str, Value]:
    cells = {cell.name: cell.content for cell in outcome.memory}
    return cells if outcome.result is None else cells | {"result": outcome.result}


def semantics_preservation(tools: Toolchain, case: Case) -> Verdict:
    target = translation(tools, case.program)
    if target is None or not is_accepted_source(tools, case.program):
        return SKIPPED
    before, after = (run(tools, e, case.left, fuel_for(case)) for e in (case.program, target))
    # A call is one goto, so the same fuel must take both equally far.
    if before.status != after.status:
        why = before.reason or after.reason
        return violated(f"the source is {before.status}, its translation {after.status}: {why}")
    if before.status != "finished":
        return inconclusive(before.status)
    wanted, found = _places(before), _places(after)
    if list(wanted) != list(found):
        return violated("the source and its translation allocate different numbers of cells")
    for place, value in wanted.items():
        other = found[place]
        if base_text(value) != base_text(other) or not value.label.flows_to(other.label):
            both = f"{value_text(value)} in the source, {value_text(other)} in its translation"
            return violated(f"{place} ends as {both}")
    return HOLDS


def subject_reduction(tools: Toolchain, case: Case) -> Verdict:
    target = accepted_target(tools, case.program)
    if target is None:
        return SKIPPED
    machine, checker = tools.machine(target, case.left, FUEL), tools.for_target(target.lattice)
    for steps in range(1, RETYPED_STEPS + 1):
        machine.step()
        if machine.outcome is not None:
            break
        checker.check_configuration(machine)
        for error in checker.errors:
            return violated(f"step {steps} leads to a breach of {error.premise}: {error.message}")
    return HOLDS


def progress(tools: Toolchain, case: Case) -> Verdict:
    target = accepted_target(tools, case.program)
    if target is None:
        return SKIPPED
    for state in (case.left, case.right):
        outcome = run(tools, target, state, fuel_for(case))
        if outcome.status == "stuck":
            return violated(f"accepted code is stuck: {outcome.reason}")
    return HOLDS


def front_door(tools: Toolchain, case: Case) -> Verdict:
    program, is_source = case.left_program, case.program.language == "source"
    file = SourceText("program.lam" if is_source else "program.cps", program_text(program))
    target = translation(tools, program) if is_source else None
    compiled = None if target is None else Judged(target, not errors_in(tools, target))
    own = Judged(program, not errors_in(tools, case.program))
    return through_text(Files(), tools, read, file, own, compiled)


FRONT_DOOR = front_door_property(front_door)

OF_TARGET: tuple[Property[Toolchain, Case], ...] = (
    Property(
        "noninterference-target",
        "If target code is accepted and both runs finish, the final states look alike.",
        target_noninterference,
        compares_runs=True,
    ),
    Property("progress", "Accepted target code is never stuck.", progress, cases_per_program=2),
    Property(
        "subject-reduction",
        "Each step of accepted target code leads to a well-typed term and memory.",
        subject_reduction,
        cases_per_program=1,
    ),
)

OF_SOURCE: tuple[Property[Toolchain, Case], ...] = (
    Property(
        "noninterference-source",
        "If source is accepted and both runs finish, the final states look alike.",
        source_noninterference,
        compares_runs=True,
    ),
    Property(
        "type-preservation",
        "The translation of accepted source is accepted.",
        type_preservation,
        cases_per_program=1,
        breach="disagreement",
    ),
    Property(
        "semantics-preservation",
        "Accepted source and its translation end with the same values, and no label is lowered.",
        semantics_preservation,
        cases_per_program=2,
        breach="wrong result",
    ),
    *OF_TARGET,
)

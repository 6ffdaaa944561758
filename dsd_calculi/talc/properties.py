"""The paper's theorems, each with its judge."""

from collections.abc import Callable
from functools import cached_property

from dsd_calculi.front_door import Judged, front_door_property, through_text
from dsd_calculi.generating.arithmetic import turns_from
from dsd_calculi.talc.case import Case, SourceCase, TargetCase, locations, visible_difference
from dsd_calculi.talc.compiler import LEVELS, LOW, cell_of, compiled_state
from dsd_calculi.talc.files import TalcFiles
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.source.parser import parse_source
from dsd_calculi.talc.source.printer import show_source
from dsd_calculi.talc.subject_reduction import follow
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.machine import Machine
from dsd_calculi.talc.target.parser import parse_target
from dsd_calculi.talc.target.printer import show, show_all, show_context, show_target
from dsd_calculi.talc.toolchain import Toolchain
from dsd_calculi.talc.values import Status
from dsd_engine.plugin import (
    HOLDS,
    SKIPPED,
    Breach,
    Diagnostic,
    Property,
    SourceText,
    Verdict,
    inconclusive,
    violated,
)

# Enough for a small program. A large one, or one that counts far down, gets more up to a bound.
_LEAST_FUEL, _MOST_FUEL = 120, 800
_FUEL_PER_TURN, _BLOCKS_PER_FUEL = 4, 2


class Study:
    """What the toolchain makes of one case, worked out once for all of the judges."""

    def __init__(self, toolchain: Toolchain, case: Case, earlier: "Study | None" = None) -> None:
        self.toolchain, self.case = toolchain, case
        self.source_errors: tuple[Diagnostic, ...] = ()
        self.code_errors: tuple[Diagnostic, ...]
        self.target: TargetCase
        if earlier and earlier.toolchain is toolchain and earlier.case.program is case.program:
            self.source_errors, self.code_errors = earlier.source_errors, earlier.code_errors
            code = earlier.target.program
        else:
            if isinstance(case, SourceCase):
                derivation = toolchain.source_checker(case.program).derive()
                self.source_errors = derivation.errors
                code = toolchain.compiler(derivation.program).program()
            else:
                code = case.program
            self.code_errors = tuple(toolchain.checker_for(code).code_errors(code))
        if isinstance(case, SourceCase):
            case = TargetCase(code, LOW, compiled_state(case.left), compiled_state(case.right))
        self.target = case
        words = (word for state in (case.left, case.right) for e in state.values() for word in e)
        turns = turns_from(word.value for word in words if isinstance(word, t.Integer))
        extra = _FUEL_PER_TURN * turns + len(code.blocks) // _BLOCKS_PER_FUEL
        self.source_fuel = min(_LEAST_FUEL + extra, _MOST_FUEL)
        # A command compiles to at most five transfers, so a finished run's code cannot use this up.
        self.target_fuel = 5 * self.source_fuel + 10

    @cached_property
    def target_is_accepted(self) -> bool:
        program, states = self.target.program, (self.target.left, self.target.right)
        checker, types = self.toolchain.checker_for(program), program.state_types()
        return not self.code_errors and not any(any(checker.state_errors(types, e)) for e in states)

    @cached_property
    def source_runs(self) -> list[tuple[Status, s.Store]]:
        if not isinstance(self.case, SourceCase):
            return []
        stores = (self.case.left, self.case.right)
        runs = [self.toolchain.interpreter(self.case.program, each) for each in stores]
        return [(each.run(self.source_fuel), each.store) for each in runs]

    @cached_property
    def target_runs(self) -> list[tuple[Status, Machine]]:
        states = (self.target.left, self.target.right)
        machines = [self.toolchain.machine(self.target.program, each) for each in states]
        return [(each.run(self.target_fuel), each) for each in machines]


_latest: list[Study] = []


def study(toolchain: Toolchain, case: Case) -> Study:
    """Judges take a case in turn, and the cases of a program come in a row: remember the last."""
    last = _latest[0] if _latest else None
    if last is None or last.case is not case or last.toolchain is not toolchain:
        last = Study(toolchain, case, last)
        _latest[:] = [last]
    return last


def _source_noninterference(it: Study) -> Verdict:
    if not isinstance(it.case, SourceCase) or it.source_errors:
        return SKIPPED
    (left_status, left), (right_status, right) = it.source_runs
    if not left_status == right_status == "finished":
        return inconclusive("out of fuel")
    if name := visible_difference(SourceCase(it.case.program, left, right)):
        return violated(f"the low variable {name} ends as {left[name]} and as {right[name]}")
    return HOLDS


def result_is_visible(case: TargetCase, *machines: Machine) -> bool:
    return any(each.halted and case.sees(each.halted.result) for each in machines)


def _target_noninterference(it: Study) -> Verdict:
    if not it.target_is_accepted or visible_difference(it.target):
        return SKIPPED
    for status, _ in it.target_runs:
        if status != "finished":
            return inconclusive(status)
    (_, left), (_, right) = it.target_runs
    seen = [
        (str(each), left.heap[each.name][each.offset], right.heap[each.name][each.offset])
        for each in locations(it.target)
        if each.visible and each.name in left.heap
    ]
    if result_is_visible(it.target, left, right):
        result = t.RESULT_REGISTER
        seen.append((result, left.registers[result], right.registers[result]))
    for place, one, other in seen:
        if one != other:
            return violated(f"{place} is visible, and ends as {show(one)} and as {show(other)}")
    return HOLDS


def _type_preservation(it: Study) -> Verdict:
    if not isinstance(it.case, SourceCase) or it.source_errors:
        return SKIPPED
    heap_types = it.target.program.heap_types()
    for each in it.case.program.variables:
        wanted = t.Labelled(t.TupleType((t.Labelled(t.INT, LEVELS[each.level]),)), LOW)
        if heap_types.get(cell_of(each.name)) != wanted:
            return violated(f"the {each.level} variable {each.name} has no cell {show(wanted)}")
    for error in it.code_errors:
        return violated(f"the compiled block {error.method} fails {error.premise}: {error.message}")
    return HOLDS


def _semantics_preservation(it: Study) -> Verdict:
    if not isinstance(it.case, SourceCase):
        return SKIPPED
    verdict = HOLDS
    for number, (source_status, store) in enumerate(it.source_runs):
        if source_status != "finished":
            verdict = inconclusive(source_status)
            continue
        status, machine = it.target_runs[number]
        if status != "finished":
            why = f": {machine.why_stuck}" if machine.why_stuck else ""
            return violated(f"the source finishes, and its code is {status}{why}")
        for name, value in store.items():
            if (cell := machine.heap[cell_of(name)]) != [t.Integer(value)]:
                return violated(f"{name} ends as {value}, and its cell as {show_all(cell)}")
    return verdict


def _progress(it: Study) -> Verdict:
    if not it.target_is_accepted:
        return SKIPPED
    checker = it.toolchain.checker_for(it.target.program)
    for _, machine in it.target_runs:
        if machine.why_stuck:
            return violated(f"accepted code is stuck {machine.why_stuck}")
        if machine.halted is None:
            return inconclusive("out of fuel")
        if machine.context is not None:
            return violated(f"accepted code halts in the context {show_context(machine.context)}")
        result, promised = machine.registers[t.RESULT_REGISTER], machine.halted.result
        if isinstance(promised, t.Labelled):
            # Whether a pointer may take a higher level is for preservation to judge.
            levels = it.target.program.lattice.by_name
            options: list[t.Type] = [t.Labelled(promised.shape, level) for level in levels]
        else:
            options = [promised]
        if not any(checker.has_type(result, each) for each in options):
            return violated(f"accepted code halts with {show(result)} for {show(promised)}")
    return HOLDS


def _preservation(it: Study) -> Verdict:
    if not it.target_is_accepted:
        return SKIPPED
    program, toolchain = it.target.program, it.toolchain
    return follow(
        program, toolchain.checker_for(program), toolchain.machine(program, it.target.left)
    )


def _erasure(it: Study) -> Verdict:
    status, annotated = it.target_runs[0]
    if status != "finished":
        return inconclusive(status)
    erased = it.toolchain.erased_machine(it.target.program, it.target.left)
    if (erased_status := erased.run(it.target_fuel)) != "finished":
        return violated(f"the annotated code finishes, and the erased code is {erased_status}")
    final, plain = annotated.state(), erased.state()
    for name in {**final, **plain}:
        expected = tuple(t.unapplied(word)[0] for word in final.get(name, ()))
        if (found := plain.get(name, ())) != expected:
            return violated(
                f"{name} ends as [{show_all(expected)}], and erased as [{show_all(found)}]"
            )
    return HOLDS


def _read(file: SourceText) -> tuple[object, object]:
    program, state = parse_source(file) if file.name.endswith(".imp") else parse_target(file)
    return program, dict(state)


def _front_door(toolchain: Toolchain, case: Case) -> Verdict:
    it = study(toolchain, case)
    code, state = it.target.program, dict(it.target.left)
    mistyped = any(toolchain.checker_for(code).state_errors(code.state_types(), state))
    target = Judged((code, state), not it.code_errors and not mistyped)
    if isinstance(case, TargetCase):
        file = SourceText("program.tal", show_target(code, state))
        return through_text(TalcFiles(), toolchain, _read, file, target, None)
    file = SourceText("program.imp", show_source(case.program, case.left))
    source = Judged((case.program, dict(case.left)), not it.source_errors)
    return through_text(TalcFiles(), toolchain, _read, file, source, target)


def _property(
    name: str,
    statement: str,
    judge: Callable[[Study], Verdict],
    *,
    compares_runs: bool = False,
    cases: int | None = None,
    breach: Breach | None = None,
) -> Property[Toolchain, Case]:
    return Property(
        name, statement, lambda tools, case: judge(study(tools, case)), compares_runs, cases, breach
    )


SOURCE_NONINTERFERENCE = _property(
    "noninterference-source",
    "Two finished runs of an accepted source program agree on low variables if they began so.",
    _source_noninterference,
    compares_runs=True,
)
TARGET_NONINTERFERENCE = _property(
    "noninterference-target",
    "Finished runs of accepted code from equivalent states have equivalent heaps and results.",
    _target_noninterference,
    compares_runs=True,
)
TYPE_PRESERVATION = _property(
    "type-preservation",
    "An accepted source program compiles to accepted code, whose cells have the variables' levels.",
    _type_preservation,
    cases=1,
    breach="disagreement",
)
SEMANTICS_PRESERVATION = _property(
    "semantics-preservation",
    "If a source program finishes, typed or not, its code finishes with the same values.",
    _semantics_preservation,
    breach="wrong result",
)
PROGRESS = _property(
    "progress",
    "Accepted code is never stuck, and halts in the empty context with a result of its shape.",
    _progress,
)
PRESERVATION = _property(
    "preservation",
    "Each step of the machine takes a well-typed program to a well-typed program.",
    _preservation,
    cases=1,
)
ERASURE = _property(
    "erasure",
    "If annotated code finishes, it finishes in the same state with its annotations erased.",
    _erasure,
    cases=1,
    breach="wrong result",
)
FRONT_DOOR = front_door_property(_front_door)

OF_TARGET = (TARGET_NONINTERFERENCE, PROGRESS, PRESERVATION, ERASURE)
OF_SOURCE = (SOURCE_NONINTERFERENCE, TYPE_PRESERVATION, SEMANTICS_PRESERVATION, *OF_TARGET)
OF_ANY_SOURCE = (SEMANTICS_PRESERVATION, TARGET_NONINTERFERENCE, PROGRESS, ERASURE)

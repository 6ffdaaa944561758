"""What the generated programs contain and do, for reports."""

from collections.abc import Iterator

from dsd_calculi.talc.case import Case, SourceCase, TargetCase
from dsd_calculi.talc.properties import study
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.toolchain import Toolchain
from dsd_calculi.trees import walk

_COMMANDS = {s.Assign: "assignment", s.If: "if", s.While: "while", s.Call: "call"}

ALL_FEATURES = {
    "source": (
        *_COMMANDS.values(), "low procedure", "high procedure", "recursion",
        "parameter passed on", "aliased arguments",
    ),
    "instruction run": tuple(each.mnemonic for each in t.INSTRUCTIONS),
    "direct assembly": (
        "aliased tuple", "secret pointer", "secret code pointer", "indirect jump", "nested region",
        "stack polymorphism", "postdominator polymorphism",
    ),
}  # fmt: skip


def features(toolchain: Toolchain, case: Case) -> Iterator[tuple[str, str]]:
    if isinstance(case, SourceCase):
        yield from (("source", name) for name in _of_source(case.program))
    else:
        yield from (("direct assembly", name) for name in _of_assembly(case))
    it = study(toolchain, case)
    target = it.target
    machine = toolchain.machine(target.program, target.left)
    while machine.halted is None and machine.transfers < it.target_fuel:
        mnemonic = machine.body[machine.position].mnemonic
        if not machine.step():
            return
        yield "instruction run", mnemonic


def _of_source(program: s.Program) -> Iterator[str]:
    for node in walk(program):
        yield from (name for form, name in _COMMANDS.items() if isinstance(node, form))
        if isinstance(node, s.Call) and len(set(node.arguments)) < len(node.arguments):
            yield "aliased arguments"
    for procedure in program.procedures:
        yield f"{procedure.pc} procedure"
        own = {each.name for each in procedure.parameters}
        for call in (each for each in walk(procedure) if isinstance(each, s.Call)):
            if call.procedure == procedure.name:
                yield "recursion"
            if any(each.name in own for each in call.arguments):
                yield "parameter passed on"


def _of_assembly(case: TargetCase) -> Iterator[str]:
    pointers = [e for words in case.left.values() for e in words if isinstance(e, t.Label)]
    if len(set(pointers)) < len(pointers):
        yield "aliased tuple"
    for node in walk(case.program):
        match node:
            case t.Labelled(t.TupleType()) if not case.sees(node):
                yield "secret pointer"
            case t.Labelled(t.CodeType()) if not case.sees(node):
                yield "secret code pointer"
            case t.Jump(t.Register()):
                yield "indirect jump"
            case t.Block(_, shape, _, body):
                if shape.context and any(isinstance(each, t.Raise) for each in body):
                    yield "nested region"
                for binder in shape.binders:
                    kind = "stack" if t.is_stack_variable(binder) else "postdominator"
                    yield f"{kind} polymorphism"

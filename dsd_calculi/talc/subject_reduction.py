"""Lemma 1: follows a run, and looks for a register file type after each step."""

from itertools import islice

from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.checker import PremiseError, Scope, TargetChecker
from dsd_calculi.talc.target.machine import Machine
from dsd_calculi.talc.target.printer import show_instruction
from dsd_calculi.talc.target.substitution import substitute
from dsd_calculi.trees import walk
from dsd_engine.plugin import HOLDS, Verdict, inconclusive, violated

# Later steps mostly go round the same loops.
MAX_STEPS = 150
# The type of a frame mentions the stack beneath it twice, so it doubles with each call.
MAX_TYPE_NODES = 400


def follow(program: t.Program, checker: TargetChecker, machine: Machine) -> Verdict:
    """The machine must start in a state that the checker accepts."""
    heap_types = {each.name: each.shape.fields for each in program.data}
    scope = Scope.entering(program.start.shape)

    def why_untyped(scope: Scope, *, is_new: bool) -> str | None:
        types = {**heap_types, t.STACK: scope.stack.slots}
        types |= {name: (held,) for name, held in scope.registers.items()}
        error = next(checker.state_errors(types, machine.state()), None)
        if error is None and is_new:
            error = checker.sequence_error(scope, machine.body[machine.position :])
        return error.message if error else None

    for _ in range(MAX_STEPS):
        instruction, transfers = machine.body[machine.position], machine.transfers
        block = machine.block.name
        if not machine.step():
            return inconclusive("stuck")
        if machine.halted:
            return HOLDS
        if any(islice(walk(tuple(machine.arguments.values())), MAX_TYPE_NODES, None)):
            return inconclusive("the types grew too large")
        # Within a block, the rest of the code has a part of the derivation that we had before.
        scope, is_new = checker.after(scope, instruction), machine.transfers != transfers
        if is_new:
            shape = machine.block.shape
            opened = t.CodeType((), shape.context, shape.registers, shape.stack)
            scope = Scope.entering(substitute(opened, machine.arguments))
        if scope.context != machine.context:
            scope, is_new = scope._replace(context=machine.context), True
        if first := why_untyped(scope, is_new=is_new):
            scope = _with_declared_pointers(scope, checker, machine)
            if second := why_untyped(scope, is_new=True):
                other = "" if first == second else f"; with pointers typed as declared, {second}"
                return violated(
                    f"after '{show_instruction(instruction)}' in {block}, {first}{other}"
                )
    return inconclusive("out of fuel")


def _with_declared_pointers(scope: Scope, checker: TargetChecker, machine: Machine) -> Scope:
    """The lemma asks only for some Γ', so also try the one that the heap type suggests."""

    def declared(word: t.Value | None, held: t.Type) -> t.Type:
        if not isinstance(word, t.Label | t.Applied):
            return held
        try:
            return checker.type_of({}, word)
        except PremiseError:
            return held

    registers = {n: declared(machine.registers.get(n), held) for n, held in scope.registers.items()}
    slots = tuple(map(declared, reversed(machine.stack), scope.stack.slots))
    return scope._replace(registers=registers).with_slots(slots)

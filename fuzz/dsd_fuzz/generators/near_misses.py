"""Programs that are accepted but for one spot, anywhere.

The checker should refuse most. Each that it accepts is judged step by step, and is changed further.
"""

from collections.abc import Generator, Iterator
from copy import copy
from dataclasses import replace
from typing import Any

from dsd_core.labels.label import BOT
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code
from dsd_core.syntax.program import Method, Program, Slot, constraints_of, flows_of
from dsd_core.syntax.tree import Statements
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.sizes import Sizes
from dsd_engine.verdict import SKIPPED
from dsd_fuzz.generators.bytecode import bytecode_program
from dsd_fuzz.generators.edits import Editor
from dsd_fuzz.generators.moves import can_assume
from dsd_fuzz.generators.programs import Generated, well_typed_program
from dsd_fuzz.generators.states import stateless_case
from dsd_fuzz.generators.tuning import Declaring, Effort, Missing, Size
from dsd_fuzz.rewriting import blocks_in, map_statements, with_block_changed
from dsd_oracles.case import Case
from dsd_oracles.experiment import experiment
from dsd_oracles.steps.judges import RESTS_ON_CALLEE, review_typing
from dsd_oracles.wellformed import broken_condition

_VARIABLE_TYPES = ("BOT", "XDELTA", "TOP")


def source_near_misses(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    sizes = Sizes(choices, Size.OF_TYPING)
    return _walk(toolchain, well_typed_program(choices, toolchain, sizes=sizes))


def bytecode_near_misses(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    return _walk(toolchain, bytecode_program(choices, toolchain, typed=True))


def judged_alone(toolchain: Toolchain, generated: Generated) -> Generator[Case, None, bool]:
    """A case with no states, and pairs too if only runs can settle it. Returns the verdict."""
    yield (case := stateless_case(generated.program, generated.entry))
    verdict = review_typing(experiment(toolchain, case).build).verdict
    if verdict is RESTS_ON_CALLEE:
        yield from generated.cases(Effort.PAIRS_IN_DOUBT)
    return verdict is not SKIPPED


def _walk(toolchain: Toolchain, generated: Generated | None) -> Iterator[Case]:
    if generated is None:
        return
    yield from judged_alone(toolchain, generated)
    is_large = generated.world.sizes.large
    for _ in range(Effort.NEAR_MISSES_IF_LARGE if is_large else Effort.NEAR_MISSES):
        if program := near_miss(generated):
            if generated.world.choices.chance(Missing.BESIDE_THE_ORIGINAL):
                program, _ = beside_the_original(generated, program)
            changed = replace(generated, program=program)
            if (yield from judged_alone(toolchain, changed)):
                generated = changed


def near_miss(generated: Generated, *, keeps_code: bool = False) -> Program[Any] | None:
    """A well-formed program that differs in one spot."""
    choices = generated.world.choices
    for _ in range(Effort.TRIES_PER_EDIT):
        is_entry = choices.chance(Missing.IN_ENTRY)
        spot = _Spot(
            generated, generated.entry if is_entry else choices.pick(list(generated.growths))
        )
        if keeps_code or choices.chance(Missing.IN_SIGNATURE):
            program: Program[Any] | None = getattr(spot, choices.pick(Missing.OF_SIGNATURES))()
            # Only a pc that mentions a path has a condition on types.
            pcs = [method.signature.pc for method in program.methods.values()] if program else []
            if program and any(len(atom) > 1 for pc in pcs for atom in pc):
                program = None if broken_condition(program) else program
        else:
            program = spot.in_body()
        if program is not None:
            return program
    return None


def beside_the_original(
    generated: Generated, changed: Program[Any]
) -> tuple[Program[Any], dict[str, str]]:
    """Each changed method as a copy, next to the one that it was; and the original of each copy."""
    program, originals = generated.program, {}
    if changed.field_types != program.field_types:
        return changed, {}

    def with_copy(method: Method[Any]) -> list[Method[Any]]:
        if (new := changed.methods[method.name]) is method:
            return [method]
        originals[name := f"{method.name.replace('.', '')}Copy{len(program.methods)}"] = method.name
        # Oracles know a statement by its identity.
        body = new.body if isinstance(new.body, Code) else map_statements(new.body or (), copy)
        return generated.world.choices.shuffled([method, replace(new, name=name, body=body)])

    classes = [
        replace(c, methods=tuple([each for method in c.methods for each in with_copy(method)]))
        for c in program.classes
    ]
    return Program(classes), originals


class _Spot:
    """Each change gives a program, or None where the method has no such spot."""

    def __init__(self, generated: Generated, name: str) -> None:
        self.program, self.moves = generated.program, generated.growths[name]
        self.method: Method[Any] = self.program.methods[name]
        self.signature, self.propose = self.method.signature, self.moves.propose
        self.choices, self.pick = self.moves.choices, self.moves.pick

    def signed(self, **changes: Any) -> Program[Any]:
        signature = replace(self.signature, **changes)
        return self.program.with_method(replace(self.method, signature=signature))

    def flow_that_matters(self) -> int | None:
        spares = self.moves.world.spares
        places = [
            at
            for at, each in enumerate(self.signature.precondition)
            if each.left and not any(atom[0] in spares for atom in each.left)
        ]
        return self.pick(places) if places else None

    def drop_flow(self) -> Program[Any] | None:
        if (at := self.flow_that_matters()) is None:
            return None
        flows = self.signature.precondition
        kept = flows_of(flows[at : at + 1])
        del kept[self.choices.below(len(kept))]
        return self.signed(precondition=(*flows[:at], *constraints_of(kept), *flows[at + 1 :]))

    def bend_flow(self) -> Program[Any] | None:
        if (at := self.flow_that_matters()) is None:
            return None
        flows = self.signature.precondition
        old, *rest = flows_of(flows[at : at + 1])
        if (new := self.moves.near(old)) == old or not can_assume(self.signature, new):
            return None
        bent = constraints_of([new, *rest])
        return self.signed(precondition=(*flows[:at], *bent, *flows[at + 1 :]))

    def retyped(self, slots: tuple[Slot, ...], name: str, new: str) -> tuple[Slot, ...]:
        return tuple([Slot(name, new) if each.name == name else each for each in slots])

    def retype_variable(self) -> Program[Any] | None:
        types, body = self.method.variable_types(), self.method.body or ()
        if isinstance(body, Code):
            used = [each.operand for each in body if each.opcode in ("load", "store")]
        else:
            statements = list(tree.walk_statements(body))
            nodes = tree.walk_expressions([e for s in statements for e in tree.operands_of(s)])
            used = [each.name for each in nodes if type(each) is tree.Variable]
            used += [getattr(each, "target", "ret") for each in statements]
        name = self.pick([each for each in dict.fromkeys(used) if each != "xdelta"] or ["ret"])
        new = self.pick([each for each in _VARIABLE_TYPES if each != types[name]])
        if name in ("this", "ret"):
            return self.signed(**{"this_type" if name == "this" else "return_type": new})
        signature = replace(
            self.signature, parameters=self.retyped(self.signature.parameters, name, new)
        )
        own = self.retyped(self.method.locals, name, new)
        return self.program.with_method(replace(self.method, signature=signature, locals=own))

    def retype_field(self) -> Program[Any] | None:
        types = self.program.field_types
        name = self.pick([each for each in types if each != "fdelta"])
        new = self.pick([each for each in Declaring.FIELD_TYPES if each != types[name]])
        classes = self.program.classes
        return Program([replace(c, fields=self.retyped(c.fields, name, new)) for c in classes])

    def change_pc(self) -> Program[Any] | None:
        inputs = [Slot("this", self.signature.this_type), *self.signature.parameters]
        is_lowered = self.signature.pc and self.choices.below(2)
        return self.signed(pc=BOT if is_lowered else self.moves.world.signature_pc(inputs))

    def promise_more(self) -> Program[Any] | None:
        flows = self.signature.postcondition
        at, promise = self.choices.below(len(flows) + 1), self.moves.world.promise()
        return self.signed(postcondition=(*flows[:at], promise, *flows[at:]))

    def in_body(self) -> Program[Any] | None:
        body = self.method.body or ()
        if isinstance(self.method.body, Code):
            editor = Editor(self.moves, self.method.body)
            changed: Any = editor.edit()
        else:
            change = getattr(self, self.pick(Missing.OF_STATEMENTS))
            changed = with_block_changed(
                body, self.pick(blocks_in(body))[0], lambda b: change(b) if b else self.insert(b)
            )
        return None if changed is None else self.program.with_method(self.method.with_body(changed))

    # Changes to one block of statements

    def insert(self, block: Statements) -> Statements:
        at, disturbs = (
            self.choices.below(len(block) + 1),
            self.moves.chance(Missing.INSERTS_A_DISTURBANCE),
        )
        new = self.moves.disturbance() if disturbs else self.propose.assignment(quiet=True)
        return (*block[:at], new, *block[at:])

    def delete(self, block: Statements) -> Statements:
        at = self.choices.below(len(block))
        inner = self.pick(tree.blocks_of(block[at]) or [()])
        return (*block[:at], *inner, *block[at + 1 :])

    def swap(self, block: Statements) -> Statements:
        statement = block[at := self.choices.below(len(block))]
        if type(statement) is tree.If:
            swapped = tree.If(statement.condition, statement.otherwise, statement.then)
            return (*block[:at], swapped, *block[at + 1 :])
        return (*block[:at], *reversed(block[at : at + 2]), *block[at + 2 :])

    def control(self, block: Statements) -> Statements:
        at = self.choices.below(len(block))
        return (*block[:at], self.moves.controlled(block[at : at + 1]), *block[at + 1 :])

    def change_operand(self, block: Statements) -> Statements:
        statement = block[at := self.choices.below(len(block))]
        return (*block[:at], self.propose.varied(statement, self.program), *block[at + 1 :])

    def echo(self, block: Statements) -> Statements:
        """A statement again, as it is or nearly: what was true of the first may be remembered."""
        statements = tree.walk_statements(self.method.body or ())
        old = self.pick([each for each in statements if not tree.blocks_of(each)] or [tree.Skip()])
        new = self.propose.varied(old, self.program) if self.choices.below(2) else copy(old)
        at = self.choices.below(len(block) + 1)
        return (*block[:at], new, *block[at:])

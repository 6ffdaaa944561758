"""Edits that keep values on the operand stack where no compiler would."""

from typing import Any

from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code, Instruction, stack_effect
from dsd_core.syntax.program import Program
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators.arithmetic import ZERO
from dsd_fuzz.generators.moves import Moves
from dsd_fuzz.generators.names import Kind
from dsd_fuzz.generators.proposals import path_expression
from dsd_fuzz.generators.surgery import operand_span, splice, stack_heights, with_instruction
from dsd_fuzz.generators.tuning import Editing, Size

NOP, _POP = Instruction("nop"), Instruction("pop")


class StackEditor:
    """Each edit returns new code, or None where the code offers it nothing to work on."""

    def __init__(self, moves: Moves, code: Code, program: Program[Any] | None = None) -> None:
        """`program` has the declarations, if they are no longer those that `moves` began with."""
        self.program = program or moves.declarations
        self.moves, self.propose, self.choices = moves, moves.propose, moves.choices
        self.pick, self.chance = moves.pick, moves.chance
        self.value = moves.world.value
        self.adopt(code)

    def adopt(self, code: Code) -> None:
        self.code = code
        self.heights = stack_heights(code, self.program)
        # The exit is always one, even with values left on the stack.
        self.boundaries = [at for at, height in enumerate(self.heights[:-1]) if height == 0]
        self.boundaries.append(len(code))

    def where(self, *opcodes: str) -> int | None:
        found = [at for at, each in enumerate(self.code) if each.opcode in opcodes]
        return self.pick(found) if found else None

    def statement_around(self, address: int) -> tuple[int, int]:
        start = max(at for at in self.boundaries if at <= address)
        return start, min(at for at in self.boundaries if at > address)

    def pushes(self, expression: tree.Expression) -> list[Instruction]:
        if type(expression) is tree.Variable:
            return [Instruction("load", expression.name)]
        if type(expression) is tree.Read:
            return [*self.pushes(expression.owner), Instruction("getf", expression.name)]
        if type(expression) is tree.Constant:
            return [Instruction("push", expression.value)]
        left, right = expression.left, expression.right
        number = right.value if type(right) is tree.Constant else None
        is_negative = expression.operator == "-" and left == ZERO and type(number) is int
        if is_negative and isinstance(number, int) and self.chance(Editing.NEGATIVE_IMMEDIATE):
            return [Instruction("push", -number)]
        return [*self.pushes(left), *self.pushes(right), Instruction("prim", expression.operator)]

    def performs(self, assignment: tree.Assignment) -> list[Instruction]:
        code = [each for operand in tree.operands_of(assignment) for each in self.pushes(operand)]
        if isinstance(assignment, tree.Write):
            return [*code, Instruction("putf", assignment.name)]
        if isinstance(assignment, tree.New):
            code.append(Instruction("new", assignment.class_name))
        elif isinstance(assignment, tree.Call):
            code.append(Instruction("call", assignment.method))
        return [*code, Instruction("store", assignment.target)]

    def consumer(self, kind: Kind) -> list[Instruction]:
        """Code that does something with one value on the stack."""
        if self.chance(Editing.DISCARDS):
            return [_POP]
        if kind == "reference" and self.chance(Editing.USES_AS_OWNER):
            field = self.pick(self.propose.world.fields["number"])
            if self.chance(Editing.WRITES_TO_OWNER):
                return [*self.pushes(self.propose.number()), Instruction("putf", field)]
            return [Instruction("getf", field), *self.consumer("number")]
        if kind == "number" and self.chance(Editing.COMPUTES_FIRST):
            other = self.pushes(self.propose.number())
            return [*other, Instruction("prim", "-"), *self.consumer(kind)]
        return [Instruction("store", self.propose.target(kind))]

    def endangered(self, address: int) -> tuple[Kind, list[Instruction]]:
        """Code for a value that the instruction at this address may change."""
        propose, instruction = self.propose, self.code[address]
        if instruction.opcode == "new" or not self.chance(Editing.CARRIES_WHAT_CHANGES):
            return (kind := propose.any_kind()), self.pushes(propose.expression(kind))
        name: str = instruction.operand
        if instruction.opcode == "store":
            kind, value = propose.kinds[name], [Instruction("load", name)]
        else:
            if instruction.opcode == "call":
                name = self.pick(propose.world.written or [self.value])
            operands = stack_effect(instruction, self.program)[0]
            owner = list(self.code[slice(*operand_span(self.heights, address, operands - 1))])
            is_path = owner and all(each.opcode in ("load", "getf") for each in owner)
            if not (is_path and self.chance(Editing.CARRIES_FROM_SAME_OWNER)):
                owner = self.pushes(path_expression(propose.path()))
            kind, value = propose.field_kinds[name], [*owner, Instruction("getf", name)]
        if kind == "reference" and self.chance(Editing.CARRIES_A_FIELD_OF_IT):
            kind, value = "number", [*value, Instruction("getf", self.value)]
        if kind == "number" and self.chance(Editing.CARRIES_A_SUM):
            # Code that carries a value at all is rare, so this size is drawn on the spot.
            for _ in range(Sizes(self.choices, (Size.WAITING_SUM,))[Size.WAITING_SUM]):
                sides = self.choices.shuffled((value, self.pushes(propose.constant())))
                value = [*sides[0], *sides[1], Instruction("prim", "-")]
        return kind, value

    def carry(self) -> Code | None:
        """Push values before an assignment, and use them afterwards."""
        address = self.where("putf", "call") if self.chance(Editing.ACROSS_HEAP_CHANGE) else None
        if address is None and (address := self.where("store", "putf", "call", "new")) is None:
            return None
        start, stop = self.statement_around(address)
        if self.chance(Editing.ACROSS_SEVERAL):
            start = self.pick([at for at in self.boundaries if at <= start])
            stop = self.pick([at for at in self.boundaries if at >= stop])
        values: list[Instruction] = []
        uses: list[Instruction] = []
        above_is_number = False
        for _ in range(count := self.moves.sizes[Size.STACK]):
            kind, value = self.endangered(address)
            values[:0] = value
            # A deep stack has more values than there are variables, so they go into one sum.
            if above_is_number and kind == "number" and count > max(Size.STACK.likely):
                uses[-1:] = [Instruction("prim", "-"), uses[-1]]
            else:
                uses += self.consumer(kind)
            above_is_number = kind == "number" and uses[-1].opcode == "store"
        return splice(splice(self.code, stop, stop, uses), start, start, values)

    def pile(self, count: int) -> Code:
        """Many constants that wait on the stack across an assignment, and are then thrown away."""
        if (address := self.where("putf", "call") or self.where("store")) is None:
            return self.code
        start, stop = self.statement_around(address)
        code = splice(self.code, stop - 1, stop, [self.code[stop - 1], *[_POP] * count])
        return splice(code, start, start, [Instruction("push", at) for at in range(count)])

    def interleave(self) -> Code | None:
        """Run a whole assignment while another's operands are half pushed."""
        inside = [at for at, height in enumerate(self.heights) if height > 0]
        if not inside:
            return None
        address = self.pick(inside)
        return splice(self.code, address, address, self.performs(self.moves.disturbance()))

    def use_result(self) -> Code | None:
        """Work with the result of `new` or `call` without storing it first."""
        address = self.where("new", "call")
        if address is None or self.heights[address + 1] != 1 or address + 1 == len(self.code):
            return None
        made = self.code[address]
        kind = (
            "reference" if made.opcode == "new" else self.propose.world.result_kinds[made.operand]
        )
        stop = self.statement_around(address)[1]
        uses = self.consumer(kind)
        if self.chance(Editing.RESULT_IS_COMPUTED_WITH):
            is_read = kind == "reference" and self.chance(Editing.CARRIES_A_FIELD_OF_IT)
            uses = [Instruction("getf", self.value)] if is_read else []
            uses += [Instruction("push", 0), Instruction("prim", "!="), *self.consumer("number")]
        elif kind == "number" and self.chance(Editing.RESULT_IS_TESTED):
            uses = [Instruction("bnz", self.pick([at for at in self.boundaries if at >= stop]))]
        return splice(self.code, address + 1, stop, uses)

    def add_filler(self) -> Code:
        address = self.choices.below(len(self.code) + 1)
        discarded = [*self.pushes(self.propose.number()), _POP]
        filler = self.pick(([NOP], discarded, *[discarded[:-1]] * 3, discarded[-1:]))
        if self.chance(Editing.BRANCH_ROUND_FILLER):
            # Let a branch go round it, so that two paths meet right after the filler.
            address, test = self.pick(self.boundaries), self.pushes(self.propose.condition())
            code = splice(self.code, address, address, [*test, NOP, *filler])
            branch = address + len(test)
            return with_instruction(code, branch, Instruction("bnz", branch + 1 + len(filler)))
        return splice(self.code, address, address, filler)

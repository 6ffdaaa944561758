"""Edits that turn compiled code into bytecode that no compiler wrote."""

from dsd_core.syntax import tree
from dsd_core.syntax.instructions import WITH_ADDRESS, Code, Instruction, Opcode
from dsd_fuzz.generators.declarations import FIELD_KINDS
from dsd_fuzz.generators.growth import Growth
from dsd_fuzz.generators.kinds import Kind
from dsd_fuzz.generators.proposals import TWO, path_expression
from dsd_fuzz.generators.surgery import splice, stack_heights, with_instruction

_NOP = Instruction("nop")


def _pushes(expression: tree.Expression) -> list[Instruction]:
    match expression:
        case tree.Constant(value):
            return [Instruction("push", value)]
        case tree.Variable(name):
            return [Instruction("load", name)]
        case tree.Read(owner, name):
            return [*_pushes(owner), Instruction("getf", name)]
        case tree.Binary(operator, left, right):
            return [*_pushes(left), *_pushes(right), Instruction("prim", operator)]


class Editor:
    """Each edit returns new code, or None where the code offers it nothing to work on."""

    def __init__(self, growth: Growth, code: Code) -> None:
        self.growth = growth
        self.propose = growth.propose
        self.choices = growth.choices
        self.pick, self.chance = growth.pick, growth.chance
        self.adopt(code)

    def adopt(self, code: Code) -> None:
        self.code = code
        self.heights = stack_heights(code, self.growth.declarations)
        # The exit is always one, even with values left on the stack.
        self.boundaries = [at for at, height in enumerate(self.heights[:-1]) if height == 0]
        self.boundaries.append(len(code))

    def edit(self, *, of_control: bool) -> Code | None:
        if self.chance(0.6) and (used := self.use_result()):
            return used
        if not of_control:
            edits = [self.carry, self.carry, self.carry, self.interleave]
            return self.pick([*edits, self.add_filler])()
        edits = [self.add_branch, self.repeat, self.repeat, self.escape, self.escape]
        edits.append(self.pick([self.add_control, self.move_to_end]))
        if self.where(*WITH_ADDRESS) is not None:
            edits += [self.retarget, self.retarget, self.drop_arm, self.drop_arm, self.join_arms]
            edits.append(self.pick([self.swap_jump, self.drop_control, self.drop_region]))
        return self.pick(edits)()

    def where(self, *opcodes: str) -> int | None:
        found = [at for at, each in enumerate(self.code) if each.opcode in opcodes]
        return self.pick(found) if found else None

    def statement_around(self, address: int) -> tuple[int, int]:
        start = max(at for at in self.boundaries if at <= address)
        return start, min(at for at in self.boundaries if at > address)

    def consumer(self, kind: Kind) -> list[Instruction]:
        """Code that does something with one value on the stack."""
        if self.chance(0.08):
            return [Instruction("pop")]
        if kind == "reference" and self.chance(0.5):
            field = self.pick(self.propose.world.fields["number"])
            if self.chance(0.5):
                return [*_pushes(self.propose.number()), Instruction("putf", field)]
            return [Instruction("getf", field), *self.consumer("number")]
        if kind == "number" and self.chance(0.2):
            return [*_pushes(self.propose.number()), Instruction("prim", "-"), *self.consumer(kind)]
        return [Instruction("store", self.propose.target(kind))]

    # Values that wait on the stack

    def carry(self) -> Code | None:
        """Push a value before an assignment, and use it afterwards."""
        address = self.where("putf", "call") if self.chance(0.5) else None
        if address is None:
            address = self.where("store", "putf", "call", "new")
        if address is None:
            return None
        start, stop = self.statement_around(address)
        if self.chance(0.15):
            start = self.pick([at for at in self.boundaries if at <= start])
            stop = self.pick([at for at in self.boundaries if at >= stop])
        kind, instruction = self.propose.any_kind(), self.code[address]
        value = _pushes(self.propose.expression(kind))
        if instruction.opcode == "store" and self.chance(0.6):
            kind, value = (
                self.propose.kinds[instruction.operand],
                [Instruction("load", instruction.operand)],
            )
            if kind == "reference" and self.chance(0.5):
                kind, value = "number", [*value, Instruction("getf", "v")]
            if kind == "number" and self.chance(0.3):
                value = [Instruction("push", 1), *value, Instruction("prim", "+")]
        elif instruction.opcode == "putf" and self.chance(0.6):
            kind = FIELD_KINDS[instruction.operand]
            value = _pushes(path_expression((*self.propose.path(), instruction.operand)))
        elif instruction.opcode == "call" and self.chance(0.7):
            callee = self.growth.declarations.methods[instruction.operand].body or ()
            field = self.pick([e.operand for e in callee if e.opcode == "putf"] or ["v"])
            kind, value = (
                FIELD_KINDS[field],
                _pushes(path_expression((*self.propose.path(), field))),
            )
        if self.chance(0.3):
            other = self.propose.any_kind()
            value += _pushes(self.propose.expression(other))
            uses = [*self.consumer(other), *self.consumer(kind)]
        else:
            uses = self.consumer(kind)
        return splice(splice(self.code, stop, stop, uses), start, start, value)

    def interleave(self) -> Code | None:
        """Run a whole assignment while another's operands are half pushed."""
        inside = [at for at, height in enumerate(self.heights) if height > 0]
        if not inside:
            return None
        assignment = self.growth.disturbance()
        code = [each for operand in tree.operands_of(assignment) for each in _pushes(operand)]
        if isinstance(assignment, tree.New):
            code.append(Instruction("new", assignment.class_name))
        elif isinstance(assignment, tree.Call):
            code.append(Instruction("call", assignment.method))
        if isinstance(assignment, tree.Write):
            code.append(Instruction("putf", assignment.name))
        else:
            code.append(Instruction("store", assignment.target))
        address = self.pick(inside)
        return splice(self.code, address, address, code)

    def use_result(self) -> Code | None:
        """Work with the result of `new` or `call` without storing it first."""
        address = self.where("new", "call")
        if address is None or self.heights[address + 1] != 1 or address + 1 == len(self.code):
            return None
        kind = self.propose.world.result_kinds.get(self.code[address].operand, "reference")
        stop = self.statement_around(address)[1]
        uses = self.consumer(kind)
        if self.chance(0.6):
            uses = [Instruction("getf", "v")] if kind == "reference" and self.chance(0.4) else []
            uses += [Instruction("push", 0), Instruction("prim", "!="), *self.consumer("number")]
        elif kind == "number" and self.chance(0.5):
            uses = [Instruction("bnz", self.pick([at for at in self.boundaries if at >= stop]))]
        return splice(self.code, address + 1, stop, uses)

    # Control

    def add_branch(self) -> Code:
        """A conditional jump anywhere, which can enter a loop in its middle."""
        address, target = self.pick(self.boundaries), self.some_target()
        test = self.countdown() if target <= address else _pushes(self.propose.condition())
        return splice(self.code, address, address, [*test, Instruction("bnz", target)])

    def some_target(self) -> int:
        """Often one that other jumps have already, so that more paths meet there."""
        taken = [each.operand for each in self.code if each.opcode in WITH_ADDRESS]
        return self.pick([*taken, *[len(self.code)] * 2] if self.chance(0.5) else self.boundaries)

    def countdown(self) -> list[Instruction]:
        """A test that is true only a few times."""
        counter = self.pick(self.propose.sources["number"] or ["ret"])
        halved = _pushes(tree.Binary("/", tree.Variable(counter), TWO))
        return [*halved, Instruction("store", counter), Instruction("load", counter)]

    def repeat(self) -> Code:
        """Put a stretch of code into a loop that tests at its end, in a region of its own."""
        start, stop = sorted((self.pick(self.boundaries), self.pick(self.boundaries)))
        if start == stop:
            start, stop = 0, len(self.code)
        code = splice(self.code, stop, stop, tail := [*self.countdown(), _NOP, _NOP])
        code = splice(code, start, start, [_NOP])
        end = stop + len(tail) + 1
        code = with_instruction(code, start, Instruction("cpush", end))
        code = with_instruction(code, end - 2, Instruction("bnz", start + 1))
        return with_instruction(code, end - 1, Instruction("cjmp", end))

    def escape(self) -> Code:
        """A region with nothing in it but a branch that leaves it."""
        address = self.pick(self.boundaries[:-1] or self.boundaries)
        test = _pushes(self.propose.condition())
        target = max(self.some_target(), address)
        region = [_NOP, *test, Instruction("bnz", target), _NOP]
        code, end = splice(self.code, address, address, region), address + len(region)
        if target == address:
            code = with_instruction(code, end - 2, Instruction("bnz", end - 1))
        code = with_instruction(code, address, Instruction("cpush", end))
        return with_instruction(code, end - 1, Instruction("cjmp", end))

    def join_arms(self) -> Code | None:
        """Follow a branch with a second one to the same place."""
        address = self.where("bnz")
        if address is None:
            return None
        second = [*_pushes(self.propose.condition()), self.code[address]]
        return splice(self.code, address, address + 1, [self.code[address], *second])

    def add_control(self) -> Code:
        address = self.pick(self.boundaries)
        target = self.pick([at for at in self.boundaries if at >= address])
        if self.chance(0.4):
            opcodes: tuple[Opcode, ...] = ("jmp", "cpush", "cjmp")
            lone = Instruction(self.pick(opcodes), max(target, min(address + 1, len(self.code))))
            return splice(self.code, address, address, [lone])
        closed = splice(self.code, target, target, [_NOP])
        closed = with_instruction(closed, target, Instruction("cjmp", target + 1))
        return splice(closed, address, address, [Instruction("cpush", target + 1)])

    def add_filler(self) -> Code:
        address = self.choices.below(len(self.code) + 1)
        discarded = [*_pushes(self.propose.number()), Instruction("pop")]
        filler = self.pick(([_NOP], discarded, discarded[:-1], discarded[:-1]))
        if self.chance(0.6):
            # Let a branch go round it, so that two paths meet right after the filler.
            address, test = self.pick(self.boundaries), _pushes(self.propose.condition())
            code = splice(self.code, address, address, [*test, _NOP, *filler])
            branch = address + len(test)
            return with_instruction(code, branch, Instruction("bnz", branch + 1 + len(filler)))
        return splice(self.code, address, address, filler)

    def move_to_end(self) -> Code | None:
        """Lay a stretch of code out after the rest, with jumps there and back."""
        start, stop = sorted((self.pick(self.boundaries), self.pick(self.boundaries)))
        if start == stop:
            return None
        end, length = len(self.code), stop - start

        def place(address: int) -> int:
            if address <= start:
                return address
            return address - length + 1 if address >= stop else address - stop + end + 2

        code = [
            Instruction(each.opcode, place(each.operand)) if each.opcode in WITH_ADDRESS else each
            for each in self.code
        ]
        there, back = Instruction("jmp", end - length + 2), Instruction("jmp", start + 1)
        past = Instruction("jmp", end + 3)
        return Code([*code[:start], there, *code[stop:], past, *code[start:stop], back])

    def retarget(self) -> Code | None:
        address = self.where(*WITH_ADDRESS)
        assert address is not None
        old = self.code[address]
        ahead = [at for at in self.boundaries if at > address]
        target = self.pick(ahead if ahead and self.chance(0.75) else self.boundaries)
        if old.opcode == "cpush" and self.chance(0.7):
            # Move the whole region's end, and not only its announcement.
            ends = [each for each in self.code if each.operand == old.operand]
            region = [each for each in ends if each.opcode in ("cpush", "cjmp")]
            return Code(Instruction(e.opcode, target) if e in region else e for e in self.code)
        return with_instruction(self.code, address, Instruction(old.opcode, target))

    def swap_jump(self) -> Code | None:
        address = self.where("jmp", "cjmp")
        if address is None:
            return None
        old = self.code[address]
        swapped = Instruction("jmp" if old.opcode == "cjmp" else "cjmp", old.operand)
        return with_instruction(self.code, address, swapped)

    def drop_control(self) -> Code | None:
        address = self.where("cpush", "cjmp", "jmp")
        return None if address is None else splice(self.code, address, address + 1)

    def drop_region(self) -> Code | None:
        """Turn a region into plain jumps."""
        address = self.where("cpush")
        if address is None:
            return None
        close = Instruction("cjmp", self.code[address].operand)
        plain = Code(Instruction("jmp", e.operand) if e == close else e for e in self.code)
        return splice(plain, address, address + 1)

    def drop_arm(self) -> Code | None:
        """Cut what a branch jumps over, so that both its edges lead to the next address."""
        address = self.where("bnz")
        if address is None or self.code[address].operand <= address:
            return None
        return splice(self.code, address + 1, self.code[address].operand)

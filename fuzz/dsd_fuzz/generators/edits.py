"""Edits that turn compiled code into bytecode that no compiler wrote: here, those of its jumps."""

from dsd_core.syntax import tree
from dsd_core.syntax.instructions import JUMPS, WITH_ADDRESS, Code, Instruction, Opcode
from dsd_fuzz.generators.arithmetic import TWO
from dsd_fuzz.generators.stack_edits import NOP, StackEditor
from dsd_fuzz.generators.surgery import splice, with_instruction
from dsd_fuzz.generators.tangles import tangled_code
from dsd_fuzz.generators.tuning import Editing, Size


class Editor(StackEditor):
    def edit(self, *, typed: bool = True) -> Code | None:
        large = self.moves.sizes.large
        if Size.STACK in large and self.propose.now_and_then(Size.STACK):
            return self.carry()
        if Size.TANGLE in large and self.propose.now_and_then(Size.TANGLE):
            return self.tangle()
        uses_result = Editing.USES_RESULT_IF_TYPED if typed else Editing.USES_RESULT_IF_UNTYPED
        of_control = self.chance(Editing.CONTROL_IF_TYPED if typed else Editing.CONTROL_IF_UNTYPED)
        if self.chance(uses_result) and (used := self.use_result()):
            return used
        names = Editing.OF_CONTROL if of_control else Editing.OF_STACK
        if of_control and self.where(*WITH_ADDRESS) is not None:
            names += Editing.OF_JUMPS
        edited: Code | None = getattr(self, self.pick(names))()
        return edited and self.dressed(edited)

    def dressed(self, code: Code) -> Code:
        """Now and then, paths fall into their meeting points through instructions that idle."""
        if not self.chance(Editing.DRESSED):
            return code
        code = Code(
            NOP if (each.opcode, each.operand) == ("jmp", at + 1) else each
            for at, each in enumerate(code)
        )
        targets = sorted({each.operand for each in code if each.opcode in JUMPS} - {0})
        for target in reversed(targets):
            if target <= len(code) and self.choices.below(2):
                idle = self.pick(([NOP], [Instruction("push", 0), Instruction("pop")]))
                code = splice(code, target - 1, target, [code[target - 1], *idle])
        return code

    def tangle(self) -> Code:
        """Branches and regions that no statement compiles to."""
        address, inserted = self.pick(self.boundaries), tangled_code(self)
        code = splice(self.code, address, address, [NOP] * len(inserted))
        placed = [
            Instruction(e.opcode, address + e.operand) if e.opcode in WITH_ADDRESS else e
            for e in inserted
        ]
        return self.dressed(Code([*code[:address], *placed, *code[address + len(placed) :]]))

    def add_dead_code(self) -> Code:
        """A jump over a few instructions from anywhere, which need not make sense."""
        address = self.pick(self.boundaries)
        dead = [self.pick(self.code or [NOP]) for _ in range(1 + self.choices.below(3))]
        code = splice(self.code, address, address, [NOP, *dead])
        return with_instruction(code, address, Instruction("jmp", address + 1 + len(dead)))

    def add_branch(self) -> Code:
        """A conditional jump anywhere, which can enter a loop in its middle."""
        address, target = self.pick(self.boundaries), self.some_target()
        test = self.countdown() if target <= address else self.pushes(self.propose.condition())
        return splice(self.code, address, address, [*test, Instruction("bnz", target)])

    def fan_in(self, count: int) -> Code:
        """Many branches that are never taken, round one statement or to anywhere."""
        address, target = self.pick(self.boundaries), self.some_target()
        if (assigning := self.where("store", "putf")) and self.chance(Editing.ROUND_A_STATEMENT):
            address, target = self.statement_around(assigning)
        branches = [Instruction("push", 0), Instruction("bnz", target)] * count
        return splice(self.code, address, address, branches)

    def some_target(self) -> int:
        """Often one that other jumps have already, so that more paths meet there."""
        taken = [each.operand for each in self.code if each.opcode in WITH_ADDRESS]
        return self.pick(
            [*taken, *[len(self.code)] * 2]
            if self.chance(Editing.SHARED_TARGET)
            else self.boundaries
        )

    def countdown(self) -> list[Instruction]:
        """A test that is true only a few times."""
        counter = self.pick(self.propose.sources["number"] or ["ret"])
        halved = self.pushes(tree.Binary("/", tree.Variable(counter), TWO))
        return [*halved, Instruction("store", counter), Instruction("load", counter)]

    def repeat(self) -> Code:
        """Put a stretch of code into a loop that tests at its end, in a region of its own."""
        start, stop = sorted((self.pick(self.boundaries), self.pick(self.boundaries)))
        if start == stop:
            start, stop = 0, len(self.code)
        code = splice(self.code, stop, stop, tail := [*self.countdown(), NOP, NOP])
        code = splice(code, start, start, [NOP])
        end = stop + len(tail) + 1
        code = with_instruction(code, start, Instruction("cpush", end))
        code = with_instruction(code, end - 2, Instruction("bnz", start + 1))
        return with_instruction(code, end - 1, Instruction("cjmp", end))

    def escape(self) -> Code:
        """A region with nothing in it but a branch that leaves it."""
        address = self.pick(self.boundaries[:-1] or self.boundaries)
        test = self.pushes(self.propose.condition())
        target = max(self.some_target(), address)
        region = [NOP, *test, Instruction("bnz", target), NOP]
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
        second = [*self.pushes(self.propose.condition()), self.code[address]]
        return splice(self.code, address, address + 1, [self.code[address], *second])

    def add_control(self) -> Code:
        address = self.pick(self.boundaries)
        target = self.pick([at for at in self.boundaries if at >= address])
        if self.chance(Editing.LONE_CONTROL):
            opcodes: tuple[Opcode, ...] = ("jmp", "cpush", "cjmp")
            lone = Instruction(self.pick(opcodes), max(target, min(address + 1, len(self.code))))
            return splice(self.code, address, address, [lone])
        closed = splice(self.code, target, target, [NOP])
        closed = with_instruction(closed, target, Instruction("cjmp", target + 1))
        return splice(closed, address, address, [Instruction("cpush", target + 1)])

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
        target = self.pick(
            ahead if ahead and self.chance(Editing.FORWARD_TARGET) else self.boundaries
        )
        if old.opcode == "cpush" and self.chance(Editing.MOVES_WHOLE_REGION):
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

"""The machine of Figure 7, for code typed or not. A unit of fuel pays for one transfer."""

from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target.printer import show, show_instruction
from dsd_calculi.talc.target.substitution import substitute
from dsd_calculi.talc.values import MAX_DEPTH, Status, wrapping_sum


class StuckError(Exception):
    """No rule applies."""


class Machine:
    """One run: (H, R, I) under κ. I is `body` from `position` on, and `stack` has its top last."""

    def __init__(self, program: t.Program, state: t.State) -> None:
        self.blocks = {each.name: each for each in program.blocks}
        self.heap = {each.name: list(state[each.name]) for each in program.data}
        self.registers = {name: state[name][0] for name, _ in program.start.shape.registers}
        self.stack = list(reversed(state[t.STACK]))
        self.context: t.Context | None = None
        self.block, self.body, self.position = program.start, program.start.body, 0
        self.arguments: dict[str, t.Argument] = {}
        self.transfers = 0
        self.halted: t.Halt | None = None
        self.why_stuck: str | None = None

    def run(self, fuel: int) -> Status:
        while self.halted is None:
            if self.transfers > fuel or len(self.stack) > MAX_DEPTH:
                return "out of fuel"
            if not self.step():
                return "stuck"
        return "finished"

    def step(self) -> bool:
        """False if no rule applies."""
        instruction = self.body[self.position]
        self.position += 1
        try:
            getattr(self, instruction.rule)(instruction)
        except StuckError as error:
            self.position -= 1
            written = show_instruction(self.block.body[self.position])
            self.why_stuck = f"in {self.block.name}, at '{written}': {error}"
            return False
        return True

    def state(self) -> t.State:
        state = {name: tuple(words) for name, words in self.heap.items()}
        state |= {name: (word,) for name, word in self.registers.items()}
        return state | {t.STACK: tuple(reversed(self.stack))}

    def add(self, it: t.Add) -> None:
        total = wrapping_sum(self.integer(it.left), self.integer(it.right))
        self.registers[it.target.name] = t.Integer(total)

    def load(self, it: t.Load) -> None:
        self.registers[it.target.name] = self.fields(it.pointer, it.index)[it.index]

    def move(self, it: t.Move) -> None:
        self.registers[it.target.name] = self.word(it.value)

    def store(self, it: t.Store) -> None:
        self.fields(it.pointer, it.index)[it.index] = self.word(it.value)

    def allocate(self, it: t.Allocate) -> None:
        self.stack += [t.NONSENSE] * it.count

    def free(self, it: t.Free) -> None:
        del self.stack[self.depth(it.count) :]

    def stack_load(self, it: t.StackLoad) -> None:
        self.registers[it.target.name] = self.stack[self.depth(it.index + 1)]

    def stack_store(self, it: t.StackStore) -> None:
        self.stack[self.depth(it.index + 1)] = self.word(it.value)

    def branch(self, it: t.Branch) -> None:
        if self.integer(it.guard):
            self.enter(it.code)

    def jump(self, it: t.Jump) -> None:
        self.enter(it.code)

    def raise_context(self, it: t.Raise) -> None:
        self.context = it.context

    def lower_context(self, it: t.Lower) -> None:
        self.enter(it.code)
        self.context = substitute(self.block.shape.context, self.arguments)

    def halt(self, it: t.Halt) -> None:
        self.word(t.Register(t.RESULT_REGISTER))
        self.halted = it

    def enter(self, code: t.Value) -> None:
        label, arguments = t.unapplied(self.word(code))
        block = self.blocks.get(label.name) if isinstance(label, t.Label) else None
        if block is None:
            raise StuckError(f"{show(label)} is not code")
        binders = block.shape.binders
        kinds = [isinstance(each, t.StackType) for each in arguments]
        if kinds != [t.is_stack_variable(each) for each in binders]:
            raise StuckError(f"the type arguments do not fit {block.name}[{', '.join(binders)}]")
        self.arguments = dict(zip(binders, arguments, strict=True))
        self.block, self.body, self.position = block, self.instantiate(block), 0
        self.transfers += 1

    def instantiate(self, block: t.Block) -> tuple[t.Instruction, ...]:
        return substitute(block.body, self.arguments)

    def word(self, value: t.Value) -> t.Value:
        """R̂(v)."""
        if isinstance(value, t.Register):
            if value.name not in self.registers:
                raise StuckError(f"{value.name} holds nothing")
            return self.registers[value.name]
        if isinstance(value, t.Applied):
            code, arguments = t.unapplied(value)
            return t.applied(self.word(code), arguments)
        return t.Integer(value.value) if isinstance(value, t.Integer) else value

    def integer(self, value: t.Value) -> int:
        word = self.word(value)
        if not isinstance(word, t.Integer):
            raise StuckError(f"{show(t.unapplied(word)[0])} is not an integer")
        return word.value

    def fields(self, pointer: t.Register, index: int) -> list[t.Value]:
        word = self.word(pointer)
        fields = self.heap.get(word.name, []) if isinstance(word, t.Label) else []
        if index >= len(fields):
            raise StuckError(f"{show(t.unapplied(word)[0])} has no field {index}")
        return fields

    def depth(self, count: int) -> int:
        """How many slots lie under the top `count`."""
        if count > len(self.stack):
            raise StuckError(f"the stack has only {len(self.stack)} slot(s)")
        return len(self.stack) - count

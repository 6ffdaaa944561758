"""Turns annotated code into conventional assembly, as the end of section 4.1 describes."""

from dataclasses import replace

from dsd_calculi.talc.target import syntax as t
from dsd_calculi.trees import map_children


class Eraser:
    """What is left of the types says only how many words the initial state has."""

    def program(self, program: t.Program) -> t.Program:
        data = tuple(
            replace(each, shape=t.TupleType((t.NONSENSE,) * len(each.shape.fields)))
            for each in program.data
        )
        start, *blocks = [self.block(each) for each in (program.start, *program.blocks)]
        return t.Program(program.lattice, data, start, tuple(blocks))

    def state(self, state: t.State) -> t.State:
        return {name: tuple(map(self.value, words)) for name, words in state.items()}

    def block(self, block: t.Block) -> t.Block:
        registers = tuple((name, t.NONSENSE) for name, _ in block.shape.registers)
        body = tuple(plain for each in block.body for plain in self.instruction(each))
        return replace(block, shape=t.CodeType((), None, registers, t.StackType()), body=body)

    def instruction(self, instruction: t.Instruction) -> tuple[t.Instruction, ...]:
        match instruction:
            case t.Raise():
                return ()
            case t.Lower(code):
                return (t.Jump(self.value(code)),)
            case t.Halt():
                return (t.Halt(t.NONSENSE),)
        return (map_children(instruction, self.value),)

    def value(self, value: t.Value) -> t.Value:
        plain = t.unapplied(value)[0]
        return t.Integer(plain.value) if isinstance(plain, t.Integer) else plain

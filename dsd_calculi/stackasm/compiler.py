"""From the while-language to the stack machine (Figure 5)."""

from dsd_calculi.stackasm.source.syntax import (
    Assign,
    Block,
    Conditional,
    Constant,
    Expression,
    Invoke,
    Operation,
    Procedure,
    Program,
    Variable,
    While,
)
from dsd_calculi.stackasm.target.syntax import (
    Call,
    Code,
    Compute,
    Goto,
    If,
    Instruction,
    Load,
    Push,
    Return,
    Routine,
    Store,
)

Fragment = list[Instruction]


class Compiler:
    """`start` is the address that a fragment's first instruction will have."""

    def compile(self, program: Program) -> Code:
        return Code(program.registers, tuple(map(self.procedure, program.procedures)))

    def procedure(self, procedure: Procedure) -> Routine:
        entry, place = self.parameters(procedure), procedure.place
        body = self.sequence(procedure.body, len(entry) + 1)
        return Routine(procedure.name, (*entry, *body, Return(place=place)), place=place)

    def parameters(self, procedure: Procedure) -> Fragment:
        """The last argument is on top."""
        return [Store(name, place=procedure.place) for name in reversed(procedure.parameters)]

    def expression(self, expression: Expression) -> Fragment:
        match expression:
            case Variable(name):
                return [Load(name, place=expression.place)]
            case Constant(value):
                return [Push(value)]
            case Operation():
                return self.operation(expression)

    def operation(self, operation: Operation) -> Fragment:
        left, right = self.expression(operation.left), self.expression(operation.right)
        return [*left, *right, Compute(operation.symbol)]

    def sequence(self, block: Block, start: int) -> Fragment:
        fragment: Fragment = []
        for command in block:
            match command:
                case Assign():
                    fragment += self.assign(command)
                case Invoke():
                    fragment += self.call(command)
                case Conditional():
                    fragment += self.conditional(command, start + len(fragment))
                case While():
                    fragment += self.loop(command, start + len(fragment))
        return fragment

    def assign(self, command: Assign) -> Fragment:
        return [*self.expression(command.value), Store(command.name, place=command.place)]

    def call(self, command: Invoke) -> Fragment:
        arguments = [each for argument in command.arguments for each in self.expression(argument)]
        return [*arguments, Call(command.procedure, place=command.place)]

    def conditional(self, command: Conditional, start: int) -> Fragment:
        test, place = self.expression(command.test), command.place
        otherwise = self.sequence(command.otherwise, start + len(test) + 1)
        then_start = start + len(test) + len(otherwise) + 2
        then = self.sequence(command.then, then_start)
        skip = Goto(then_start + len(then), place=place)
        return [*test, If(then_start, place=place), *otherwise, skip, *then]

    def loop(self, command: While, start: int) -> Fragment:
        body, place = self.sequence(command.body, start + 1), command.place
        enter = Goto(start + len(body) + 1, place=place)
        return [enter, *body, *self.expression(command.test), If(start + 1, place=place)]

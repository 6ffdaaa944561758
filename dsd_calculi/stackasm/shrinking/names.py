"""The names that a case uses, standard ones for it, and the shape that groups findings."""

from collections.abc import Mapping
from dataclasses import replace

from dsd_calculi.stackasm.case import Case
from dsd_calculi.stackasm.declarations import MAIN, Level, policy
from dsd_calculi.stackasm.shrinking.size import parts
from dsd_calculi.stackasm.source.syntax import (
    Assign,
    Block,
    Command,
    Conditional,
    Constant,
    Expression,
    Invoke,
    Operation,
    Procedure,
    Program,
    Variable,
    While,
    nodes,
)
from dsd_calculi.stackasm.target.syntax import (
    Call,
    Code,
    If,
    Instruction,
    Load,
    Push,
    Region,
    Routine,
    Store,
)


def used_registers(program: Program | Code) -> list[str]:
    """In order of first use."""
    names: list[str] = []
    if isinstance(program, Code):
        names += [each.name for _, each in program.instructions() if isinstance(each, Load | Store)]
    else:
        for procedure in program.procedures:
            names += procedure.parameters
            names += [n.name for n in nodes(procedure.body) if isinstance(n, Variable | Assign)]
    return list(dict.fromkeys(names))


def shape(case: Case) -> str:
    """The forms of command or instruction that a case needs. Operands tell little about a bug."""
    operands = Variable | Constant | Load | Push
    forms = {type(each).__name__ for each in parts(case.program) if not isinstance(each, operands)}
    if isinstance(case.program, Code) and case.program.declares_regions:
        forms.add("Region")
    return f"{case.language}: {' '.join(sorted(forms))}"


def canonical(case: Case) -> Case:
    """Low registers are l1, l2, ..., high ones h1, h2, ..., and procedures f1, f2, ..."""
    program, levels = case.program, policy(case.program.registers)
    ordered = dict.fromkeys([*used_registers(program), *levels])
    registers = {
        name: f"{level.name.lower()}{number}"
        for level in Level
        for number, name in enumerate([each for each in ordered if levels[each] == level], 1)
    }
    helpers = [each.name for each in program.procedures if each.name != MAIN]
    procedures = {name: f"f{number}" for number, name in enumerate(helpers, 1)}
    declared = {each.name: each for each in program.registers}
    program = replace(
        Renaming(registers, procedures).uses(program),
        registers=tuple(replace(declared[old], name=new) for old, new in registers.items()),
    )
    left, right = ({new: m[old] for old, new in registers.items()} for m in (case.left, case.right))
    return Case(program, left, right, case.fuel)


class Renaming:
    """A name that is not mapped stays as it is."""

    def __init__(self, registers: Mapping[str, str], procedures: Mapping[str, str]) -> None:
        self._registers = registers
        self._procedures = procedures

    def uses(self, program: Program | Code) -> Program | Code:
        """Renames everything but the declarations of registers."""
        if isinstance(program, Code):
            routines = [
                Routine(self._procedure(each.name), tuple(map(self._instruction, each.body)))
                for each in program.procedures
            ]
            return Code(program.registers, tuple(routines))
        return Program(program.registers, tuple(map(self._definition, program.procedures)))

    def _register(self, name: str) -> str:
        return self._registers.get(name, name)

    def _procedure(self, name: str) -> str:
        return self._procedures.get(name, name)

    def _instruction(self, instruction: Instruction) -> Instruction:
        match instruction:
            case Load(name) | Store(name):
                return replace(instruction, name=self._register(name))
            case Call(name):
                return Call(self._procedure(name))
            case If(target, Region(points, junction)):
                renamed = frozenset((self._procedure(name), address) for name, address in points)
                return If(target, Region(renamed, junction))
        return instruction

    def _definition(self, procedure: Procedure) -> Procedure:
        parameters = tuple(map(self._register, procedure.parameters))
        return Procedure(self._procedure(procedure.name), parameters, self._block(procedure.body))

    def _block(self, block: Block) -> Block:
        return tuple([self._command(each) for each in block])

    def _command(self, command: Command) -> Command:
        match command:
            case Assign(name, value):
                return Assign(self._register(name), self._expression(value))
            case Invoke(name, arguments):
                return Invoke(self._procedure(name), tuple(map(self._expression, arguments)))
            case Conditional(test, then, other):
                return Conditional(self._expression(test), self._block(then), self._block(other))
            case While(test, body):
                return While(self._expression(test), self._block(body))

    def _expression(self, expression: Expression) -> Expression:
        match expression:
            case Variable(name):
                return Variable(self._register(name))
            case Operation(symbol, left, right):
                return Operation(symbol, self._expression(left), self._expression(right))
        return expression

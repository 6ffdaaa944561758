"""BC2IR: rebuilds expressions from stack code (thesis, Table 5.1 and Algorithm 1)."""

from dsd_base.diagnostics import Diagnostic, Place
from dsd_core.ir import instructions as ir
from dsd_core.ir.instructions import IrCode, IrInstruction, IrProgram
from dsd_core.limits import MAX_WAITING_VALUES
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import JUMPS, BytecodeProgram, Code, Instruction
from dsd_core.syntax.program import Method
from dsd_core.syntax.tree import Assign, Assignment, Expression, Variable

_ASSIGNING = frozenset(["store", "putf", "new", "call"])
# A copy of a tall stack at every address would cost with the square of its height.
_TALL = 256


class NoIrError(Exception):
    """Bytecode that underflows, or has values on the stack at a jump."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics


def reachable_jumps(code: Code) -> tuple[set[int], set[int]]:
    """The reachable addresses, and the targets of the jumps among them."""
    reached: set[int] = set()
    targets: set[int] = set()
    pending = [0]
    while pending:
        address = pending.pop()
        while address < len(code) and address not in reached:
            reached.add(address)
            instruction = code[address]
            if instruction.opcode in JUMPS:
                targets.add(instruction.operand)
                pending.append(instruction.operand)
                if instruction.opcode != "bnz":
                    break
            address += 1
    return reached, targets


class Translator:
    """One method an instruction. Each changes the abstract stack and returns the IR."""

    name: str
    address: int
    place: Place
    stack: list[Expression]
    temporaries: list[str]

    def __init__(self, program: BytecodeProgram) -> None:
        self.bytecode = program

    def program(self) -> IrProgram:
        """Raises NoIrError, with a diagnostic for each method that has no IR."""
        problems: list[Diagnostic] = []

        def attempt(method: Method[Code]) -> Method[IrCode]:
            try:
                return self.method(method)
            except NoIrError as error:
                problems.extend(error.diagnostics)
                return method.with_body(None)

        translated = self.bytecode.map_methods(attempt)
        if problems:
            raise NoIrError(*problems)
        return translated

    def method(self, method: Method[Code]) -> Method[IrCode]:
        if method.body is None:
            return method.with_body(None)
        self.name, self.stack, self.temporaries = method.name, [], []
        reached, targets = reachable_jumps(method.body)
        instructions: list[IrInstruction | None] = []
        stacks, waiting = [], 0
        for address, instruction in enumerate(method.body):
            assigns = instruction.opcode in _ASSIGNING
            stacks.append(tuple(self.stack) if assigns or len(self.stack) < _TALL else None)
            if address not in reached:
                instructions.append(None)
                continue
            self.address, self.place = address, instruction.place
            instructions.append(getattr(self, instruction.opcode)(instruction.operand))
            if self.stack:
                self.forbid_carry(instruction, targets)
                waiting += assigns * (len(self.stack) - 1)
                if waiting > MAX_WAITING_VALUES:
                    limit = f"{MAX_WAITING_VALUES:,} values"
                    raise self.refuse(f"its assignments keep over {limit} waiting on the stack")
        return method.with_body(IrCode(tuple(instructions), tuple(stacks), tuple(self.temporaries)))

    def forbid_carry(self, instruction: Instruction, targets: set[int]) -> None:
        """No value stays on the stack into a jump target."""
        if instruction.opcode in JUMPS:
            raise self.refuse("the stack is not empty at this jump")
        if self.address + 1 in targets:
            raise self.refuse(f"the stack is not empty at jump target {self.address + 1}")

    def refuse(self, why: str) -> NoIrError:
        message = f"'{self.name}' has no IR: {why} (address {self.address})"
        return NoIrError(Diagnostic(message, self.place, method=self.name))

    def take(self, count: int) -> list[Expression]:
        if len(self.stack) < count:
            raise self.refuse("the stack underflows")
        operands = self.stack[-count:]
        del self.stack[-count:]
        return operands

    def temporary(self, index: int) -> Variable:
        """t_i^k. The `$` keeps it apart from every name that a program can declare."""
        name = f"$t{self.address}_{index}" if index else f"$t{self.address}"
        self.temporaries.append(name)
        return Variable(name, self.place)

    def save_stack(self) -> list[Assignment]:
        """Evaluate what waits on the stack now, because the heap is about to change."""
        saves: list[Assignment] = []
        for index, expression in enumerate(self.stack):
            saved = self.stack[index] = self.temporary(index + 1)
            saves.append(Assign(saved.name, expression, self.place))
        return saves

    def rename(self, expression: Expression, old: str, new: Variable) -> Expression:
        match expression:
            case tree.Variable(name) if name == old:
                return new
            case tree.Read(owner, name, place):
                return tree.Read(self.rename(owner, old, new), name, place)
            case tree.Binary(operator, left, right, place):
                left, right = self.rename(left, old, new), self.rename(right, old, new)
                return tree.Binary(operator, left, right, place)
        return expression

    def leaves(self, expression: Expression) -> IrInstruction:
        self.stack.append(expression)
        return ir.Block((), self.place)

    def nop(self, _: None) -> IrInstruction:
        return ir.Block((), self.place)

    def push(self, constant: tree.ConstantValue) -> IrInstruction:
        return self.leaves(tree.Constant(constant, self.place))

    def pop(self, _: None) -> IrInstruction:
        self.take(1)
        return ir.Block((), self.place)

    def prim(self, operator: str) -> IrInstruction:
        left, right = self.take(2)
        return self.leaves(tree.Binary(operator, left, right, self.place))

    def load(self, name: str) -> IrInstruction:
        return self.leaves(Variable(name, self.place))

    def getf(self, name: str) -> IrInstruction:
        return self.leaves(tree.Read(self.take(1)[0], name, self.place))

    def store(self, name: str) -> IrInstruction:
        (value,) = self.take(1)
        old, place = self.temporary(0), self.place
        self.stack = [self.rename(waiting, name, old) for waiting in self.stack]
        save = Assign(old.name, Variable(name, place), place)
        return ir.Block((save, Assign(name, value, place)), place)

    def putf(self, name: str) -> IrInstruction:
        owner, value = self.take(2)
        write = tree.Write(owner, name, value, self.place)
        return ir.Block((*self.save_stack(), write), self.place)

    def new(self, class_name: str) -> IrInstruction:
        arguments = self.take(len(self.bytecode.layouts[class_name]))
        result = self.temporary(0)
        self.stack.append(result)
        creation = tree.New(result.name, class_name, tuple(arguments), self.place)
        return ir.Block((creation,), self.place)

    def call(self, name: str) -> IrInstruction:
        receiver, *arguments = self.take(1 + len(self.bytecode.methods[name].signature.parameters))
        saves, result = self.save_stack(), self.temporary(0)
        self.stack.append(result)
        call = tree.Call(result.name, receiver, name, tuple(arguments), self.place)
        return ir.Block((*saves, call), self.place)

    def bnz(self, target: int) -> IrInstruction:
        return ir.Branch(self.take(1)[0], target, self.place)

    def jmp(self, target: int) -> IrInstruction:
        return ir.Jump(target, self.place)

    def cpush(self, target: int) -> IrInstruction:
        return ir.OpenRegion(target, self.place)

    def cjmp(self, target: int) -> IrInstruction:
        return ir.CloseRegion(target, self.place)

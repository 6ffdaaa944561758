"""Compiles source to bytecode (thesis, Figures 4.3 and 4.4)."""

from dsd_base.diagnostics import Place
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import BytecodeProgram, Code, Instruction, Opcode
from dsd_core.syntax.program import Method, SourceProgram


class Compiler:
    """Instructions keep the places of the source that they come from."""

    def __init__(self) -> None:
        self.code: list[Instruction] = []

    def program(self, program: SourceProgram) -> BytecodeProgram:
        return program.map_methods(self.method)

    def method(self, method: Method[tree.Statements]) -> Method[Code]:
        if method.body is None:
            return method.with_body(None)
        self.code = []
        self.block(method.body)
        return method.with_body(Code(self.code))

    def emit(self, opcode: Opcode, operand: object, place: Place) -> int:
        """Append an instruction and return its address."""
        self.code.append(Instruction(opcode, operand, place))
        return len(self.code) - 1

    def aim(self, address: int, target: int) -> None:
        """Fill in an address that was not known when its instruction was emitted."""
        old = self.code[address]
        self.code[address] = Instruction(old.opcode, target, old.place)

    def block(self, statements: tree.Statements) -> None:
        for statement in statements:
            match statement:
                case tree.Assign():
                    self.assign(statement)
                case tree.Write():
                    self.write(statement)
                case tree.If():
                    self.conditional(statement)
                case tree.Call():
                    self.call(statement)
                case tree.New():
                    self.new(statement)
                case tree.While():
                    self.loop(statement)

    def assign(self, statement: tree.Assign) -> None:
        self.expression(statement.value)
        self.emit("store", statement.target, statement.place)

    def write(self, statement: tree.Write) -> None:
        self.expression(statement.owner)
        self.expression(statement.value)
        self.emit("putf", statement.name, statement.place)

    def new(self, statement: tree.New) -> None:
        for argument in statement.arguments:
            self.expression(argument)
        self.emit("new", statement.class_name, statement.place)
        self.emit("store", statement.target, statement.place)

    def call(self, statement: tree.Call) -> None:
        for operand in (statement.receiver, *statement.arguments):
            self.expression(operand)
        self.emit("call", statement.method, statement.place)
        self.emit("store", statement.target, statement.place)

    def conditional(self, statement: tree.If) -> None:
        place = statement.place
        opening = self.emit("cpush", None, place)
        self.expression(statement.condition)
        branch = self.emit("bnz", None, place)
        self.block(statement.otherwise)
        otherwise_end = self.emit("cjmp", None, place)
        self.aim(branch, len(self.code))
        self.block(statement.then)
        self.close_region(opening, otherwise_end, place)

    def loop(self, statement: tree.While) -> None:
        """As `if e then (do S while e)`: a jump back to the first test could not be typed."""
        place = statement.place
        opening = self.emit("cpush", None, place)
        self.expression(statement.condition)
        start = len(self.code) + 2
        self.emit("bnz", start, place)
        never_entered = self.emit("cjmp", None, place)
        self.block(statement.body)
        self.repeat(statement, start)
        self.close_region(opening, never_entered, place)

    def repeat(self, statement: tree.While, start: int) -> None:
        self.expression(statement.condition)
        self.emit("bnz", start, statement.place)

    def close_region(self, opening: int, other_exit: int, place: Place) -> None:
        confluence = len(self.code) + 1
        self.emit("cjmp", confluence, place)
        self.aim(opening, confluence)
        self.aim(other_exit, confluence)

    def expression(self, expression: tree.Expression) -> None:
        if type(expression) is tree.Variable:
            self.emit("load", expression.name, expression.place)
        elif type(expression) is tree.Read:
            self.expression(expression.owner)
            self.emit("getf", expression.name, expression.place)
        elif type(expression) is tree.Binary:
            self.expression(expression.left)
            self.expression(expression.right)
            self.emit("prim", expression.operator, expression.place)
        else:
            self.emit("push", expression.value, expression.place)

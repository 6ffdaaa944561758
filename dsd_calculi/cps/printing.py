"""What the two printers share: declarations, types, common forms and indentation."""

from abc import ABC, abstractmethod

from dsd_calculi.cps import syntax as s
from dsd_engine.plugin import Domain, Lattice

# Indentation stops growing here, or deep code would print in quadratic space.
_DEEPEST_INDENT = 20


# How tightly each form binds, loosest first.
TERM, ASSIGNMENT, COMPARISON, SUM, PRODUCT, UNARY, CALL = range(7)
_LEVELS = {"<": COMPARISON, "==": COMPARISON, "+": SUM, "-": SUM, "*": PRODUCT}


Pieces = str | tuple["Pieces", ...]
"""Text that is joined once, at the end. To join at each level of a deep term is quadratic."""


def _joined(pieces: Pieces) -> str:
    parts, pending = [], [pieces]
    while pending:
        if isinstance(piece := pending.pop(), str):
            parts.append(piece)
        else:
            pending += piece[::-1]
    return "".join(parts)


def initial_text(value: s.Initial) -> str:
    return "()" if value is None else str(value)


class Printer(ABC):
    """Writes a program as text that reads back."""

    def __init__(self, lattice: Lattice) -> None:
        self.lattice = lattice
        # Types share their parts. Each is kept beside its text, so that its id stays its own.
        self._types: dict[int, tuple[s.Type, str]] = {}

    def type_text(self, type_: s.Type) -> str:
        if known := self._types.get(id(type_)):
            return known[1]
        match type_:
            case s.IntType():
                base = "int"
            case s.UnitType():
                base = "unit"
            case s.RefType(content):
                base = f"ref({self.type_text(content)})"
            case s.CodeType(pc, argument, answer):
                base = self.code_type_text(pc, self.type_text(argument), self.type_text(answer))
        text = f"{base}@{type_.label}"
        self._types[id(type_)] = type_, text
        return text

    @staticmethod
    @abstractmethod
    def code_type_text(pc: Domain, takes: str, gives: str) -> str:
        """The one type that the languages write differently."""

    def text(self, program: s.Program) -> str:
        lines = [f"lattice {program.lattice};"]
        for each in program.inputs:
            declared = f"{each.name} : {self.type_text(each.type)} = {initial_text(each.initial)}"
            lines.append(f"{'cell' if each.is_cell else 'input'} {declared};")
        lines += [f"result {self.type_text(program.result)};", ""]
        depth = 0
        for line in _joined(self.show(program.body)).split("\n"):
            depth -= line.startswith("}")
            lines.append("  " * min(depth, _DEEPEST_INDENT) + line)
            depth += line.endswith("{")
        return "\n".join(lines) + "\n"

    def show(self, node: s.Node, at_least: int = TERM) -> Pieces:
        text, level = self.form(node)
        return ("(", text, ")") if level < at_least else text

    def block(self, node: s.Node) -> Pieces:
        return "{\n", self.show(node), "\n}"

    def mark(self, label: Domain) -> str:
        return "" if label is self.lattice.bottom else f"@{label}"

    def form(self, node: s.Node) -> tuple[Pieces, int]:
        """The text, and how tightly it binds."""
        show = self.show
        match node:
            case s.Let(name, bound, body):
                return (f"let {name} = ", show(bound, ASSIGNMENT), " in\n", show(body)), TERM
            case s.Binary(operator, left, right):
                level = _LEVELS[operator]
                first = show(left, level + (level == COMPARISON))
                return (first, f" {operator} ", show(right, level + 1)), level
            case s.Variable(name):
                return name, CALL
            case s.Number(number, label):
                return f"{number}{self.mark(label)}", CALL
            case s.IfZero(condition, then, otherwise):
                tested = show(condition, ASSIGNMENT)
                arms = " then ", self.block(then), " else ", self.block(otherwise)
                return ("if0 ", tested, *arms), CALL
        raise TypeError(f"{type(node).__name__} is no term")

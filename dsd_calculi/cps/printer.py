"""Writes programs as text that reads back."""

from dsd_calculi.cps import syntax as s
from dsd_engine.plugin import Domain

# Indentation stops growing here, or deep code would print in quadratic space.
_DEEPEST_INDENT = 20

_TERM, _ASSIGNMENT, _COMPARISON, _SUM, _PRODUCT, _UNARY, _CALL = range(7)
_LEVELS = {"<": _COMPARISON, "==": _COMPARISON, "+": _SUM, "-": _SUM, "*": _PRODUCT}


def type_text(type_: s.Type, language: s.Language) -> str:
    match type_:
        case s.IntType():
            base = "int"
        case s.UnitType():
            base = "unit"
        case s.RefType(content):
            base = f"ref({type_text(content, language)})"
        case s.CodeType(pc, argument, answer):
            takes, gives = type_text(argument, language), type_text(answer, language)
            if language == "source":
                base = f"fun[{pc}]({takes} -> {gives})"
            else:
                base = f"cont[{pc}]({takes}, lin({gives}))"
    return f"{base}@{type_.label}"


def initial_text(value: s.Initial) -> str:
    return "()" if value is None else str(value)


def program_text(program: s.Program) -> str:
    language = program.language
    lines = [f"lattice {program.lattice};"]
    for each in program.inputs:
        declared = f"{each.name} : {type_text(each.type, language)} = {initial_text(each.initial)}"
        lines.append(f"{'cell' if each.is_cell else 'input'} {declared};")
    lines += [f"result {type_text(program.result, language)};", ""]
    depth = 0
    for line in _Printer(program).show(program.body).split("\n"):
        depth -= line.startswith("}")
        lines.append("  " * min(depth, _DEEPEST_INDENT) + line)
        depth += line.endswith("{")
    return "\n".join(lines) + "\n"


class _Printer:
    def __init__(self, program: s.Program) -> None:
        self.language = program.language
        self.bottom = program.lattice.bottom

    def show(self, node: s.Node, at_least: int = _TERM) -> str:
        text, level = self.form(node)
        return f"({text})" if level < at_least else text

    def block(self, node: s.Node) -> str:
        return f"{{\n{self.show(node)}\n}}"

    def type(self, type_: s.Type) -> str:
        return type_text(type_, self.language)

    def mark(self, label: Domain) -> str:
        return "" if label is self.bottom else f"@{label}"

    def form(self, node: s.Node) -> tuple[str, int]:
        show = self.show
        match node:
            case s.Let(name, bound, body):
                return f"let {name} = {show(bound, _ASSIGNMENT)} in\n{show(body)}", _TERM
            case s.Assign(reference, value):
                return f"{show(reference, _COMPARISON)} := {show(value, _ASSIGNMENT)}", _ASSIGNMENT
            case s.Binary(operator, left, right):
                level = _LEVELS[operator]
                first = show(left, level + (level == _COMPARISON))
                return f"{first} {operator} {show(right, level + 1)}", level
            case s.Deref(reference) if self.language == "source":
                return f"!{show(reference, _UNARY)}", _UNARY
        return self.closed_form(node), _CALL

    def closed_form(self, node: s.Node) -> str:
        """A form that never needs parentheses."""
        show, block, type_, mark = self.show, self.block, self.type, self.mark
        match node:
            case s.Variable(name) | s.LinearVariable(name):
                return name
            case s.Number(number, label):
                return f"{number}{mark(label)}"
            case s.Unit(label):
                return f"(){mark(label)}"
            case s.Deref(reference):
                return f"deref({show(reference)})"
            case s.IfZero(condition, then, otherwise):
                tested = show(condition, _ASSIGNMENT)
                return f"if0 {tested} then {block(then)} else {block(otherwise)}"
            case s.Function(pc, name, parameter, argument, answer, body, label):
                signature = f"({parameter}: {type_(argument)}): {type_(answer)}"
                return f"fun[{pc}] {name}{signature} {block(body)}{mark(label)}"
            case s.Apply(function, operand):
                return f"{show(function, _CALL)}({show(operand)})"
            case s.NewRef(content, value):
                return f"ref[{type_(content)}]({show(value)})"
            case s.Continuation(pc, name, parameter, argument, linear, answer, body, label):
                signature = f"({parameter}: {type_(argument)}, {linear}: lin({type_(answer)}))"
                return f"cont[{pc}] {name}{signature} {block(body)}{mark(label)}"
            case s.Linear(pc, parameter, argument, body):
                return f"lin[{pc}]({parameter}: {type_(argument)}) {block(body)}"
            case s.LetRef(name, content, label, value, body):
                return f"let {name} = ref[{type_(content)}]@{label} {show(value)} in\n{show(body)}"
            case s.Set(reference, value, body):
                return f"set {show(reference)} := {show(value)} in\n{show(body)}"
            case s.LetLinear(linear, bound, body):
                return f"letlin {linear} = {show(bound)} in\n{show(body)}"
            case s.Goto(target, operand, returns_to):
                return f"goto {show(target)} {show(operand)} {show(returns_to)}"
            case s.LinearGoto(target, operand):
                return f"lgoto {show(target)} {show(operand)}"
        raise TypeError(f"{type(node).__name__} is no term")

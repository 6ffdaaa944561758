"""Prints source and bytecode so that they read back as the same tree."""

from collections.abc import Callable, Iterable
from typing import Any

from dsd_core.labels.label import show_label
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code, Instruction
from dsd_core.syntax.program import Constraint, Method, Program

_POSTFIX = 1 + max(tree.PRECEDENCE.values())
# Past this depth, indenting further would make the text grow with the square of the nesting.
_MAX_INDENT = 40


def show_constant(value: tree.ConstantValue) -> str:
    return "null" if value is None else str(value)


def show_expression(expression: tree.Expression, context: int = 0) -> str:
    """`context` is the precedence below which the expression needs brackets."""
    match expression:
        case tree.Variable(name):
            return name
        case tree.Constant(value):
            return show_constant(value)
        case tree.Read(owner, name):
            return f"{show_expression(owner, _POSTFIX)}.{name}"
        case tree.Binary(operator, left, right):
            level = tree.PRECEDENCE[operator]
            text = f"{show_expression(left, level)} {operator} {show_expression(right, level + 1)}"
            return f"({text})" if level < context else text


def show_head(statement: tree.Statement) -> str:
    """A statement without its blocks or its semicolon."""
    match statement:
        case tree.Skip():
            return "skip"
        case tree.Assign(target, value):
            return f"{target} := {show_expression(value)}"
        case tree.Write(owner, name, value):
            return f"{show_expression(owner, _POSTFIX)}.{name} := {show_expression(value)}"
        case tree.New(target, class_name, arguments):
            return f"{target} := new {class_name}({_list(arguments)})"
        case tree.Call(target, receiver, method, arguments):
            return f"{target} := {show_expression(receiver, _POSTFIX)}.{method}({_list(arguments)})"
        case tree.If(condition):
            return f"if ({show_expression(condition)})"
        case tree.While(condition):
            return f"while ({show_expression(condition)})"


def _list(expressions: Iterable[tree.Expression]) -> str:
    return ", ".join([show_expression(expression) for expression in expressions])


def _add_block(lines: list[str], statements: tree.Statements, depth: int) -> None:
    indent = "  " * min(depth, _MAX_INDENT)
    for statement in statements:
        head = indent + show_head(statement)
        if isinstance(statement, tree.If):
            lines.append(f"{head} then {{")
            _add_block(lines, statement.then, depth + 1)
            if statement.otherwise:
                lines.append(f"{indent}}} else {{")
                _add_block(lines, statement.otherwise, depth + 1)
            lines.append(f"{indent}}}")
        elif isinstance(statement, tree.While):
            lines.append(f"{head} do {{")
            _add_block(lines, statement.body, depth + 1)
            lines.append(f"{indent}}}")
        else:
            lines.append(f"{head};")


def show_instruction(instruction: Instruction) -> str:
    if instruction.opcode in ("nop", "pop"):
        return instruction.opcode
    return f"{instruction.opcode} {show_constant(instruction.operand)}"


def show_constraints(constraints: Iterable[Constraint]) -> str:
    flows = [f"{show_label(each.left)} ~> {show_label(each.right)}" for each in constraints]
    return f"[{', '.join(flows)}]"


def show_signature(method: Method[Any]) -> str:
    """A method on one line, as if it were external."""
    return " ".join(_show_method(method.with_body(None), _body_lines).split())


def _body_lines(method: Method[Any]) -> list[str]:
    if isinstance(method.body, Code):
        return [f"{at}: {show_instruction(each)}" for at, each in enumerate(method.body)]
    lines: list[str] = []
    _add_block(lines, method.body or (), 0)
    return lines


def show_program(
    program: Program[Any], body_lines: Callable[[Method[Any]], list[str]] = _body_lines
) -> str:
    """The text of a source or bytecode program; the IR printer brings its own `body_lines`."""
    classes = []
    for each in program.classes:
        parent = f" extends {each.parent}" if each.parent else ""
        fields = "".join(f"  {slot.name} : {slot.type};\n" for slot in each.fields)
        members = [fields] if fields else []
        members += [_show_method(method, body_lines) for method in each.methods]
        classes.append(f"class {each.name}{parent} {{\n" + "\n".join(members) + "}\n")
    return "\n".join(classes)


def _show_method(method: Method[Any], body_lines: Callable[[Method[Any]], list[str]]) -> str:
    signature = method.signature
    parameters = ", ".join(f"{slot.name}: {slot.type}" for slot in signature.parameters)
    head = (
        f"  {show_constraints(signature.precondition)} ({show_label(signature.pc)})\n"
        f"  {signature.this_type} {method.called_as}({parameters}) : {signature.return_type}"
    )
    post = show_constraints(signature.postcondition)
    if method.body is None:
        return f"{head}; {post}\n"
    lines = [f"var {slot.name} : {slot.type};" for slot in method.locals] + body_lines(method)
    return f"{head} {{\n" + "".join(f"    {line}\n" for line in lines) + f"  }} {post}\n"

"""Writes programs by the grammar's definition, with no help from `dsd_core`'s printer."""

from typing import Any

from dsd_core.labels.label import Label
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code
from dsd_core.syntax.program import Constraint, Method, Program
from dsd_engine.choices import SeededChoices

_LOOSEST_FIRST = ("||", "&&", "== != < <= > >= ~>", "+ - \\/", "* / %")
_LEVELS = {name: at for at, names in enumerate(_LOOSEST_FIRST, 1) for name in names.split()}
_UNARY, _POSTFIX = len(_LOOSEST_FIRST) + 1, len(_LOOSEST_FIRST) + 2
_SYMBOLS = {"~>": "⊑", "\\/": "⊔", "TOP": "⊤", "BOT": "⊥"}
_COMMENTS = ("// skip; /*", "/* ret := 1; // */", "/**/", "/* * / **/", "")
_ZERO = tree.Constant(0)
# How often a writer takes each liberty that the grammar gives, and each that only adds noise.
_SUGAR, _NOISE = 0.6, 0.06


def plain_text(program: Program[Any]) -> str:
    """Every operator in brackets, and no sugar: equal texts mean equal trees."""
    return _Writer(None).program(program)


def styled_text(program: Program[Any], style: int) -> str:
    """Few brackets, and at random `-e`, `!e`, `else if`, symbols, comments and so on."""
    return _Writer(SeededChoices(style)).program(program)


class _Writer:
    def __init__(self, choices: SeededChoices | None) -> None:
        self.choices = choices
        self.lines: list[str] = []

    def dares(self, chance: float) -> bool:
        return self.choices is not None and self.choices.chance(chance)

    def word(self, word: Any) -> str:
        if word in _SYMBOLS and self.dares(_NOISE):
            return _SYMBOLS[word]
        if type(word) is int and word >= 0 and self.dares(_NOISE):
            return f"0{word}"
        return "null" if word is None else str(word)

    def add(self, line: str) -> None:
        if self.choices is not None and self.dares(_NOISE):
            line += f" {self.choices.pick(_COMMENTS)}"
        self.lines.append(line)

    def program(self, program: Program[Any]) -> str:
        for each in program.classes:
            self.add(f"class {each.name}{f' extends {each.parent}' if each.parent else ''} {{")
            methods_first = self.dares(_NOISE)
            for method in each.methods if methods_first else ():
                self.method(method)
            for slot in each.fields:
                self.add(f"  {slot.name} : {self.word(slot.type)};")
            for method in () if methods_first else each.methods:
                self.method(method)
            self.add("}")
        return "\n".join(self.lines) + "\n"

    def label(self, label: Label) -> str:
        parts = [self.word(".".join(atom)) for atom in sorted(label)] or [self.word("BOT")]
        if self.dares(_NOISE):
            parts = ["BOT", *reversed(parts)]
        text = parts[0]
        for part in parts[1:]:
            join = self.word("\\/")
            text = f"{part} {join} ({text})" if self.dares(_NOISE) else f"{text} {join} {part}"
        return text

    def flows(self, constraints: tuple[Constraint, ...]) -> str:
        flows = [
            f"{self.label(c.left)} {self.word('~>')} {self.label(c.right)}" for c in constraints
        ]
        return f"[{', '.join(flows)}]"

    def method(self, method: Method[Any]) -> None:
        signature, word = method.signature, self.word
        parameters = ", ".join(f"{slot.name}: {word(slot.type)}" for slot in signature.parameters)
        self.add(f"  {self.flows(signature.precondition)} ({self.label(signature.pc)})")
        head = f"{word(signature.this_type)} {method.called_as}({parameters})"
        self.add(f"  {head} : {word(signature.return_type)} {';' if method.body is None else '{'}")
        if method.body is not None:
            for slot in method.locals:
                self.add(f"    var {slot.name} : {word(slot.type)};")
            if isinstance(method.body, Code):
                self.code(method.body)
            else:
                self.block(method.body)
        self.add(f"  {'' if method.body is None else '} '}{self.flows(signature.postcondition)}")

    def code(self, code: Code) -> None:
        for address, each in enumerate(code):
            operand = "" if each.opcode in ("nop", "pop") else f" {self.word(each.operand)}"
            self.add(f"    {'' if self.dares(_SUGAR) else f'{address}: '}{each.opcode}{operand}")

    def block(self, statements: tree.Statements) -> None:
        for each in statements:
            if isinstance(each, tree.If):
                self.conditional(each, "")
            elif isinstance(each, tree.While):
                do = "" if self.dares(_SUGAR) else " do"
                self.add(f"    while ({self.expression(each.condition)}){do} {{")
                self.block(each.body)
                self.add("    }")
            else:
                self.add(f"    {self.simple(each)};")

    def conditional(self, statement: tree.If, lead: str) -> None:
        then, otherwise = "" if self.dares(_SUGAR) else " then", statement.otherwise
        self.add(f"    {lead}if ({self.expression(statement.condition)}){then} {{")
        self.block(statement.then)
        if len(otherwise) == 1 and isinstance(otherwise[0], tree.If) and self.dares(_SUGAR):
            self.conditional(otherwise[0], "} else ")
            return
        if otherwise or not self.dares(_SUGAR):
            self.add("    } else {")
            self.block(otherwise)
        self.add("    }")

    def simple(self, statement: tree.Skip | tree.Assignment) -> str:
        if isinstance(statement, tree.Skip):
            return "skip"
        if isinstance(statement, tree.Assign):
            return f"{statement.target} := {self.expression(statement.value)}"
        if isinstance(statement, tree.Write):
            owner = self.expression(statement.owner, _POSTFIX)
            return f"{owner}.{statement.name} := {self.expression(statement.value)}"
        arguments = ", ".join([self.expression(each) for each in statement.arguments])
        if isinstance(statement, tree.New):
            return f"{statement.target} := new {statement.class_name}({arguments})"
        receiver = self.expression(statement.receiver, _POSTFIX)
        return f"{statement.target} := {receiver}.{statement.method}({arguments})"

    def expression(self, node: tree.Expression, context: int = 0) -> str:
        """`context` is the level below which it needs brackets."""
        if isinstance(node, tree.Variable):
            text, level = node.name, _POSTFIX
        elif isinstance(node, tree.Constant):
            text, level = self.word(node.value), _POSTFIX
        elif isinstance(node, tree.Read):
            text, level = f"{self.expression(node.owner, _POSTFIX)}.{node.name}", _POSTFIX
        elif node.operator == "-" and node.left == _ZERO and self.negates(node.right):
            text, level = f"-{self.expression(node.right, _UNARY)}", _UNARY
        elif node.operator == "==" and node.right == _ZERO and self.dares(_SUGAR):
            text, level = f"!{self.expression(node.left, _UNARY)}", _UNARY
        else:
            level = _LEVELS[node.operator]
            left, right = self.expression(node.left, level), self.expression(node.right, level + 1)
            text = f"{left} {self.word(node.operator)} {right}"
            level = level if self.choices else -1
        return f"({text})" if level < context or self.dares(_NOISE) else text

    def negates(self, operand: tree.Expression) -> bool:
        """With a sign, 2**63 is no longer too large."""
        return operand != tree.Constant(2**63) and self.dares(_SUGAR)

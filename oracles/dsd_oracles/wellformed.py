"""Well-formedness by its definition, and with no messages: the check on `dsd_core`'s own."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from dsd_core.labels.label import TOP_ATOM, Atom, Label
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import WITH_ADDRESS, Code
from dsd_core.syntax.program import Class, Method, Program, Slot

KEYWORDS = (
    "class", "extends", "var", "skip", "new", "if", "then", "else", "while", "do", "null",
    "BOT", "TOP", "XDELTA", "FDELTA",
)  # fmt: skip


class _IllFormedError(Exception):
    pass


def _require(holds: object, condition: str) -> None:
    if not holds:
        raise _IllFormedError(condition)


def _are_distinct(names: Iterable[str]) -> bool:
    listed = list(names)
    return len(set(listed)) == len(listed)


def broken_condition(program: Program[Any]) -> str | None:
    """The first condition that a program fails. Limits on size are left to the parser."""
    try:
        _Conditions(program).check()
    except _IllFormedError as error:
        return str(error)
    return None


def fields_by_class(classes: Collection[Class[Any]]) -> dict[str, tuple[Slot, ...]]:
    """A subclass has its parent's fields, then its own. Classes under no root are left out."""
    fields = {each.name: each.fields for each in classes if each.parent is None}
    children: dict[str | None, list[Class[Any]]] = {}
    for each in classes:
        children.setdefault(each.parent, []).append(each)
    for parent in (pending := list(fields)):
        for child in children.pop(parent, ()):
            fields[child.name] = fields[parent] + child.fields
            pending.append(child.name)
    return fields


class _Conditions:
    def __init__(self, program: Program[Any]) -> None:
        self.classes = program.classes
        self.fields = fields_by_class(self.classes)
        self.declared = [slot for each in self.classes for slot in each.fields]
        self.field_types = {slot.name: slot.type for slot in self.declared}
        self.listed = [method for each in self.classes for method in each.methods]
        self.methods = {method.called_as: method for method in self.listed}

    def check(self) -> None:
        _require(_are_distinct(c.name for c in self.classes), "a class name has one declaration")
        _require(len(self.fields) == len(self.classes), "inheritance is a tree")
        for slots in self.fields.values():
            _require(slots[:1] == (Slot("fdelta", "BOT"),), "a class starts with fdelta : BOT")
            _require(_are_distinct(slot.name for slot in slots), "a class has each field once")
        has_one_type = all(self.field_types[slot.name] == slot.type for slot in self.declared)
        _require(has_one_type, "a field name has one type")
        self.overriding()
        variables = [s.name for m in self.listed for s in m.signature.parameters + m.locals]
        names = {*self.fields, *self.field_types, *self.methods, *variables}
        _require(names.isdisjoint(KEYWORDS), "no name is a keyword")
        for method in self.listed:
            variables = self.signature(method)
            if isinstance(method.body, Code):
                self.code(method.body, variables)
            else:
                for statement in tree.walk_statements(method.body or ()):
                    self.statement(statement, variables)

    def overriding(self) -> None:
        classes = {each.name: each for each in self.classes}
        own = {each.name: [method.called_as for method in each.methods] for each in self.classes}
        first: list[str] = []
        for each in self.classes:
            _require(_are_distinct(own[each.name]), "a class has each method once")
            new, above = set(own[each.name]), each.parent
            while above is not None and new:
                new, above = new.difference(own[above]), classes[above].parent
            first += new
        _require(_are_distinct(first), "a method name has one declaration, and its overrides")
        for method in self.listed:
            count = len(self.methods[method.called_as].signature.parameters)
            _require(len(method.signature.parameters) == count, "argument counts match")

    def signature(self, method: Method[Any]) -> list[str]:
        signature = method.signature
        inputs = {"this": signature.this_type} | {s.name: s.type for s in signature.parameters}
        variables = ["this", "ret", *[slot.name for slot in signature.parameters + method.locals]]
        _require(_are_distinct(variables), "a method has each variable once")
        is_first = signature.parameters[:1] == (Slot("xdelta", "BOT"),)
        _require(is_first, "the first parameter is xdelta : BOT")
        for each in signature.precondition:
            self.label(each.left | each.right, inputs, "a precondition mentions only inputs")
        for each in signature.postcondition:
            self.label(each.left | each.right, ["ret"], "a postcondition mentions only ret")
        self.label(signature.pc, inputs, "a pc mentions only inputs")
        for atom in () if TOP_ATOM in signature.pc else signature.pc:
            is_covered = set(self.secrecy(atom, inputs)) <= signature.pc
            _require(is_covered, "the label of each path in a pc is below that pc")
        return variables

    def label(self, label: Label, roots: Collection[str], condition: str) -> None:
        for atom in label - {TOP_ATOM}:
            _require(atom[0] in roots, condition)
            _require(set(atom[1:]) <= self.field_types.keys(), "field names resolve")

    def secrecy(self, atom: Atom, inputs: Mapping[str, str]) -> Iterable[Atom]:
        for length, name in enumerate(atom[:-1]):
            security_type = self.field_types[name] if length else inputs[name]
            if security_type == "TOP":
                yield TOP_ATOM
            elif security_type != "BOT":
                yield (*atom[:length], "fdelta") if length else ("xdelta",)

    def statement(self, statement: tree.Statement, variables: Collection[str]) -> None:
        if isinstance(statement, tree.Write):
            _require(statement.name in self.field_types, "field names resolve")
        elif isinstance(statement, tree.Assignment):
            _require(statement.target in variables, "variable names resolve")
        if isinstance(statement, tree.New):
            _require(statement.class_name in self.fields, "class names resolve")
            count = len(self.fields[statement.class_name])
            _require(len(statement.arguments) == count, "argument counts match")
        elif isinstance(statement, tree.Call):
            _require(statement.method in self.methods, "method names resolve")
            count = len(self.methods[statement.method].signature.parameters)
            _require(len(statement.arguments) == count, "argument counts match")
        for node in tree.walk_expressions(tree.operands_of(statement)):
            if isinstance(node, tree.Variable):
                _require(node.name in variables, "variable names resolve")
            elif isinstance(node, tree.Read):
                _require(node.name in self.field_types, "field names resolve")
            elif isinstance(node, tree.Constant):
                _require(_fits(node.value), "numbers have 64 bits")

    def code(self, code: Code, variables: Collection[str]) -> None:
        scopes: dict[str, Collection[str]] = {
            "load": variables, "store": variables, "getf": self.field_types,
            "putf": self.field_types, "new": self.fields, "call": self.methods,
        }  # fmt: skip
        for each in code:
            if each.opcode in scopes:
                _require(each.operand in scopes[each.opcode], "names resolve")
            elif each.opcode in WITH_ADDRESS:
                _require(0 <= each.operand <= len(code), "an address is within its method")
            elif each.opcode == "push":
                _require(_fits(each.operand), "numbers have 64 bits")


def _fits(constant: object) -> bool:
    return not isinstance(constant, int) or -(2**63) <= constant < 2**63

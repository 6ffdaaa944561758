"""The conditions that make a tree a program. All problems are collected."""

from collections.abc import Collection, Iterable
from typing import Any

from dsd_base.diagnostics import Diagnostic, Place, shorten
from dsd_base.limits import reserve_stack
from dsd_core.labels.label import BOT, TOP_ATOM, VARIABLE_TYPES, Label, domain_of, show_label
from dsd_core.limits import MAX_NESTING
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import WITH_ADDRESS, Code, stack_effect
from dsd_core.syntax.program import Class, Method, Program, Slot
from dsd_core.syntax.scanner import too_deep
from dsd_core.syntax.spelling import NO_DOMAINS, NO_SUPER, closest, is_usual_domain

RESERVED = frozenset([
    "class", "extends", "var", "skip", "new", "if", "then", "else", "while", "do",
    "null", "TOP", "BOT", "XDELTA", "FDELTA",
])  # fmt: skip

_FOREIGN_WORDS = {
    "variable": {
        **dict.fromkeys(("true", "false"), "write 1 for true and 0 for false"),
        **dict.fromkeys(("none", "nil"), "did you mean 'null'?"),
        "self": "did you mean 'this'?",
        "return": "did you mean 'ret'?",
        "super": f"DSD has no 'super': {NO_SUPER}",
        **dict.fromkeys(("math", "system", "integer"), "DSD has no library: declare the method"),
    },
    "class": {"object": "DSD has no built-in classes: a root class has no 'extends'"},
    "field": {"length": "DSD has no arrays or strings: keep a count in a field"},
    "method": {"equals": "compare with '=='"},
}

# Looking for a misspelling compares a name with every other.
_MAX_PROBLEMS = 50


class _EnoughError(Exception):
    pass


def problems_of(program: Program[Any], kind: "type[Review] | None" = None) -> list[Diagnostic]:
    """What keeps a source or bytecode program from being well formed."""
    review = (kind or Review)(program)
    try:
        review.hierarchy()
        if not review.problems:
            review.members()
    except _EnoughError:
        pass
    return sorted(review.problems, key=lambda problem: problem.place)


class Review:
    def __init__(self, program: Program[Any]) -> None:
        self.program = program
        self.classes: dict[str, Class[Any]] = {}
        self.problems: list[Diagnostic] = []

    def report(self, message: str, place: Place, *hints: str) -> None:
        self.problems.append(Diagnostic(message, place, hints=hints))
        if len(self.problems) >= _MAX_PROBLEMS:
            raise _EnoughError

    def resolve(self, kind: str, name: str, names: Collection[str], place: Place) -> bool:
        if name in names:
            return True
        spellings = [*names, "TOP", "BOT", "null"] if kind == "variable" else names
        meant = closest(name, spellings)
        hints = [f"did you mean '{shorten(meant)}'?"] if meant else []
        message = f"unknown {kind} '{shorten(name)}'"
        if foreign := _FOREIGN_WORDS.get(kind, {}).get(name.lower()):
            hints = [foreign]
        elif kind == "field" and name in self.program.methods:
            hints = [f"a call has brackets: x := receiver.{shorten(name)}(...);"]
        elif kind == "variable" and name in self.program.field_types:
            hints.append(f"a field needs its object: this.{shorten(name)}")
        elif kind == "variable" and name in self.classes:
            hints.append(f"a class has no static members: make an object, new {shorten(name)}(...)")
        elif kind == "variable" and name[0].isupper() and is_usual_domain(name):
            message += f": {NO_DOMAINS}"
            hints = hints if meant and meant.lower() == name.lower() else []
            hints.append("write TOP, BOT, xdelta or p.fdelta: one program runs under any policy")
        elif kind == "variable" and not hints:
            hints = [f"declare it at the top of the body: var {shorten(name)} : BOT;"]
            if name.isupper():
                hints.append(f"{NO_DOMAINS}; it has TOP, BOT, xdelta and p.fdelta")
        self.report(message, place, *hints)
        return False

    def declare(self, kind: str, items: Iterable[Slot | Method[Any] | Class[Any]]) -> None:
        seen: dict[str, Place] = {}
        for item in items:
            if item.name in RESERVED or (kind == "variable" and item.name in ("this", "ret")):
                self.report(f"'{item.name}' is reserved, and cannot name a {kind}", item.place)
            elif item.name in seen:
                first = seen[item.name].line
                message = f"{kind} '{item.name}' is already declared on line {first}"
                hints = ["only a subclass may declare it again, to override it"]
                self.report(message, item.place, *hints * (kind == "method"))
            seen.setdefault(item.name, item.place)

    def hierarchy(self) -> None:
        self.declare("class", self.program.classes)
        self.classes = {each.name: each for each in self.program.classes}
        settled: set[str] = set()
        for each in self.program.classes:
            if each.parent is not None:
                self.resolve("class", each.parent, self.classes, each.place)
            elif each.fields[:1] != (Slot("fdelta", "BOT"),):
                self.report(f"class '{each.name}' must start with 'fdelta : BOT;'", each.place)
            trail: dict[str, None] = {}
            name: str | None = each.name
            while name is not None and name in self.classes and name not in settled:
                if name in trail:
                    cycle = " extends ".join([*trail, name])
                    self.report(f"inheritance has a cycle: {cycle}", each.place)
                    break
                trail[name] = None
                name = self.classes[name].parent
            settled.update(trail)

    def members(self) -> None:
        first_fields: dict[str, Slot] = {}
        for each in self.program.classes:
            self.declare("field", each.fields)
            for slot in each.fields:
                first = first_fields.setdefault(slot.name, slot)
                if each.parent is not None and slot.name in self.program.layouts[each.parent]:
                    self.report(f"field '{slot.name}' is already inherited", slot.place)
                elif first.type != slot.type:
                    self.report(
                        f"field '{slot.name}' is {slot.type} here"
                        f" and {first.type} on line {first.place.line}",
                        slot.place,
                        "a field name has one type in the whole program",
                    )
        methods = [method for each in self.program.classes for method in each.methods]
        self.declare("method", methods)
        self.overrides()
        for method in methods:
            self.signature(method)
            variables = method.variable_types()
            if isinstance(method.body, Code):
                self.code(method.body, variables)
            elif method.body is not None:
                self.statements(method.body, variables)

    def overrides(self) -> None:
        """A call must fit whichever method it runs. The rest of the signature is for the types."""
        for called, overrides in self.program.overrides.items():
            first = self.program.methods[called]
            names = [slot.name for slot in first.signature.parameters]
            for each in overrides:
                what = f"'{called}' on line {first.place.line}, which this overrides,"
                self.arity(what, names, len(each.signature.parameters), each.place)

    def signature(self, method: Method[Any]) -> None:
        signature = method.signature
        self.declare("variable", signature.parameters + method.locals)
        if signature.parameters[:1] != (Slot("xdelta", "BOT"),):
            self.report(
                f"the first parameter of '{method.name}' must be 'xdelta: BOT'", method.place
            )
        inputs = {"this", *[slot.name for slot in signature.parameters]}
        for each in signature.precondition:
            self.label(each.left | each.right, inputs, "a precondition", each.place)
        for each in signature.postcondition:
            self.label(each.left | each.right, {"ret"}, "a postcondition", each.place)
        if self.label(signature.pc, inputs, "a pc label", signature.place):
            self.monotone_pc(method)

    def label(self, label: Label, roots: set[str], role: str, place: Place) -> bool:
        before = len(self.problems)
        for atom in sorted(label - {TOP_ATOM}):
            if atom[0] not in roots:
                allowed = ", ".join(sorted(roots))
                self.report(f"{role} cannot mention '{atom[0]}', only {allowed}", place)
            for name in atom[1:]:
                self.resolve("field", name, self.program.field_types, place)
        return len(self.problems) == before

    def monotone_pc(self, method: Method[Any]) -> None:
        """Whether the pc is visible must not itself be a secret."""
        pc, types = method.signature.pc, method.variable_types()
        if TOP_ATOM in pc:
            return
        for atom in sorted(pc):
            label = VARIABLE_TYPES[types[atom[0]]]
            for length, name in enumerate(atom[1:-1], 1):
                field_type = self.program.field_types[name]
                label |= VARIABLE_TYPES.get(field_type, BOT)
                label |= domain_of(atom[:length]) if field_type == "FDELTA" else BOT
            if not label <= pc:
                self.report(
                    f"the pc label mentions {'.'.join(atom)}, but the label of that path"
                    f" ({show_label(label)}) is not below the pc",
                    method.signature.place,
                    f"write the pc as ({show_label(pc | label)})",
                )

    def number(self, value: tree.ConstantValue, place: Place) -> None:
        if isinstance(value, int) and not -(2**63) <= value < 2**63:
            self.report("this number does not fit in 64 bits", place)

    def arity(self, what: str, names: Collection[str], given: int, place: Place) -> None:
        if len(names) != given:
            plural = "s" if len(names) != 1 else ""
            self.report(
                f"{what} takes {len(names)} argument{plural} ({', '.join(names)}), not {given}",
                place,
            )

    def nest(self, depth: int, place: Place) -> None:
        if depth > MAX_NESTING:
            self.problems.append(too_deep(place).diagnostic)
            raise _EnoughError
        if depth % 50 == 0:
            reserve_stack(depth + 50)

    def statements(self, body: tree.Statements, variables: Collection[str]) -> None:
        pending = [(statement, 1) for statement in reversed(body)]
        while pending:
            statement, depth = pending.pop()
            place = statement.place
            self.nest(depth, place)
            if isinstance(statement, tree.Write):
                self.resolve("field", statement.name, self.program.field_types, place)
            elif isinstance(statement, tree.Assign | tree.New | tree.Call):
                self.resolve("variable", statement.target, variables, place)
            if isinstance(statement, tree.New | tree.Call):
                self.arguments(statement)
            for operand in tree.operands_of(statement):
                self.expression(operand, variables, depth + 1)
            for block in tree.blocks_of(statement):
                pending += [(inner, depth + 1) for inner in reversed(block)]

    def arguments(self, statement: tree.New | tree.Call) -> None:
        given, place = len(statement.arguments), statement.place
        if isinstance(statement, tree.New):
            name = statement.class_name
            if self.resolve("class", name, self.classes, place):
                self.arity(f"'new {name}'", self.program.layouts[name], given, place)
        elif self.resolve("method", statement.method, self.program.methods, place):
            parameters = self.program.methods[statement.method].signature.parameters
            self.arity(f"'{statement.method}'", [slot.name for slot in parameters], given, place)

    def expression(self, root: tree.Expression, variables: Collection[str], depth: int) -> None:
        pending = [(root, depth)]
        while pending:
            node, depth = pending.pop()
            self.nest(depth, node.place)
            if isinstance(node, tree.Variable):
                self.resolve("variable", node.name, variables, node.place)
            elif isinstance(node, tree.Read):
                self.resolve("field", node.name, self.program.field_types, node.place)
                pending.append((node.owner, depth + 1))
            elif isinstance(node, tree.Binary):
                pending += ((node.right, depth + 1), (node.left, depth + 1))
            else:
                self.number(node.value, node.place)

    def code(self, code: Code, variables: Collection[str]) -> None:
        scopes: dict[str, tuple[str, Collection[str]]] = {
            "load": ("variable", variables),
            "store": ("variable", variables),
            "getf": ("field", self.program.field_types),
            "putf": ("field", self.program.field_types),
            "new": ("class", self.classes),
            "call": ("method", self.program.methods),
        }
        # How deep the expression is that BC2IR will rebuild for each value on the stack.
        depths: list[int] = []
        for instruction in code:
            opcode, operand, place = instruction.opcode, instruction.operand, instruction.place
            if opcode in scopes:
                if not self.resolve(scopes[opcode][0], operand, scopes[opcode][1], place):
                    continue
            elif opcode in WITH_ADDRESS and not 0 <= operand <= len(code):
                self.report(f"address {operand} is past the method's exit, {len(code)}", place)
            elif opcode == "push":
                self.number(operand, place)
            popped, pushed = stack_effect(instruction, self.program)
            operands = [depths.pop() for _ in range(min(popped, len(depths)))]
            if pushed:
                depths.append(1 + max(operands, default=0) if opcode in ("prim", "getf") else 1)
                self.nest(max(depths[-1], len(depths)), place)

"""Says where a failed premise comes from: the secret, the branch, and the place too public."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from dsd_base.diagnostics import Place, Related
from dsd_core.labels.label import (
    TOP_ATOM,
    VARIABLE_TYPES,
    Atom,
    Label,
    Path,
    show_label,
)
from dsd_core.rules.assignments import Step
from dsd_core.rules.branches import Branch, BytecodeBranches, source_branches
from dsd_core.rules.graph import Failure, Graph
from dsd_core.rules.premises import RefusalError
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code
from dsd_core.syntax.printer import show_expression
from dsd_core.syntax.program import Method, Slot
from dsd_core.syntax.tree import Expression

_MAX_NAMED = 3
_MAX_TEMPORARIES = 4
_MAX_QUOTED = 60
_ABOUT_THE_PC = (".not-in-pc", ".stable-pc", "summary.pc")
_OPERANDS = ("owner", "value", "domain", "argument", "receiver")


class Origins:
    """For the failures of one method. Tables are built only when a failure needs them."""

    def __init__(self, method: Method[Any], graph: Graph) -> None:
        self.method = method
        self.graph = graph
        self.types = graph.rules.types
        self.program = graph.rules.program
        self._variables: dict[str, Place] = {}
        self._fields: dict[str, Slot] = {}
        self._steps: dict[Place, list[Step]] = {}
        self._definitions: dict[str, Step] = {}
        self._raised: dict[tuple[Place, Atom, int], list[Related]] = {}
        self._targets: dict[tuple[Path, Label], Related] = {}
        self._bytecode: BytecodeBranches | None = None

    def of(self, failure: Failure) -> tuple[Related, ...]:
        """In the order that the secret travels. A generated tree has no places to point at."""
        if not failure.place.line:
            return ()
        found: list[Related] = []
        try:
            if failure.flow is not None and failure.step is not None:
                found = self._of_flow(failure.premise, failure.step, *failure.flow)
            elif failure.premise.endswith(_ABOUT_THE_PC):
                found = self._of_side_condition(failure)
        except (RefusalError, LookupError, RecursionError):
            # A faulty toolchain's typing need not fit the method. The error stands without these.
            return ()
        return tuple(dict.fromkeys(found))

    def _of_flow(self, premise: str, step: Step, atom: Atom, right: Label) -> list[Related]:
        statement = step.assignment
        part = premise.partition(".")[2]
        if type(statement) is tree.Call:
            callee = self.program.methods[statement.method]
            if premise.startswith("dispatch."):
                message = f"the class of the receiver picks which `{callee.name}` runs"
                picks = Related("branch", statement.place, message)
                return [*self._secrets(statement.receiver, atom), picks]
            if part == "precondition":
                return self._precondition(statement, callee, atom, right)
            if part == "callee-pc":
                pc, place = show_label(callee.signature.pc), callee.signature.place
                message = (
                    f"`{callee.name}` may be called only where the pc flows to"
                    f" {show_label(right)}: its pc label is ({pc}) on line {place.line}"
                )
                return [*self._pc(statement.place, atom), Related("target", place, message)]
            if part == "result":
                return [_result(callee, atom), self._target(statement, right)]
        if part == "pc":
            return [*self._pc(statement.place, atom), self._target(statement, right)]
        if part not in _OPERANDS:
            return []
        if type(statement) is tree.Assign or type(statement) is tree.Write:
            operand = tree.operands_of(statement)[0 if part == "owner" else -1]
            return [*self._secrets(operand, atom), self._target(statement, right)]
        assert isinstance(statement, tree.New | tree.Call)
        return self._arguments(statement, part, atom, right)

    def _of_side_condition(self, failure: Failure) -> list[Related]:
        if not self._steps:
            for edge in self.graph.edges:
                if edge.step is not None:
                    self._steps.setdefault(edge.step.assignment.place, []).append(edge.step)
        for step in self._steps[failure.place]:
            statement = step.assignment
            for atom in sorted(step.pc):
                if type(statement) is tree.Call and not failure.premise.endswith(".not-in-pc"):
                    is_mentioned = self._ends_at(statement, atom)
                elif isinstance(statement, tree.Write):
                    is_mentioned = statement.name in atom[1:]
                else:
                    is_mentioned = statement.target == atom[0]
                if is_mentioned:
                    return self._pc(failure.place, atom)
        return []

    def _ends_at(self, call: tree.Call, atom: Atom) -> bool:
        try:
            self.graph.rules.keep_pc(call, frozenset([atom]))
        except RefusalError:
            return True
        return False

    # The pc

    def _pc(self, place: Place, atom: Atom, depth: int = 0) -> list[Related]:
        """The first to put `atom` into the pc, since those within it change nothing."""
        signature = self.method.signature
        if atom in signature.pc:
            message = (
                f"the pc includes {_dotted(atom)} from the start: the pc label of"
                f" `{self.method.name}` is ({show_label(signature.pc)})"
                f" on line {signature.place.line}"
            )
            return [Related("branch", signature.place, message)]
        for branch in self._branches(place):
            if (key := (branch.place, atom, depth)) not in self._raised:
                self._raised[key] = self._raised_by(branch, atom, depth)
            if found := self._raised[key]:
                return found
        return []

    def _raised_by(self, branch: Branch, atom: Atom, depth: int) -> list[Related]:
        word, condition, at = branch
        if not (secrets := self._secrets(condition, atom, depth)):
            return []
        if word.startswith("bnz"):
            who = f"`{word}` on line {at.line}, which tests `{_quoted(condition)}`,"
        else:
            who = f"`{word} ({_quoted(condition)})` on line {at.line}"
        return [*secrets, Related("branch", at, f"{who} raises the pc by {_dotted(atom)}")]

    def _branches(self, place: Place) -> Iterator[Branch]:
        body = self.method.body
        if isinstance(body, Code):
            self._bytecode = self._bytecode or BytecodeBranches(self.program, body)
            return self._bytecode.around(place)
        return source_branches(body if isinstance(body, tuple) else (), place)

    # Secrets

    def _secrets(self, expression: Expression, atom: Atom, depth: int = 0) -> list[Related]:
        """The variables and field reads that put `atom` into an expression's label."""
        paths: list[Path] = []
        pending = [expression]
        while pending and len(paths) < _MAX_NAMED:
            each = pending.pop()
            if type(each) is tree.Binary:
                pending += (each.right, each.left)
            elif (path := tree.path_of(each)) and (path := self._prefix_with(path, atom)):
                paths += [path] * (path not in paths)
        found: list[Related] = []
        for path in paths:
            if path[0][0] == "$":
                found += self._temporary(path[0], atom if len(path) == 1 else None, depth)
            if path[0][0] != "$" or len(path) > 1:
                place, why = self._declaration(path)
                found.append(Related("secret", place, f"`{_dotted(path)}` {_has(atom)}: {why}"))
        return found

    def _prefix_with(self, path: Path, atom: Atom) -> Path:
        """The shortest part of a path whose label has the atom, or an empty one."""
        if atom in VARIABLE_TYPES[self.types[path[0]]]:
            return path[:1]
        types = self.program.field_types
        if atom == TOP_ATOM:
            ends = (at + 1 for at in range(1, len(path)) if types[path[at]] == "TOP")
            return path[: next(ends, 0)]
        at = len(atom) - 1
        is_read = 0 < at < len(path) and path[:at] == atom[:-1] and types[path[at]] == "FDELTA"
        return path[: at + 1] if is_read else ()

    def _declaration(self, path: Path) -> tuple[Place, str]:
        if len(path) > 1:
            slot = self._field(path[-1])
            return slot.place, f"the field `{slot.name}` is {_declared(slot)}"
        if not self._variables:
            method = self.method
            self._variables = {s.name: s.place for s in method.signature.parameters + method.locals}
            self._variables["this"] = self._variables["ret"] = method.place
        place = self._variables[path[0]]
        return place, f"it is declared {self.types[path[0]]} on line {place.line}"

    def _field(self, name: str) -> Slot:
        """Fields of one name have one type, so the first declaration speaks for all."""
        if not self._fields:
            self._fields = {s.name: s for c in reversed(self.program.classes) for s in c.fields}
        return self._fields[name]

    # Temporaries

    def _definition(self, name: str) -> Step:
        if not self._definitions:
            for edge in self.graph.edges:
                if (step := edge.step) and not isinstance(step.assignment, tree.Write):
                    self._definitions[step.assignment.target] = step
        return self._definitions[name]

    def _temporary(self, name: str, atom: Atom | None, depth: int) -> list[Related]:
        """What it stands for, after what gave it a type with `atom`."""
        step = self._definition(name)
        statement, causes = step.assignment, []
        if atom is not None and depth < _MAX_TEMPORARIES:
            causes = self._causes(step, atom, depth + 1)
        message = f"`{name}` stands for {_meaning(statement)}"
        if atom is not None:
            message += f", and is inferred to be {self.types[name]}"
        return [*causes, Related("temporary", statement.place, message)]

    def _causes(self, step: Step, atom: Atom, depth: int) -> list[Related]:
        """A temporary's type is rounded up, so another atom than its own may have raised it."""
        statement = step.assignment
        demands = [
            (each != atom, premise, each)
            for premise, left, _ in step.demands
            if premise.endswith((".value", ".result", ".pc"))
            for each in left
        ]
        if not demands:
            return []
        _, premise, cause = min(demands, key=lambda d: (d[0], d[1].endswith(".pc"), d[2]))
        if premise.endswith(".pc"):
            return self._pc(statement.place, cause, depth)
        if isinstance(statement, tree.Call):
            return [_result(self.program.methods[statement.method], cause)]
        return self._secrets(tree.operands_of(statement)[0], cause, depth)

    def _stored_in(self, name: str) -> str:
        """The variable that lends its type to a result stored straight into it, or else `name`."""
        body, address = self.method.body, name[2:]
        if isinstance(body, Code) and address.isdigit() and int(address) + 1 < len(body):
            following = body[int(address) + 1]
            if following.opcode == "store" and self.types[following.operand] == self.types[name]:
                return str(following.operand)
        return name

    # Places that are too public

    def _target(self, statement: tree.Assignment, right: Label) -> Related:
        if isinstance(statement, tree.Write):
            path = (*self.graph.rules.path(statement.owner), statement.name)
        else:
            name = statement.target
            path = (self._stored_in(name) if name[0] == "$" else name,)
        if known := self._targets.get((path, right)):
            return known
        if path[0][0] == "$" and len(path) == 1:
            place, why = statement.place, f"it stands for {_meaning(statement)}"
        else:
            place, why = self._declaration(path)
            if path[0][0] == "$":
                why += f", and `{path[0]}` is {_meaning(self._definition(path[0]).assignment)}"
        target = Related("target", place, f"`{_dotted(path)}` {_admits(right)}: {why}")
        return self._targets.setdefault((path, right), target)

    def _arguments(
        self, statement: tree.New | tree.Call, part: str, atom: Atom, right: Label
    ) -> list[Related]:
        """Arguments that fail alike make one error, so it names each."""
        operands = statement.arguments
        if isinstance(statement, tree.New):
            kind, owner = "the field", statement.class_name
            slots = [self._field(name) for name in self.program.layouts[owner]]
        else:
            callee = self.program.methods[statement.method]
            kind, owner, slots = "the parameter", callee.name, list(callee.signature.parameters)
            if part == "receiver":
                kind, operands = "the receiver", (statement.receiver,)
                slots = [Slot("this", callee.signature.this_type, callee.place)]
        pairs = list(zip(operands, slots, strict=False))
        secrets: list[Related] = []
        targets: list[Related] = []
        for operand, slot in pairs[1:] if part == "argument" else pairs[:1]:
            label = self.graph.rules.outside_label(slot.type, statement.arguments[0])
            if label == right and (found := self._secrets(operand, atom)):
                secrets += found
                message = f"{kind} `{slot.name}` of `{owner}` {_admits(right)}: {_why(slot)}"
                targets.append(Related("target", slot.place, message))
                if len(targets) == _MAX_NAMED:
                    break
        return secrets + targets

    def _precondition(
        self, call: tree.Call, callee: Method[Any], atom: Atom, right: Label
    ) -> list[Related]:
        at_call, candidates = self.graph.rules.at_call, callee.signature.precondition
        for each in candidates:
            if len(candidates) == 1 or (
                atom in at_call(each.left, call) and at_call(each.right, call) == right
            ):
                flow = f"{show_label(each.left)} ~> {show_label(each.right)}"
                message = f"`{callee.name}` requires {flow} on line {each.place.line}"
                return [Related("target", each.place, message)]
        return []


def _result(callee: Method[Any], atom: Atom) -> Related:
    slot = Slot("ret", callee.signature.return_type, callee.place)
    message = f"the result of `{callee.name}` {_has(atom)}: {_why(slot)}"
    return Related("secret", callee.place, message)


def _meaning(statement: tree.Assignment) -> str:
    line = statement.place.line
    if isinstance(statement, tree.Call):
        return f"the result of `call {statement.method}` on line {line}"
    if isinstance(statement, tree.New):
        return f"the object from `new {statement.class_name}` on line {line}"
    return f"the value of `{_quoted(statement.value)}` before line {line}"


def _declared(slot: Slot) -> str:
    return f"declared {slot.type} on line {slot.place.line}"


def _why(slot: Slot) -> str:
    """For a slot as a call or a `new` sees it."""
    is_dependent = slot.type in ("XDELTA", "FDELTA")
    return f"it is {_declared(slot)}" + ", which here means the first argument" * is_dependent


def _has(atom: Atom) -> str:
    return "is secret" if atom == TOP_ATOM else f"belongs to the domain {_dotted(atom)}"


def _admits(right: Label) -> str:
    return f"takes only what flows to {_cut(show_label(right))}" if right else "is public"


def _dotted(path: Path) -> str:
    return _cut(".".join(path))


def _quoted(expression: Expression) -> str:
    """Printing recurses, so an expression of many parts is left out."""
    if type(expression) is tree.Variable:
        return _cut(expression.name)
    if next(islice(tree.walk_expressions([expression]), _MAX_QUOTED, None), None):
        return "..."
    return _cut(show_expression(expression))


def _cut(text: str) -> str:
    return text if len(text) <= _MAX_QUOTED else f"{text[:_MAX_QUOTED]}..."

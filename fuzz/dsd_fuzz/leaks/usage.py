"""Collects how a program uses each variable and field, and which of them share values.

It reads bytecode, so source and hand-written code are one case.
"""

from collections import defaultdict
from collections.abc import Iterable

from dsd_core.labels.label import Atom
from dsd_core.syntax.instructions import JUMPS, BytecodeProgram, Code, Instruction, stack_effect
from dsd_core.syntax.program import Method
from dsd_fuzz.generators.names import Kind

Name = tuple[str, str]
"""A method and one of its variables, or FIELD and a field."""
FIELD = ""

Source = Name | Kind | None
"""Where a value on the stack came from: a name, a computation of that kind, or `null`."""

_EQUALITIES = ("==", "!=")
_ON_DOMAINS = ("~>", "\\/")
_DOMAIN_WRITES = (("store", "xdelta"), ("putf", "fdelta"))


class Usage:
    def __init__(self, program: BytecodeProgram) -> None:
        self.program = program
        self.demanded: dict[Kind, set[Name]] = defaultdict(set)
        """Names that get a run stuck unless they hold this kind."""
        self.suggested: dict[Kind, set[Name]] = defaultdict(set)
        """Names that are given, or compared with, a value of this kind."""
        self.nullable: set[Name] = set()
        self.fields: dict[Name, set[str]] = defaultdict(set)
        self.dispatched: dict[Name, set[str]] = defaultdict(set)
        """The overridden methods that are called on each name."""
        self.links: dict[Name, set[Name]] = defaultdict(set)
        self.constants: dict[str, list[int]] = defaultdict(list)
        self.callers: dict[str, list[str]] = defaultdict(list)
        self.domain_writers: set[str] = set()
        """The methods that assign an fdelta or their xdelta."""
        for method in program.methods.values():
            self._read_signature(method)
            if method.body:
                self._read_body(method.name, method.body)

    def _demand(self, source: Source, kind: Kind) -> None:
        if isinstance(source, tuple):
            self.demanded[kind].add(source)

    def _access(self, owner: Source, field: str) -> Name:
        if isinstance(owner, tuple):
            self.demanded["reference"].add(owner)
            self.fields[owner].add(field)
        return FIELD, field

    def _link(self, one: Source, other: Source) -> None:
        for name, source in ((one, other), (other, one)):
            if not isinstance(name, tuple):
                continue
            if isinstance(source, tuple):
                self.links[name].add(source)
            elif source is None:
                self.nullable.add(name)
            else:
                self.suggested[source].add(name)

    def _read_signature(self, method: Method[Code]) -> None:
        signature = method.signature
        self._demand((method.name, "this"), "reference")
        if method.name != method.called_as:
            self._link_all(
                self._passed(method), self._passed(self.program.methods[method.called_as])
            )
        atoms: set[Atom] = set(signature.pc)
        for flow in signature.precondition + signature.postcondition:
            atoms |= flow.left | flow.right
        for variable, *fields in atoms:
            owner = (method.name, variable)
            for field in fields:
                owner = self._access(owner, field)

    def _passed(self, method: Method[Code]) -> list[Name]:
        """What an override shares with the overridden method. Its receiver has other fields."""
        names = ["ret", *[slot.name for slot in method.signature.parameters[1:]]]
        return [(method.name, name) for name in names]

    def _read_body(self, method: str, code: Code) -> None:
        targets = {each.operand for each in code if each.opcode in JUMPS}
        stacks: dict[int, list[Source]] = {0: []}
        pending = [0]

        def arrive(address: int, stack: list[Source]) -> None:
            if address in stacks:
                self._link_all(reversed(stacks[address]), reversed(stack))
            else:
                stacks[address] = stack.copy()
                pending.append(address)

        while pending:
            start = pending.pop()
            stack = stacks[start].copy()
            # Until paths meet, a variable stands for what was last stored in it. That keeps apart
            # the lives of one that holds a number now and a reference later.
            stored: dict[str, Source] = {}
            for address in range(start, len(code)):
                each = code[address]
                if address != start and address in targets:
                    arrive(address, stack)
                    break
                popped = stack_effect(each, self.program)[0]
                if popped > len(stack):
                    break
                operands = [stack.pop() for _ in range(popped)][::-1]
                stack += self._step(method, each, operands, stored)
                if each.opcode in JUMPS:
                    arrive(each.operand, stack)
                    if each.opcode != "bnz":
                        break

    def _link_all(self, ones: Iterable[Source], others: Iterable[Source]) -> None:
        for one, other in zip(ones, others, strict=False):
            self._link(one, other)

    def _step(
        self, method: str, each: Instruction, operands: list[Source], stored: dict[str, Source]
    ) -> list[Source]:
        """What the instruction pushes."""
        operand = each.operand
        if (each.opcode, operand) in _DOMAIN_WRITES:
            self.domain_writers.add(method)
            self._demand(operands[-1], "domain")
        match each.opcode:
            case "load":
                return [stored.get(operand, (method, operand))]
            case "store":
                self._link((method, operand), operands[0])
                stored[operand] = operands[0]
            case "push" if isinstance(operand, int):
                self.constants[method].append(operand)
                return ["number"]
            case "push":
                return [None if operand is None else "domain"]
            case "prim" if operand in _EQUALITIES:
                self._link(*operands)
                return ["number"]
            case "prim":
                for source in operands:
                    self._demand(source, "domain" if operand in _ON_DOMAINS else "number")
                return ["domain" if operand == "\\/" else "number"]
            case "bnz":
                self._demand(operands[0], "number")
            case "getf":
                return [self._access(operands[0], operand)]
            case "putf":
                self._link(self._access(operands[0], operand), operands[1])
            case "new":
                self._demand(operands[0], "domain")
                fields = self.program.layouts[operand][1:]
                self._link_all([(FIELD, field) for field in fields], operands[1:])
                return ["reference"]
            case "call":
                for callee in self.program.implementations(operand):
                    self.callers[callee.name].append(method)
                if operand in self.program.overrides and isinstance(operands[0], tuple):
                    self.dispatched[operands[0]].add(operand)
                self._demand(operands[0], "reference")
                self._demand(operands[1], "domain")
                self._link((operand, "this"), operands[0])
                parameters = self.program.methods[operand].signature.parameters[1:]
                self._link_all([(operand, slot.name) for slot in parameters], operands[2:])
                return [(operand, "ret")]
        return []

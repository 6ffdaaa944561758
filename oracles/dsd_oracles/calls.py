"""Which method a call runs, and what it may come to write, by the definitions alone."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from dsd_core.syntax import tree
from dsd_core.syntax.instructions import Code
from dsd_core.syntax.program import Method, Program


def method_run(program: Program[Any], called: str, class_name: str) -> Method[Any]:
    """That of the nearest class at or above the receiver's. Failing that, the overridden one."""
    classes = {each.name: each for each in program.classes}
    name: str | None = class_name
    while name is not None:
        for method in classes[name].methods:
            if method.called_as == called:
                return method
        name = classes[name].parent
    return program.methods[called]


def methods_called(program: Program[Any], called: str) -> list[Method[Any]]:
    """All that a call may run."""
    return [each for each in program.methods.values() if each.called_as == called]


class CallGraph:
    """Reads each body once, however many methods are asked about."""

    def __init__(self, program: Program[Any]) -> None:
        self.program = program
        self.actions = cache(lambda name: set(_heap_actions(program.methods[name].body or ())))
        self.may_run = cache(partial(methods_called, program))

    def reached_from(self, methods: list[Method[Any]]) -> list[Method[Any]]:
        """These, and wherever calls lead from them."""
        reached, called = list(methods), set()
        for method in reached:
            for opcode, name in self.actions(method.name):
                if opcode == "call" and name not in called:
                    called.add(name)
                    reached += self.may_run(name)
        return reached

    def writable_by(self, methods: list[Method[Any]]) -> set[str]:
        """The fields written wherever calls lead from these. An external writes any but fdelta."""
        reached = self.reached_from(methods)
        fields = {
            name for m in reached for opcode, name in self.actions(m.name) if opcode == "putf"
        }
        if any(each.body is None for each in reached):
            fields |= self.program.field_types.keys() - {"fdelta"}
        return fields


def _heap_actions(body: Any) -> Iterator[tuple[str, str]]:
    if not isinstance(body, Code):
        for each in tree.walk_statements(body):
            if isinstance(each, tree.Write):
                yield "putf", each.name
            elif isinstance(each, tree.Call):
                yield "call", each.method
        return
    seen, pending = set(), [0]
    while pending:
        if (address := pending.pop()) < len(body) and address not in seen:
            seen.add(address)
            opcode, operand = body[address].opcode, body[address].operand
            if opcode in ("putf", "call"):
                yield opcode, operand
            pending += [operand] * (opcode in ("bnz", "jmp", "cjmp"))
            pending += [address + 1] * (opcode not in ("jmp", "cjmp"))

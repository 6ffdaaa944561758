"""Finds the branches that enclose a statement. A typing keeps each pc, but not who raised it."""

from bisect import bisect_right
from collections.abc import Iterator
from heapq import heappop, heappush
from operator import attrgetter
from typing import Any, NamedTuple

from dsd_base.diagnostics import Place
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import JUMPS, Code, stack_effect
from dsd_core.syntax.program import Program
from dsd_core.syntax.tree import Expression

_PLACE = attrgetter("place")
_ASSIGNING = frozenset(["store", "putf", "new", "call"])

_Chain = tuple[int, "_Chain"] | None
"""The addresses of the `bnz` that govern an instruction, innermost first."""
_Regions = tuple[_Chain, "_Regions"] | None


class Branch(NamedTuple):
    """`word` is `if`, `while`, or a `bnz` with its operand."""

    word: str
    condition: Expression
    place: Place


def source_branches(statements: tree.Statements, place: Place) -> Iterator[Branch]:
    """Outermost first. Statements stand in the order of their places."""
    while at := bisect_right(statements, place, key=_PLACE):
        statement = statements[at - 1]
        if type(statement) is tree.If:
            yield Branch("if", statement.condition, statement.place)
            otherwise = statement.otherwise
            statements = otherwise if otherwise and otherwise[0].place <= place else statement.then
        elif type(statement) is tree.While:
            yield Branch("while", statement.condition, statement.place)
            statements = statement.body
        else:
            return


class BytecodeBranches:
    """For code that has an IR. Where paths disagree the first counts, as in the IR checker."""

    def __init__(self, program: Program[Any], code: Code) -> None:
        self.program = program
        self.code = code
        self.chains: dict[Place, _Chain] = {}
        self.branches: dict[int, Branch] = {}
        self.unvisited = self._assignments()

    def around(self, place: Place) -> Iterator[Branch]:
        """Outermost first."""
        while place not in self.chains and (visited := next(self.unvisited, None)):
            self.chains.setdefault(*visited)
        addresses, chain = [], self.chains.get(place)
        while chain:
            address, chain = chain
            addresses.append(address)
        for address in reversed(addresses):
            if address not in self.branches:
                bnz = self.code[address]
                condition = self._condition(address)
                self.branches[address] = Branch(f"bnz {bnz.operand}", condition, bnz.place)
            yield self.branches[address]

    def _assignments(self) -> Iterator[tuple[Place, _Chain]]:
        code, pending = self.code, [0]
        contexts: dict[int, tuple[_Chain, _Regions]] = {0: (None, None)}
        while pending and (address := heappop(pending)) < len(code):
            chain, regions = contexts[address]
            while (opcode := (instruction := code[address]).opcode) not in JUMPS:
                if opcode in _ASSIGNING:
                    yield instruction.place, chain
                elif opcode == "cpush":
                    regions = (chain, regions)
                if address + 1 in contexts or address + 1 == len(code):
                    break
                address += 1
                contexts[address] = (chain, regions)
            successors = [instruction.operand] if opcode in JUMPS else []
            if opcode == "bnz":
                chain = (address, chain)
                successors.append(address + 1)
            elif opcode == "cjmp":
                if regions is None:
                    continue
                chain, regions = regions
            for successor in successors:
                if successor not in contexts:
                    contexts[successor] = (chain, regions)
                    heappush(pending, successor)

    def _condition(self, address: int) -> Expression:
        """What a `bnz` tests, with temporaries as BC2IR names them. It is all that is stacked."""
        start, height = address, 1
        while height > 0 and start > 0:
            start -= 1
            popped, pushed = stack_effect(self.code[start], self.program)
            height += popped - pushed
        stack: list[Expression] = []
        for at in range(start, address):
            instruction = self.code[at]
            opcode, operand = instruction.opcode, instruction.operand
            taken = [stack.pop() for _ in range(stack_effect(instruction, self.program)[0])]
            if opcode == "load":
                stack.append(tree.Variable(operand))
            elif opcode == "push":
                stack.append(tree.Constant(operand))
            elif opcode == "getf":
                stack.append(tree.Read(taken[0], operand))
            elif opcode == "prim":
                stack.append(tree.Binary(operand, taken[1], taken[0]))
            elif opcode == "store":
                stack = [_renamed(each, operand, f"$t{at}") for each in stack]
            elif opcode in ("putf", "call"):
                stack = [tree.Variable(f"$t{at}_{index + 1}") for index in range(len(stack))]
            if opcode in ("new", "call"):
                stack.append(tree.Variable(f"$t{at}"))
        return stack[-1]


def _renamed(expression: Expression, old: str, new: str) -> Expression:
    match expression:
        case tree.Variable(name) if name == old:
            return tree.Variable(new)
        case tree.Read(owner, name):
            return tree.Read(_renamed(owner, old, new), name)
        case tree.Binary(operator, left, right):
            return tree.Binary(operator, _renamed(left, old, new), _renamed(right, old, new))
    return expression

"""Runs bytecode on symbolic values, whether or not it has IR.

The lowest address goes first, so that paths wait for each other where they meet.
"""

from dataclasses import dataclass

from dsd_core.syntax.instructions import JUMPS, Code, Instruction, stack_effect
from dsd_oracles.symbolic.inputs import Store
from dsd_oracles.symbolic.machine import Machine
from dsd_oracles.symbolic.terms import Term
from dsd_oracles.symbolic.values import Value


@dataclass(slots=True)
class Path:
    """`guards[i]` holds of the runs that have passed the first i `tests`."""

    tests: list[Term]
    guards: list[Term]
    store: Store
    stack: list[Value]


class BytecodeMachine(Machine):
    def body(self, body: Code, store: Store) -> Store:
        outer, turns = self.guard, _Turns()
        # Stacks of different heights cannot be merged.
        waiting = {(0, 0): Path([], [outer], store, [])}
        end = None
        while waiting:
            address, _ = key = min(waiting)
            path = waiting.pop(key)
            self.guard = path.guards[-1]
            if address == len(body):
                path.stack = []
                end = path if end is None else self.met(end, path)
                continue
            for target, onward in () if self.is_dead else self.step(body[address], address, path):
                self.guard = onward.guards[-1]
                if target > address or self.may_turn(
                    *turns.count(target, address, self.guard), body[address].place
                ):
                    there = waiting.get(key := (target, len(onward.stack)))
                    waiting[key] = onward if there is None else self.met(there, onward)
        self.guard = outer
        return store if end is None else end.store

    def met(self, one: Path, other: Path) -> Path:
        terms, shared = self.terms, 0
        for ours, theirs in zip(one.tests, other.tests, strict=False):
            if ours is not theirs:
                break
            shared += 1
        ours, theirs = (terms.all(*each.tests[shared:]) for each in (one, other))
        stack = [self.values.merge(ours, a, b) for a, b in zip(one.stack, other.stack, strict=True)]
        store = self.merged(ours, one.store, other.store)
        common = Path(one.tests[:shared], one.guards[: shared + 1], store, stack)
        return self.having_passed(common, terms.any(ours, theirs))

    def having_passed(self, path: Path, test: Term) -> Path:
        if test is self.terms.true:
            return path
        guards = [*path.guards, self.terms.all(path.guards[-1], test)]
        return Path([*path.tests, test], guards, dict(path.store), list(path.stack))

    def step(self, instruction: Instruction, address: int, path: Path) -> list[tuple[int, Path]]:
        terms, stack = self.terms, path.stack
        terms.spend()
        if (popped := stack_effect(instruction, self.program)[0]) > len(stack):
            self.require(terms.false)
            return []
        operands = [stack.pop() for _ in range(popped)][::-1]
        if instruction.opcode == "bnz":
            holds = self.test(operands[0])
            ways = (instruction.operand, holds), (address + 1, terms.negation(holds))
            return [(to, self.having_passed(path, t)) for to, t in ways if t is not terms.false]
        if (result := self.perform(instruction, operands, path.store)) is not None:
            stack.append(result)
        return [(instruction.operand if instruction.opcode in JUMPS else address + 1, path)]

    def perform(self, instruction: Instruction, given: list[Value], store: Store) -> Value | None:
        operand, place = instruction.operand, instruction.place
        match instruction.opcode:
            case "push":
                return self.values.constant(operand)
            case "load":
                return store[operand]
            case "prim":
                return self.operate(operand, *given)
            case "getf":
                return self.read(given[0], operand)
            case "new":
                return self.new(operand, given, place)
            case "call":
                return self.call(operand, given, place)
            case "store":
                store[operand] = self.stored(given[0], operand, place)
            case "putf":
                self.write(given[0], operand, given[1], place)
        return None


class _Turns:
    """Counts each jump backward. One over another starts the inner count anew."""

    def __init__(self) -> None:
        self.counts: dict[int, tuple[int, int, Term | None]] = {}

    def count(self, target: int, address: int, guard: Term) -> tuple[int, int]:
        """The turns that not every run of the last turn takes, and all turns."""
        for inner in [each for each in self.counts if target <= each < address]:
            del self.counts[inner]
        open_turns, turns, latest = self.counts.get(address, (0, 0, None))
        self.counts[address] = open_turns + (guard is not latest), turns + 1, guard
        return self.counts[address][:2]

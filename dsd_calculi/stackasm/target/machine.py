"""The stack machine (Figure 2). It runs any code, typed or not."""

from collections.abc import Callable

from dsd_calculi.stackasm.declarations import MAIN
from dsd_calculi.stackasm.target.syntax import (
    Call,
    Code,
    Compute,
    Goto,
    If,
    Instruction,
    Load,
    Point,
    Push,
    Return,
    Store,
    point_text,
)
from dsd_calculi.stackasm.values import MAX_DEPTH, Memory, Outcome, apply

Watcher = Callable[[Point, int], None]
"""Told of each point before it runs, and of how many calls are then open."""


class _StuckError(Exception):
    pass


class Machine:
    """While an instruction runs, `address` is already that of the next one."""

    def __init__(self, code: Code, memory: Memory, fuel: int) -> None:
        self.bodies = code.bodies
        self.memory = dict(memory)
        self.fuel = fuel
        self.stack: list[int] = []
        self.callers: list[Point] = []
        self.procedure, self.address = MAIN, 1
        self.finished = False

    def run(self, watch: Watcher | None = None) -> Outcome:
        while not self.finished:
            if self.fuel < 0:
                return Outcome("out of fuel", self.memory, reason="too many calls and loop turns")
            if len(self.callers) + len(self.stack) > MAX_DEPTH:
                return Outcome("out of fuel", self.memory, reason="the stacks grow too deep")
            point = self.procedure, self.address
            try:
                instruction = self._fetch()
                if watch is not None:
                    watch(point, len(self.callers))
                self._execute(instruction)
            except _StuckError as error:
                return Outcome("stuck", self.memory, reason=f"{error} at {point_text(point)}")
        return Outcome("finished", self.memory, tuple(self.stack))

    def _fetch(self) -> Instruction:
        body, address = self.bodies[self.procedure], self.address
        if not 1 <= address <= len(body):
            raise _StuckError("there is no instruction")
        self.address += 1
        return body[address - 1]

    def _execute(self, instruction: Instruction) -> None:
        match instruction:
            case Load(name):
                self.stack.append(self.memory[name])
            case Push(value):
                self.stack.append(value)
            case Store(name):
                self.store(name)
            case Compute(symbol):
                self.compute(symbol)
            case If(target):
                self.branch(target)
            case Goto(target):
                self.jump(target)
            case Call(name):
                self.call(name)
            case Return():
                self.leave()

    def pop(self) -> int:
        if not self.stack:
            raise _StuckError("the operand stack is empty")
        return self.stack.pop()

    def store(self, name: str) -> None:
        self.memory[name] = self.pop()

    def compute(self, symbol: str) -> None:
        right, left = self.pop(), self.pop()
        self.stack.append(apply(symbol, left, right))

    def branch(self, target: int) -> None:
        if self.pop() != 0:
            self.jump(target)

    def jump(self, target: int) -> None:
        if target < self.address:
            self.fuel -= 1
        self.address = target

    def call(self, name: str) -> None:
        self.fuel -= 1
        self.callers.append((self.procedure, self.address))
        self.procedure, self.address = name, 1

    def leave(self) -> None:
        if self.callers:
            self.procedure, self.address = self.callers.pop()
        else:
            self.finished = True

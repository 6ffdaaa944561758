"""For whole runs: generation by execution, of both states at once.

Each run waits at a line that is still empty. An instruction is put there if the machine under test
then takes every run on to another empty line, in a state from which it can still end in public.
"""

from collections.abc import Iterator

from dsd_calculi.tni_register.generators.operands import any_instruction, operands_in
from dsd_calculi.tni_register.generators.states import Drawing
from dsd_calculi.tni_register.generators.tuning import LENGTH, OF_A_RUN, Labelling, Runs
from dsd_calculi.tni_register.generators.varying import any_pair
from dsd_calculi.tni_register.instructions import Halt, Instruction, Return
from dsd_calculi.tni_register.machine import execute
from dsd_calculi.tni_register.observation import is_public
from dsd_calculi.tni_register.rules import RuleTable
from dsd_calculi.tni_register.state import State
from dsd_engine.plugin import Choices, Pair, Sizes

_HALT, _RETURN = Halt(), Return()


def whole_runs(choices: Choices, table: RuleTable) -> Iterator[Pair[State]]:
    sizes = Sizes(choices, OF_A_RUN)
    length = sizes[LENGTH]
    draw = Drawing(choices, sizes, lines=Runs.ROOM * length)
    left, right = _starts(draw, table)
    program = _Writer(draw, table, [left, right]).program(length)
    yield Pair(left._replace(program=program), right._replace(program=program))


def _starts(draw: Drawing, table: RuleTable) -> tuple[State, State]:
    """Few programs get under a secret pc and out again by themselves, so some start there."""
    for _ in range(Runs.ATTEMPTS if draw.chance(Labelling.SECRET_PC) else 0):
        starts = any_pair(draw, draw.pick(draw.secret))
        if all(_can_return_to_public(table, each) for each in starts):
            return starts
    return any_pair(draw, draw.pick(draw.public))


def _can_return_to_public(table: RuleTable, state: State) -> bool:
    while not is_public(state):
        after = execute(table, state, _RETURN)
        if not isinstance(after, State):
            return False
        state = after
    return True


class _Writer:
    def __init__(self, draw: Drawing, table: RuleTable, starts: list[State]) -> None:
        self.draw, self.table = draw, table
        self.code: dict[int, Instruction] = {}
        self.waiting = starts

    def program(self, length: int) -> tuple[Instruction, ...]:
        while self.waiting:
            # A run under a secret pc goes first, so that the two meet again when it returns.
            state = min(self.waiting, key=is_public)
            if not any(self.place(state.pc, each) for each in self.candidates(state, length)):
                self.code[state.pc] = _HALT
                self.waiting = [each for each in self.waiting if each.pc != state.pc]
        return tuple(self.code.get(line, _HALT) for line in range(max(self.code) + 1))

    def candidates(self, state: State, length: int) -> Iterator[Instruction]:
        if len(self.code) < length:
            operands = operands_in(self.draw, state.registers)
            for _ in range(Runs.ATTEMPTS):
                yield any_instruction(self.draw, operands, Runs.KINDS)
        if not is_public(state):
            yield _RETURN

    def place(self, line: int, instruction: Instruction) -> bool:
        self.code[line] = instruction
        moved = []
        for state in self.waiting:
            after = self.next_wait(state) if state.pc == line else state
            if after is None:
                del self.code[line]
                return False
            moved.append(after)
        self.waiting = [each for each in moved if each.pc not in self.code]
        return True

    def next_wait(self, state: State) -> State | None:
        """Where a run next needs code, or halts in public. None if it goes astray."""
        for _ in range(Runs.PATIENCE):
            after = execute(self.table, state, self.code[state.pc])
            if not isinstance(after, State):
                return state if after is None and is_public(state) else None
            state = after
            if state.pc not in self.code:
                has_room = 0 <= state.pc <= self.draw.lines + len(self.code)
                return state if has_room and _can_return_to_public(self.table, state) else None
        return None

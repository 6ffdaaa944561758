"""For single steps: the smallest states that an instruction needs, with one input made secret.

One secret is easiest to see among public things, which labels drawn each by itself seldom give. So
each input of each instruction has its turn as the secret, and the others are seldom secret.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from dsd_calculi.tni_register.generators import signatures
from dsd_calculi.tni_register.generators.signatures import SIGNATURES, Signature, Sort
from dsd_calculi.tni_register.generators.states import KINDS, Drawing, Kind
from dsd_calculi.tni_register.generators.tuning import Fitted, Instructions
from dsd_calculi.tni_register.generators.varying import varied, varied_memory
from dsd_calculi.tni_register.instructions import Alloc, Instruction, Return
from dsd_calculi.tni_register.labels import LABELS
from dsd_calculi.tni_register.rules import RuleTable
from dsd_calculi.tni_register.state import Atom, Memory, Pointer, State
from dsd_engine.plugin import Choices, Pair, Sizes

_NO_MEMORY = Memory()


class _Form(NamedTuple):
    """A program of one instruction, whose operands are the first registers, of these kinds."""

    program: tuple[Instruction]
    kinds: tuple[Kind, ...]
    needs_memory: bool
    needs_frame: bool


def _options(sort: Sort) -> tuple[Any, ...]:
    constants: dict[Sort, tuple[Any, ...]] = {
        signatures.ANY: KINDS,
        signatures.INTO: (0,),
        signatures.NUMBER: (0, 1),
        signatures.LABEL: LABELS,
        signatures.DISTANCE: Instructions.DISTANCES,
    }
    return constants.get(sort, (sort,))


def _forms(kind: Any, signature: Signature) -> Iterator[_Form]:
    for fields in product(*map(_options, signature)):
        kinds = tuple(each for each in fields if each in KINDS)
        registers = iter(range(len(kinds)))
        instruction = kind(*[next(registers) if each in KINDS else each for each in fields])
        needs_memory = Pointer in kinds or kind is Alloc
        yield _Form((instruction,), kinds or (int,), needs_memory, kind is Return)


_PC, _ELSEWHERE = -1, -2
"""Whose turn it may be, besides a register's. Elsewhere is in the memory or the frame."""


def _turns(kind: type[Instruction]) -> list[tuple[list[list[_Form]], int]]:
    """Each with the instruction's forms, by signature."""
    forms = [list(_forms(kind, each)) for each in SIGNATURES[kind]]
    first = forms[0][0]
    elsewhere = [_ELSEWHERE] if first.needs_memory or first.needs_frame else []
    turns = [*range(len(first.kinds)), _PC, *elsewhere]
    return [(forms, turn) for turn in turns]


_DECK = [turn for kind in (*SIGNATURES, *Fitted.MORE_ROUNDS) for turn in _turns(kind)]


def fitted_steps(choices: Choices, _: RuleTable) -> Iterator[Pair[State]]:
    """One pair for each turn, in a random order."""
    pick, below, deck = choices.pick, choices.below, list(_DECK)
    while deck:
        draw = Drawing(choices, Sizes(choices))
        quiet, secret = draw.quiet, draw.secret
        memory = draw.memory()
        memories = memory, varied_memory(draw, memory)
        for _number in range(min(Fitted.PAIRS, len(deck))):
            forms, turn = deck.pop(below(len(deck)))
            program, kinds, needs_memory, needs_frame = pick(pick(forms))
            pc_label = pick(secret if turn == _PC else draw.public)
            registers = []
            for at, kind in enumerate(kinds):
                label = pick(secret if turn == at else quiet)
                registers.append(Atom(draw.value(kind, pc_label | label), label))
            stack = (draw.frame(pick(draw.labels), kinds),) if needs_frame else ()
            ours, theirs = memories if needs_memory else (_NO_MEMORY, _NO_MEMORY)
            left = State(draw.observer, program, 0, pc_label, tuple(registers), ours, stack)
            yield Pair(left, varied(draw, left, theirs))

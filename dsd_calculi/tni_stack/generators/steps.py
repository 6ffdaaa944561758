"""Tiny pairs for one step: each instruction in turn, with the operands that it needs.

A round shares its memory and the bottom of its stack, so a pair costs only its own operands.
"""

from collections.abc import Iterator

from dsd_calculi.tni_stack.generators import tuning, values
from dsd_calculi.tni_stack.rules import Rules
from dsd_calculi.tni_stack.syntax import (
    Add,
    Atom,
    Call,
    Frame,
    Halt,
    Instruction,
    Jump,
    Load,
    Noop,
    Pop,
    Push,
    Return,
    Stack,
    State,
    Store,
)
from dsd_engine.plugin import Choices, Pair, Sizes

# Store and Return each read four things, and the others one or two, so they come twice as often.
_FORMS = (Store, Return, Jump, Call, Load, Add, Push, Pop, Store, Return)
# These read no label, so a round seldom has them.
_IDLE, _IDLE_SHARE = (Noop, Halt), 0.1
_PLAIN: dict[type, Instruction] = {
    form: form() for form in (Noop, Halt, Pop, Add, Load, Store, Jump)
}
_RETURNS = (Return(False), Return(True))

Move = tuple[Instruction, Instruction, Stack, Stack]
"""The left and the right instruction, and what each finds on top of its stack."""


class _Round:
    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self.sizes = sizes = Sizes(choices, tuning.OF_STEPS)
        self.cells, self.width = sizes[tuning.CELLS], sizes[tuning.NUMBERS]
        self.memories = values.memories(choices, self.cells, self.width)
        height = sizes[tuning.BENEATH]
        self.beneath = values.stacks(choices, height, self.width, tuning.FRAME_BENEATH)
        self.padding = (_PLAIN[Noop],) * sizes[tuning.PADDING]
        at = len(self.padding)
        self.public_pc, self.secret_pcs = Atom(at, False), (Atom(at, True), Atom(at + 1, True))

    def move(self, form: type, *, is_hidden: bool = False) -> Move:
        """Both sides have the same labels. In a hidden move all else may differ."""
        choices, width = self.choices, self.width
        if form is Load or form is Store:
            left, right = values.atoms(choices, self.cells, is_hidden)
        else:
            left, right = values.numbers(choices, width, is_hidden)
        if form is Push:
            return Push(left), Push(right), (), ()
        if form is Store or form is Add:
            one, other = values.numbers(choices, width, is_hidden)
            return _PLAIN[form], _PLAIN[form], (one, left), (other, right)
        if form is Call:
            below, above = values.stacks(choices, self.sizes[tuning.ARGUMENTS], width, 0)
            call = Call(len(below), choices.chance(0.5))
            return call, call, (*below, left), (*above, right)
        ours = theirs = choices.pick(_RETURNS) if form is Return else _PLAIN[form]
        if form is Return and is_hidden:
            theirs = choices.pick(_RETURNS)
        # These two take any stack, so theirs may have no operand.
        if (form is Pop or form is Return) and choices.chance(tuning.NO_OPERAND):
            return ours, theirs, (), ()
        return ours, theirs, (left,), (right,)

    def in_public(self, form: type) -> Pair[State]:
        ours, theirs, left, right = self.move(form)
        choices, below, above = self.choices, self.beneath[0], self.beneath[1]
        if form is Return:
            one, other = values.frames(choices, self.width)
            left, right = (one, *left), (other, *right)
        if choices.chance(tuning.ODD_STACK):
            left, right = values.stacks(choices, choices.below(3), self.width, 0.5)
        program = (*self.padding, ours)
        other_program = program if ours is theirs else (*self.padding, theirs)
        return Pair(
            State(program, self.public_pc, below + left, self.memories[0]),
            State(other_program, self.public_pc, above + right, self.memories[1]),
        )

    def in_secret(self, form: type) -> Pair[State]:
        """The runs are at different instructions, and share only what lies under a public frame."""
        choices = self.choices
        ours, theirs, left, right = self.move(form, is_hidden=True)
        if not choices.chance(tuning.TWIN_MOVES):
            _, theirs, _, right = self.move(choices.pick((form, choices.pick(_FORMS))))
        frame = Frame(choices.below(self.width), choices.chance(0.5), False)
        below, above = (*self.beneath[0], frame), (*self.beneath[1], frame)
        if choices.chance(tuning.ODD_STACK):
            if choices.chance(0.5):
                below = above = ()
            hidden = values.stacks(choices, 1 + self.sizes[tuning.BENEATH], self.width, 0.5)[0]
            below += tuple(each for each in hidden if each.secret or type(each) is Atom)
        program, (pc, other_pc) = (*self.padding, ours, theirs), self.secret_pcs
        return Pair(
            State(program, pc, below + left, self.memories[0]),
            State(program, other_pc, above + right, self.memories[1]),
        )


def single_steps(choices: Choices, _: Rules) -> Iterator[Pair[State]]:
    setting = _Round(choices)
    for form in _FORMS + _IDLE if choices.chance(_IDLE_SHARE) else _FORMS:
        yield setting.in_public(form)
        yield setting.in_secret(form)

"""What the generators share: a lattice and observer, inputs, random types and states."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.case import Case
from dsd_engine.plugin import Choices, Domain, any_lattice

CASES_PER_PROGRAM = 4

SECRET_INPUT, PUBLIC_CELL = "h", "a"


def same_shape(first: s.Type, second: s.Type) -> bool:
    """Equal but for labels."""
    if isinstance(first, s.RefType) and isinstance(second, s.RefType):
        return same_shape(first.content, second.content)
    if isinstance(first, s.CodeType) and isinstance(second, s.CodeType):
        return same_shape(first.argument, second.argument) and same_shape(
            first.answer, second.answer
        )
    return type(first) is type(second)


class Setting:
    """Each program has a few labels and its own mix of features, so that they often meet."""

    def __init__(self, choices: Choices, language: s.Language) -> None:
        self.choices = choices
        self.language = language
        self.lattice = lattice = any_lattice(choices)
        pick = choices.pick
        self.observer = pick(lattice.domains[:-1] or lattice.domains)
        hidden = [each for each in lattice.domains if not each.flows_to(self.observer)]
        self.secret = pick(hidden or lattice.domains)
        self.palette: tuple[Domain, ...] = (lattice.bottom, self.secret) * 2
        if choices.chance(0.4):
            self.palette += (self.observer, pick(lattice.domains), lattice.top)
        self.code_chance = pick((0, 0.15, 0.4))
        self.ref_chance = pick((0, 0.15, 0.4))
        self.recursion_chance = pick((0.05, 0.3, 1))
        self._numbers = count(1)
        self.inputs = self._inputs()

    def _inputs(self) -> list[s.Input]:
        public, secret = s.IntType(self.lattice.bottom), s.IntType(self.secret)
        inputs = [s.Input(SECRET_INPUT, secret, 0, False), s.Input(PUBLIC_CELL, public, 0, True)]
        inputs.append(s.Input("b", secret, 0, True))
        if self.choices.chance(0.5):
            inputs.append(s.Input("n", s.IntType(self.label()), 0, self.choices.chance(0.3)))
        if self.choices.chance(2 * self.ref_chance):
            content = s.IntType(self.label())
            inputs.append(s.Input("c", content, 0, True))
            pointer = s.RefType(content, self.label())
            inputs.append(s.Input("p", pointer, "c", self.choices.chance(0.3)))
        return inputs

    def fresh(self, stem: str) -> str:
        return f"{stem}{next(self._numbers)}"

    def may_mention(self, name: str) -> bool:
        """Mostly not the name of enclosing code, since careless recursion never ends."""
        return name[0] != "f" or self.choices.chance(self.recursion_chance)

    def label(self) -> Domain:
        return self.choices.pick(self.palette)

    def literal_label(self) -> Domain:
        return self.label() if self.choices.chance(0.2) else self.lattice.bottom

    def number(self) -> s.Number:
        return s.Number(self.choices.below(4), self.literal_label())

    def mix(self, moves: Mapping[str, int]) -> list[str]:
        """A lottery of moves, in which some are left out and some made much likelier."""
        return [
            move
            for move, weight in moves.items()
            for _ in range(weight * self.choices.pick((1, 0, 1, 3)))
        ] or list(moves)

    def recent(self, names: Sequence[str]) -> str:
        """Mostly the latest, so that what is bound gets used."""
        return names[-1] if self.choices.chance(0.4) else self.choices.pick(names)

    def type(self, known: Sequence[s.Type] = (), depth: int = 2) -> s.Type:
        """A new type, or one like a `known` one."""
        choices = self.choices
        if known and choices.chance(0.35):
            return self.near(known[-1] if choices.chance(0.5) else choices.pick(known))
        if depth and choices.chance(self.code_chance):
            return self.code_type(depth=depth - 1)
        if depth and choices.chance(self.ref_chance):
            return s.RefType(self.type(depth=depth - 1), self.label())
        if self.language == "target" and choices.chance(0.05):
            return s.UnitType(self.label())
        return s.IntType(self.label())

    def code_type(self, known: Sequence[s.Type] = (), depth: int = 1) -> s.CodeType:
        argument, answer = self.type(known, depth), self.type(known, depth)
        return s.CodeType(self.label(), argument, answer, self.literal_label())

    def near(self, type_: s.Type) -> s.Type:
        return type_ if self.choices.chance(0.4) else self.relabelled(type_)

    def relabelled(self, type_: s.Type) -> s.Type:
        """With one label changed, if there is another to change it to."""

        def other(label: Domain) -> Domain:
            return self.choices.pick([e for e in self.palette if e is not label] or self.palette)

        match type_, self.choices.below(4):
            case s.RefType(content, label), 1 | 2:
                return s.RefType(self.relabelled(content), label)
            case s.CodeType() as code, 1:
                return replace(code, pc=other(code.pc))
            case s.CodeType() as code, 2:
                return replace(code, argument=self.relabelled(code.argument))
            case s.CodeType() as code, 3:
                return replace(code, answer=self.relabelled(code.answer))
        return s.labelled(type_, other(type_.label))

    def program(self, result: s.Type, body: s.Node) -> s.Program:
        return s.Program(self.language, self.lattice, tuple(self.inputs), result, body)

    def cases(self, program: s.Program) -> Iterator[Case]:
        for _ in range(CASES_PER_PROGRAM):
            left = {each.name: self._initial(each, None) for each in self.inputs}
            right = left | {
                each.name: self._initial(each, left[each.name])
                for each in self.inputs
                if not each.type.label.flows_to(self.observer)
            }
            yield Case(program, self.observer, left, right)

    def _initial(self, input_: s.Input, unlike: s.Initial) -> s.Initial:
        options: Sequence[s.Initial] = (0, 0, 0, 1, 2, -1, 5)
        if isinstance(input_.type, s.RefType):
            content = input_.type.content
            options = [each.name for each in self.inputs if each.is_cell and each.type == content]
        return self.choices.pick([each for each in options if each != unlike] or options)

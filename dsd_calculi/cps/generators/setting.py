"""What the generators share: a lattice and observer, inputs, random types and states."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count

from dsd_calculi.cps import syntax as s
from dsd_calculi.cps.case import Case
from dsd_calculi.cps.generators.states import cases_of
from dsd_calculi.cps.generators.tuning import Declaring, Pairing, Size
from dsd_calculi.generating.arithmetic import Numbers
from dsd_calculi.generating.tuning import program_sizes
from dsd_engine.plugin import Choices, Dimension, Domain, any_lattice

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
        stretchable = Size.OF_SOURCE if language == "source" else Size.OF_TARGET
        may_be_large = choices.chance(choices.maturity**Size.LATENESS)
        self.sizes = program_sizes(choices, stretchable if may_be_large else ())
        self.literals = Numbers(choices, Pairing.LITERALS)
        self.observer = pick(lattice.domains[:-1] or lattice.domains)
        hidden = [each for each in lattice.domains if not each.flows_to(self.observer)]
        self.secret = pick(hidden or lattice.domains)
        self.palette: tuple[Domain, ...] = (lattice.bottom, self.secret) * 2
        if choices.chance(Declaring.MORE_LABELS):
            self.palette += (self.observer, pick(lattice.domains), lattice.top)
        self.code_chance = pick(Declaring.FEATURE_CHANCES)
        self.ref_chance = pick(Declaring.FEATURE_CHANCES)
        self.recursion_chance = pick(Declaring.RECURSION_CHANCES)
        self._numbers = count(1)
        self.inputs = self._inputs()

    def _inputs(self) -> list[s.Input]:
        public, secret = s.IntType(self.lattice.bottom), s.IntType(self.secret)
        inputs = [s.Input(SECRET_INPUT, secret, 0, False), s.Input(PUBLIC_CELL, public, 0, True)]
        inputs.append(s.Input("b", secret, 0, True))
        if self.choices.chance(Declaring.THIRD_NUMBER):
            inputs.append(
                s.Input("n", s.IntType(self.label()), 0, self.choices.chance(Declaring.IS_CELL))
            )
        if self.choices.chance(2 * self.ref_chance):
            content = s.IntType(self.label())
            inputs.append(s.Input("c", content, 0, True))
            pointer = s.RefType(content, self.label())
            inputs.append(s.Input("p", pointer, "c", self.choices.chance(Declaring.IS_CELL)))
        for number in range(self.sizes[Size.INPUTS]):
            is_cell = self.choices.chance(Declaring.IS_CELL)
            inputs.append(s.Input(f"n{number}", s.IntType(self.label()), 0, is_cell))
        return inputs

    def fresh(self, stem: str) -> str:
        return f"{stem}{next(self._numbers)}"

    def may_mention(self, name: str) -> bool:
        """Mostly not the name of enclosing code, since careless recursion never ends."""
        return name[0] != "f" or self.choices.chance(self.recursion_chance)

    def label(self) -> Domain:
        return self.choices.pick(self.palette)

    def literal_label(self) -> Domain:
        return (
            self.label()
            if self.choices.chance(Declaring.LITERAL_HAS_A_LABEL)
            else self.lattice.bottom
        )

    def number(self) -> s.Number:
        return s.Number(abs(self.literals.next()), self.literal_label())

    def mix(self, moves: Mapping[str, int]) -> list[str]:
        """A lottery of moves, in which some are left out and some made much likelier."""
        return [
            move
            for move, weight in moves.items()
            for _ in range(weight * self.choices.pick(Declaring.FAVOURS))
        ] or list(moves)

    def recent(self, names: Sequence[str]) -> str:
        """Mostly the latest, so that what is bound gets used."""
        return names[-1] if self.choices.chance(Declaring.LATEST_NAME) else self.choices.pick(names)

    def type(self, known: Sequence[s.Type] = (), depth: int = Declaring.TYPE_DEPTH) -> s.Type:
        """A new type, or one like a `known` one."""
        choices = self.choices
        if depth == Declaring.TYPE_DEPTH and (layers := self.now_and_then(Size.TYPE_DEPTH)):
            return self.deep_type(layers)
        if known and choices.chance(Declaring.KNOWN_TYPE):
            return self.near(
                known[-1] if choices.chance(Declaring.LATEST_TYPE) else choices.pick(known)
            )
        if depth and choices.chance(self.code_chance):
            return self.code_type(depth=depth - 1)
        if depth and choices.chance(self.ref_chance):
            return s.RefType(self.type(depth=depth - 1), self.label())
        if self.language == "target" and choices.chance(Declaring.UNIT):
            return s.UnitType(self.label())
        return s.IntType(self.label())

    def now_and_then(self, dimension: Dimension) -> int:
        size = self.sizes.large.get(dimension, 0)
        return size if size and self.choices.chance(Declaring.USES_LARGE_SIZE) else 0

    def deep_type(self, layers: int) -> s.Type:
        """Deep along one path, on which the variance may change any number of times."""
        type_: s.Type = s.IntType(self.label())
        bottom, top = self.lattice.bottom, self.lattice.top
        for _ in range(layers):
            match self.choices.pick(Declaring.LAYERS):
                case "content":
                    type_ = s.RefType(type_, bottom)
                case "argument":
                    type_ = s.CodeType(bottom, type_, s.IntType(top), bottom)
                case _:
                    type_ = s.CodeType(bottom, s.IntType(top), type_, bottom)
        return type_

    def code_type(self, known: Sequence[s.Type] = (), depth: int = 1) -> s.CodeType:
        argument, answer = self.type(known, depth), self.type(known, depth)
        return s.CodeType(self.label(), argument, answer, self.literal_label())

    def near(self, type_: s.Type) -> s.Type:
        return type_ if self.choices.chance(Declaring.SAME_TYPE) else self.relabelled(type_)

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
        return cases_of(self.choices, program, self.observer, self.sizes[Size.TURNS])

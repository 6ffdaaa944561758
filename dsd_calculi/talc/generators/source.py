"""Source programs: written with no regard for levels, then rid of what the checker refuses."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import count

from dsd_calculi.talc.case import Case, SourceCase
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.toolchain import Toolchain
from dsd_engine.plugin import Choices, Place

_LEVELS: tuple[s.Level, ...] = ("low", "high")
_VALUES = (0, 0, 1, 2, 3)
_PAIRS = 3


def well_typed_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    program = _Writer(choices).program()
    refused = {error.place for error in toolchain.source_checker(program).derive().errors}
    procedures = tuple(replace(p, body=_without(p.body, refused)) for p in program.procedures)
    return _cases(
        choices, s.Program(program.variables, procedures, _without(program.main, refused))
    )


def well_formed_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    return _cases(choices, _Writer(choices).program())


def _cases(choices: Choices, program: s.Program) -> Iterator[Case]:
    for _ in range(_PAIRS):
        left = {each.name: choices.pick(_VALUES) for each in program.variables}
        secrets = [each.name for each in program.variables if each.level == "high"]
        changed = {name: choices.pick([v for v in _VALUES if v != left[name]]) for name in secrets}
        yield SourceCase(program, left, left | changed)


def _without(body: s.Body, refused: Collection[Place]) -> s.Body:
    kept = []
    for command in body:
        if command.place in refused:
            continue
        match command:
            case s.If(guard, then, otherwise):
                command = s.If(guard, _without(then, refused), _without(otherwise, refused))
            case s.While(guard, inner):
                command = s.While(guard, _without(inner, refused))
        kept.append(command)
    return tuple(kept)


class _Writer:
    """Each command has a place of its own, by which the checker names it."""

    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self.places = (Place(line, 1) for line in count(1))
        self.callable: list[s.Procedure] = []
        self.names: list[str] = []

    def program(self) -> s.Program:
        pick, below = self.choices.pick, self.choices.below
        levels = [*_LEVELS, *[pick(_LEVELS) for _ in range(below(3))]]
        variables = tuple(s.Declaration(f"{level[0]}{n}", level) for n, level in enumerate(levels))
        names = [each.name for each in variables]
        for number in range(pick((0, 0, 1, 1, 1, 2, 2, 3))):
            self.callable.append(self.procedure(f"f{number}", names))
        self.names = names
        main = self.body(1 + below(3), 2, ())
        if self.callable:
            main = (*main, self.call(self.callable[-1]))
        return s.Program(variables, tuple(self.callable), main)

    def procedure(self, name: str, variables: list[str]) -> s.Procedure:
        pick, below, chance = self.choices.pick, self.choices.below, self.choices.chance
        own = [f"x{number}" for number in range(pick((0, 1, 1, 2, 2, 3)))]
        if own and chance(0.1):
            own[0] = pick(variables)
        parameters = tuple(s.Declaration(each, pick(_LEVELS)) for each in own)
        self.names = [*own, *own, *variables]
        procedure = s.Procedure(name, pick(_LEVELS), parameters, self.body(1 + below(3), 1, ()))
        if not chance(0.15):
            return procedure
        counter, place = s.Variable(pick(variables)), next(self.places)
        if counter.name in own:
            return procedure
        again = s.If(counter, (_decrement(counter, place), self.call(procedure)), (), place=place)
        return replace(procedure, body=(again, *procedure.body))

    def body(self, length: int, depth: int, counters: tuple[str, ...]) -> s.Body:
        return tuple(self.command(depth, counters) for _ in range(length))

    def command(self, depth: int, counters: tuple[str, ...]) -> s.Command:
        pick, below, chance = self.choices.pick, self.choices.below, self.choices.chance
        place = next(self.places)
        free = [name for name in self.names if name not in counters] or self.names
        if depth and chance(0.3):
            then = self.body(1 + below(2), depth - 1, counters)
            otherwise = self.body(below(2), depth - 1, counters)
            return s.If(self.expression(1), then, otherwise, place=place)
        if depth and chance(0.2):
            counter = s.Variable(pick(free))
            body = self.body(1 + below(2), depth - 1, (*counters, counter.name))
            return s.While(counter, (*body, _decrement(counter, place)), place=place)
        if self.callable and chance(0.15 if counters else 0.4):
            return self.call(pick(self.callable))
        return s.Assign(s.Variable(pick(free)), self.expression(2), place=place)

    def call(self, callee: s.Procedure) -> s.Call:
        arguments = tuple(s.Variable(self.choices.pick(self.names)) for _ in callee.parameters)
        return s.Call(callee.name, arguments, place=next(self.places))

    def expression(self, depth: int) -> s.Expression:
        if depth and self.choices.chance(0.3):
            return s.Sum(self.expression(depth - 1), self.expression(depth - 1))
        if self.choices.chance(0.7):
            return s.Variable(self.choices.pick(self.names))
        return s.Constant(self.choices.below(4))


def _decrement(counter: s.Variable, place: Place) -> s.Assign:
    """It shares the place of the loop that it ends, so that both go if it is refused."""
    return s.Assign(counter, s.Sum(counter, s.Constant(-1)), place=place)

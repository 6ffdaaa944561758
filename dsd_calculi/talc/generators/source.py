"""Source programs: written with no regard for levels, then rid of what the checker refuses."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import count, pairwise

from dsd_calculi.generating.arithmetic import Arithmetic, Numbers, initial_values, is_sharp
from dsd_calculi.generating.tuning import program_sizes
from dsd_calculi.parsing import is_within_limit
from dsd_calculi.talc.case import Case, SourceCase
from dsd_calculi.talc.generators.tuning import Pairing, Size, Writing
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.source.printer import show_source
from dsd_calculi.talc.toolchain import Toolchain
from dsd_engine.plugin import Choices, Place

_LEVELS: tuple[s.Level, ...] = ("low", "high")


def well_typed_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    writer = _Writer(choices)
    program = writer.program()
    refused = {error.place for error in toolchain.source_checker(program).derive().errors}
    procedures = tuple(replace(p, body=_without(p.body, refused)) for p in program.procedures)
    program = s.Program(program.variables, procedures, _without(program.main, refused))
    return source_cases(choices, program, writer.sizes[Size.TURNS])


def well_formed_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    writer = _Writer(choices)
    return source_cases(choices, writer.program(), writer.sizes[Size.TURNS])


def source_cases(choices: Choices, program: s.Program, turns: int = 0) -> Iterator[Case]:
    if choices.has_stretched and not is_within_limit(show_source(program)):
        return
    values = initial_values(choices, program, Pairing.VALUES, turns)
    for _ in range(Pairing.PAIRS):
        left = {each.name: choices.pick(values) for each in program.variables}
        secrets = [each.name for each in program.variables if each.level == "high"]
        changed = {name: choices.pick([v for v in values if v != left[name]]) for name in secrets}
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
        self.sizes = program_sizes(choices, Size.OF_SOURCE)
        self.numbers = Numbers(choices, Pairing.LITERALS)
        self.arithmetic = Arithmetic[s.Expression](
            choices, ("+",), lambda _, left, right: s.Sum(left, right), self.literal, self.variable
        )
        self.places = (Place(line, 1) for line in count(1))
        extra = max(self.sizes[Size.VARIABLES], self.sizes.large.get(Size.RELAY, 0))
        levels = [*_LEVELS, *[choices.pick(_LEVELS) for _ in range(extra)]]
        self.variables = tuple(s.Declaration(f"{e[0]}{n}", e) for n, e in enumerate(levels))
        self.is_chain = Size.PROCEDURES in self.sizes.large
        self.callable: list[s.Procedure] = []
        self.names: list[str] = []
        self.levels: dict[str, s.Level] = {}

    def program(self) -> s.Program:
        total = max(self.sizes[Size.PROCEDURES], Size.PARAMETERS in self.sizes.large)
        pcs = [self.choices.pick(_LEVELS) for _ in range(total)]
        if self.is_chain:
            # One refused call would cut the chain, so its pc changes at one link at most.
            first, second, turn = pcs[0], pcs[1], self.choices.below(total)
            pcs = [first] * turn + [second] * (total - turn)
        headers = [self.header(f"f{number}", pc) for number, pc in enumerate(pcs)]
        for header in headers:
            self.callable.append(self.procedure(header, headers))
        self.enter(())
        main = self.body(self.sizes[Size.COMMANDS], Writing.DEPTH_IN_MAIN, ())
        main = self.with_large_parts(main)
        if self.callable:
            main = (*main, self.call(self.callable[-1], total if self.is_chain else 1))
        is_shuffled = self.choices.chance(Writing.SHUFFLED)
        procedures = self.choices.shuffled(self.callable) if is_shuffled else self.callable
        return s.Program(self.variables, tuple(procedures), main)

    def header(self, name: str, pc: s.Level) -> s.Procedure:
        pick = self.choices.pick
        own = [f"x{number}" for number in range(self.sizes[Size.PARAMETERS])]
        if own and self.choices.chance(Writing.HIDES_A_VARIABLE):
            own[self.choices.below(len(own))] = pick(self.variables).name
        return s.Procedure(name, pc, tuple(s.Declaration(each, pick(_LEVELS)) for each in own), ())

    def enter(self, parameters: tuple[s.Declaration, ...]) -> None:
        self.names = [each.name for each in (*parameters, *parameters, *self.variables)]
        self.levels = {each.name: each.level for each in (*self.variables, *parameters)}

    def procedure(self, header: s.Procedure, headers: list[s.Procedure]) -> s.Procedure:
        pick, chance = self.choices.pick, self.choices.chance
        self.enter(header.parameters)
        if self.is_chain and not is_sharp(self.choices, len(headers)):
            return replace(header, body=self.link(len(headers)))
        body = self.body(pick(Writing.PROCEDURE_LENGTHS), Writing.DEPTH_IN_PROCEDURES, ())
        body = (*body, *self.link(len(headers))) if self.is_chain else self.with_large_parts(body)
        if chance(Writing.RECURSES):
            counter, place = s.Variable(pick(self.variables).name), next(self.places)
            callee = pick(headers) if chance(Writing.RECURSES_MUTUALLY) else header
            if all(each.name != counter.name for each in header.parameters):
                again = (_decrement(counter, place), self.call(callee))
                body = (s.If(counter, again, (), place=place), *body)
        return replace(header, body=body)

    def link(self, among: int) -> s.Body:
        return tuple(self.call(each, among) for each in self.callable[-1:])

    def with_large_parts(self, body: s.Body) -> s.Body:
        """One command goes deep among tests, and a loop may relay a value."""
        choices, commands = self.choices, list(body)
        depth, at = self.sizes[Size.NESTING], choices.below(len(body))
        for _ in range(depth):
            # Most tests are constant, so that runs get to the command.
            is_true, inner = choices.below(2), (commands[at],)
            guard = self.expression(0) if is_sharp(choices, depth) else s.Constant(is_true)
            arms = (inner, ()) if is_true else ((), inner)
            commands[at] = s.If(guard, *arms, place=next(self.places))
        if Size.RELAY in self.sizes.large or choices.chance(Writing.RELAYS):
            counter, *names = (s.Variable(name) for name in choices.shuffled(self.levels))
            pairs = pairwise(names[: self.sizes[Size.RELAY]])
            steps = [s.Assign(to, source, place=next(self.places)) for to, source in pairs]
            place = next(self.places)
            commands.insert(at, s.While(counter, (*steps, _decrement(counter, place)), place=place))
        return tuple(commands)

    def body(self, length: int, depth: int, counters: tuple[str, ...]) -> s.Body:
        # In a long body most loops would never end, since others count their counters down.
        return tuple(
            self.command(depth if is_sharp(self.choices, length) else 0, counters)
            for _ in range(length)
        )

    def command(self, depth: int, counters: tuple[str, ...]) -> s.Command:
        pick, chance = self.choices.pick, self.choices.chance
        place = next(self.places)
        free = [name for name in self.names if name not in counters] or self.names
        if depth and chance(Writing.CONDITIONAL):
            then = self.body(pick(Writing.ARM_LENGTHS), depth - 1, counters)
            otherwise = self.body(pick(Writing.ARM_LENGTHS) - 1, depth - 1, counters)
            return s.If(self.expression(Writing.GUARD_DEPTH), then, otherwise, place=place)
        if depth and chance(Writing.LOOP):
            counter = s.Variable(pick(free))
            body = self.body(pick(Writing.ARM_LENGTHS), depth - 1, (*counters, counter.name))
            return s.While(counter, (*body, _decrement(counter, place)), place=place)
        is_dear = counters or self.is_chain or Size.COMMANDS in self.sizes.large
        if self.callable and chance(Writing.CALL_IF_DEAR if is_dear else Writing.CALL):
            return self.call(pick(self.callable))
        return s.Assign(s.Variable(pick(free)), self.expression(Writing.VALUE_DEPTH), place=place)

    def call(self, callee: s.Procedure, among: int = 1) -> s.Call:
        """Of many arguments, in one call or `among` several, most are like their parameters."""
        arguments = []
        for parameter in callee.parameters:
            names = self.names
            if not is_sharp(self.choices, among * among * len(callee.parameters)):
                names = [name for name in names if self.levels[name] == parameter.level] or names
            arguments.append(s.Variable(self.choices.pick(names)))
        return s.Call(callee.name, tuple(arguments), place=next(self.places))

    def expression(self, depth: int) -> s.Expression:
        is_wide, length = self.numbers.are_wide, self.sizes.large.get(Size.EXPRESSION)
        core = self.arithmetic.term(depth) if is_wide else self.plain_expression(depth)
        if length and self.choices.chance(Writing.USES_LARGE_SIZE):
            return self.arithmetic.buried(core, length)
        return core

    def plain_expression(self, depth: int) -> s.Expression:
        if depth and self.choices.chance(Writing.SUM):
            return s.Sum(self.plain_expression(depth - 1), self.plain_expression(depth - 1))
        return self.variable() if self.choices.chance(Writing.VARIABLE) else self.literal()

    def variable(self) -> s.Expression:
        return s.Variable(self.choices.pick(self.names))

    def literal(self) -> s.Expression:
        return s.Constant(self.numbers.next())


def _decrement(counter: s.Variable, place: Place) -> s.Assign:
    """It shares the place of the loop that it ends, so that both go if it is refused."""
    return s.Assign(counter, s.Sum(counter, s.Constant(-1)), place=place)

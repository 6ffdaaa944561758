"""A whole calculus: assignments and conditionals, over two public and two secret variables."""

from dataclasses import dataclass

from dsd_harness.plugin import Choices, Machine

PUBLIC, SECRET = ("l", "m"), ("h", "k")
Sum = tuple[int | str, ...]  # numbers and variables to add up


@dataclass(frozen=True)
class Assign:
    target: str
    terms: Sum


@dataclass(frozen=True)
class If:
    terms: Sum
    then: tuple["Assign | If", ...]


@dataclass(frozen=True)
class State:
    program: tuple[Assign | If, ...]  # what is left to run
    store: dict[str, int]


class Checker:
    def is_secret(self, terms: Sum) -> bool:
        return any(term in SECRET for term in terms)

    def allows(self, command: Assign | If, secret_pc: bool = False) -> bool:
        secret = secret_pc or self.is_secret(command.terms)
        if isinstance(command, If):
            return all(self.allows(each, secret) for each in command.then)
        return command.target in SECRET or not secret


def any_command(choices: Choices) -> Assign | If:
    terms = tuple(choices.pick((1, *PUBLIC, *SECRET)) for _ in range(1 + choices.below(2)))
    if choices.chance(0.4):
        return If(terms, tuple(any_command(choices) for _ in range(1 + choices.below(2))))
    return Assign(choices.pick(PUBLIC + SECRET), terms)


class Tiny(Machine[Checker, State]):
    secrets_in = ("store",)

    def generate(self, choices: Choices, checker: Checker) -> State:
        program = filter(checker.allows, [any_command(choices) for _ in range(4)])
        return State(tuple(program), {name: choices.below(2) for name in PUBLIC + SECRET})

    def accepts(self, checker: Checker, state: State) -> bool:
        return all(map(checker.allows, state.program))

    def step(self, checker: Checker, state: State) -> State | None:
        if not state.program:
            return None
        command, rest, store = state.program[0], state.program[1:], state.store
        value = sum(term if isinstance(term, int) else store[term] for term in command.terms)
        if isinstance(command, If):
            return State(command.then + rest if value else rest, store)
        return State(rest, store | {command.target: value})

    def view(self, state: State) -> object:
        return [state.store[name] for name in PUBLIC]


TINY = Tiny()


@TINY.mutant("first-term-only")
class FirstTermOnly(Checker):
    """A sum has its first term's label."""

    def is_secret(self, terms: Sum) -> bool:
        return super().is_secret(terms[:1])


@TINY.mutant("forgets-outer-pc")
class ForgetsOuterPc(Checker):
    """An inner test replaces the pc, and does not raise it."""

    def allows(self, command: Assign | If, secret_pc: bool = False) -> bool:
        return super().allows(command, secret_pc and isinstance(command, Assign))

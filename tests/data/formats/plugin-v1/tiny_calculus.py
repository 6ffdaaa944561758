"""A complete plug-in: assignments and conditionals over two public and two secret variables."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from dsd_harness import plugin

# A statement is [":=", x, expression] or ["if", expression, then, otherwise], and an expression is
# a list of variables and numbers to add up. That is JSON already.
Block = list[Any]
Store = dict[str, int]
PUBLIC, SECRET = ("l", "m"), ("h", "k")


@dataclass(frozen=True)
class Case:
    program: Block
    left: Store
    right: Store


class Checker:
    """The thing under test. A mutant is a subclass with one method replaced."""

    def is_secret(self, expression: list[Any]) -> bool:
        return any(term in SECRET for term in expression)

    def raised(self, secret_pc: bool, condition: list[Any]) -> bool:
        return secret_pc or self.is_secret(condition)

    def accepts(self, block: Block, secret_pc: bool = False) -> bool:
        for form, first, *rest in block:
            if form == "if":
                if not all(self.accepts(arm, self.raised(secret_pc, first)) for arm in rest):
                    return False
            elif first in PUBLIC and (secret_pc or self.is_secret(rest[0])):
                return False
        return True


class FirstTermOnly(Checker):
    def is_secret(self, expression: list[Any]) -> bool:
        return expression[0] in SECRET


class ForgetsOuterPc(Checker):
    def raised(self, secret_pc: bool, condition: list[Any]) -> bool:
        return self.is_secret(condition)


def run(block: Block, store: Store) -> Store:
    for form, first, *rest in block:
        terms = first if form == "if" else rest[0]
        total = sum(store.get(term, term) for term in terms)
        store = run(rest[0 if total else 1], store) if form == "if" else store | {first: total}
    return store


def noninterference(checker: Checker, case: Case) -> plugin.Verdict:
    """Asks the checker only whether the theorem applies. Runs and definitions decide the rest."""
    if not checker.accepts(case.program):
        return plugin.SKIPPED
    left, right = run(case.program, case.left), run(case.program, case.right)
    for name in PUBLIC:
        if left[name] != right[name]:
            return plugin.violated(f"{name} ends as {left[name]} and as {right[name]}")
    return plugin.HOLDS


def any_statement(choices: plugin.Choices, depth: int) -> list[Any]:
    expression = [choices.pick((1, *PUBLIC, *SECRET)) for _ in range(1 + choices.below(2))]
    if depth and choices.chance(0.5):
        arms = [[any_statement(choices, depth - 1) for _ in range(choices.below(2))] for _ in "ab"]
        return ["if", expression, *arms]
    return [":=", choices.pick(PUBLIC + SECRET), expression]


def accepted_cases(choices: plugin.Choices, checker: Checker) -> Iterator[Case]:
    """Proposes, and lets the checker under test decide: a copy of the rules would hide its bugs."""
    proposals = [any_statement(choices, 2) for _ in range(4)]
    program = [statement for statement in proposals if checker.accepts([statement])]
    for _ in range(4):
        left = {name: choices.below(2) for name in PUBLIC + SECRET}
        yield Case(program, left, left | {name: choices.below(2) for name in SECRET})


def smaller_blocks(block: Block) -> Iterator[Block]:
    for at, (form, first, *rest) in enumerate(block):
        options: list[Block] = [[]]
        if form == "if":
            options += [*rest, *[[[form, [term], *rest]] for term in first]]
            options += [[[form, first, arm, rest[1]]] for arm in smaller_blocks(rest[0])]
            options += [[[form, first, rest[0], arm]] for arm in smaller_blocks(rest[1])]
        else:
            options += [[[form, first, [term]]] for term in rest[0]]
        yield from (block[:at] + option + block[at + 1 :] for option in options)


def shrink_program(_checker: Checker, case: Case) -> Iterator[Case]:
    return (replace(case, program=block) for block in smaller_blocks(case.program))


def show(block: Block, indent: str = "") -> str:
    text = ""
    for form, first, *rest in block:
        if form == "if":
            then, otherwise = (show(arm, indent + "  ") for arm in rest)
            text += f"{indent}if {' + '.join(map(str, first))}\n{then}{indent}else\n{otherwise}"
        else:
            text += f"{indent}{first} := {' + '.join(map(str, rest[0]))}\n"
    return text


def compare(title: str, left: Store, right: Store) -> plugin.Comparison:
    rows = [
        plugin.Row(x, str(left[x]), str(right[x]), x in SECRET, x in PUBLIC and left[x] != right[x])
        for x in PUBLIC + SECRET
    ]
    return plugin.Comparison(title, tuple(rows))


class Tiny(plugin.Calculus[Checker, Case]):
    name = "tiny"

    def __init__(self) -> None:
        claim = "An accepted program's public variables do not depend on its secrets."
        theorem = plugin.Property("noninterference", claim, noninterference, compares_runs=True)
        self.rules = {"sound": Checker}
        self.generators = [plugin.Generator("accepted programs", accepted_cases, [theorem])]
        self.shrink_steps = [shrink_program]

    def mutants(self) -> list[plugin.Mutant[Checker]]:
        return [
            plugin.Mutant("first-term-only", "A sum has its first term's label.", FirstTermOnly),
            plugin.Mutant("forgets-outer-pc", "An inner if replaces the pc.", ForgetsOuterPc),
        ]

    def encode(self, case: Case) -> dict[str, Any]:
        return {"program": case.program, "left": case.left, "right": case.right}

    def decode(self, data: dict[str, Any]) -> Case:
        return Case(data["program"], data["left"], data["right"])

    def exhibit(self, toolchain: Checker, case: Case, property_name: str) -> plugin.Exhibit:
        ends = run(case.program, case.left), run(case.program, case.right)
        tables = compare("start", case.left, case.right), compare("end", *ends)
        return plugin.Exhibit((plugin.Listing("source", show(case.program)),), None, tables)


TINY = Tiny()

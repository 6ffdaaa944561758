"""Infers the types of temporaries (Γ_t), which the thesis leaves open.

Each temporary is assigned once and types form a chain, so the least type that its assignment
allows is the best for all its uses.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from dsd_core.ir import instructions as ir
from dsd_core.labels.label import VARIABLE_TYPES
from dsd_core.rules.inference import Inference
from dsd_core.syntax import tree

_NEXT_TYPE = {"BOT": "XDELTA", "XDELTA": "TOP"}
# How the premises end whose flows lead into the assigned variable.
_INTO_TARGET = (".value", ".result", ".pc")


@dataclass(slots=True)
class Guess:
    """The types that always serve for compiled code, and how the temporaries are used."""

    types: dict[str, str]
    read: set[str] = field(default_factory=set)
    tested: set[str] = field(default_factory=set)
    is_compiled: bool = True

    def floors(self) -> Iterator[dict[str, str]]:
        """Types to start the search from.

        A tested temporary is part of a pc, and may have to be higher than its value needs for
        that pc to equal another where paths meet.
        """
        least = dict.fromkeys(self.read, "BOT")
        yield least
        if self.tested:
            for higher in _NEXT_TYPE.values():
                yield least | dict.fromkeys(self.tested, higher)


def first_guess(code: ir.IrCode, variable_types: Mapping[str, str]) -> Guess:
    """TOP for what is never read, and the type of the variable for what is only stored."""
    guess = Guess(dict.fromkeys(code.temporaries, "TOP"))
    # Compiled code reads back only the results of `new` and calls, never a saved value.
    saved: set[str] = set()
    for instruction, stack in zip(code.instructions, code.stacks, strict=True):
        if type(instruction) is ir.Branch:
            guess.tested.update(_temporaries_in((instruction.condition,), guess.types))
        elif type(instruction) is ir.Block and instruction.assignments and stack is not None:
            *saves, last = instruction.assignments
            saved.update(each.target for each in saves if type(each) is tree.Assign)
            if type(last) is tree.Assign and len(stack) == 1 and type(last.value) is tree.Variable:
                if last.value.name in guess.types and last.target in variable_types:
                    guess.types[last.value.name] = variable_types[last.target]
                    guess.read.add(last.value.name)
                    guess.is_compiled &= last.value.name not in saved
            elif others := _temporaries_in(stack, guess.types):
                guess.read.update(others)
                guess.is_compiled = False
    if guess.tested:
        guess.read |= guess.tested
        guess.is_compiled = False
    return guess


def _temporaries_in(expressions: tuple[tree.Expression, ...], names: dict[str, str]) -> list[str]:
    return [
        node.name
        for node in tree.walk_expressions(expressions)
        if type(node) is tree.Variable and node.name in names
    ]


def least_types(
    derive: Callable[[dict[str, str]], Inference], floor: dict[str, str]
) -> dict[str, str]:
    """Raise each temporary, from `floor`, until what is assigned to it may flow there."""
    types = dict(floor)
    while _raise_in_order(derive(types), types):
        pass
    return types


def _raise_in_order(typing: Inference, types: dict[str, str]) -> bool:
    """One pass in which later temporaries see earlier ones raised. Pcs wait for the next pass."""
    rules, raised = typing.graph.rules, False
    rules.types = current = dict(rules.types)
    for edge in typing.graph.edges:
        step = edge.step
        if step is None or (not step.demands and not raised):
            continue
        assignment = step.assignment
        if isinstance(assignment, tree.Write) or types.get(assignment.target, "TOP") == "TOP":
            continue
        sources = [left for premise, left, _ in step.demands if premise.endswith(_INTO_TARGET)]
        if raised and isinstance(assignment, tree.Assign) and tree.path_of(assignment.value):
            sources.append(rules.label(assignment.value))
        name = assignment.target
        for atom in sorted({atom for label in sources for atom in label}):
            while types[name] != "TOP" and typing.trace(
                [("", (atom, VARIABLE_TYPES[types[name]]), edge.source, assignment.place, step)],
                open_entry=False,
            ):
                types[name] = current[name] = _NEXT_TYPE[types[name]]
                raised = True
    return raised

"""A program with two initial states, and what an observer sees of a state."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.source import wellformed as source_rules
from dsd_calculi.talc.source.parser import parse_source
from dsd_calculi.talc.source.printer import show_source
from dsd_calculi.talc.target import syntax as t
from dsd_calculi.talc.target import wellformed as target_rules
from dsd_calculi.talc.target.parser import parse_target
from dsd_calculi.talc.target.printer import show_state, show_target
from dsd_engine.plugin import SourceText


@dataclass(frozen=True, slots=True)
class SourceCase:
    """The observer sees the low variables."""

    program: s.Program
    left: s.Store
    right: s.Store


@dataclass(frozen=True, slots=True)
class TargetCase:
    program: t.Program
    observer: str
    left: t.State
    right: t.State

    def sees(self, held: t.Type) -> bool:
        levels = self.program.lattice.by_name
        return isinstance(held, t.Labelled) and levels[held.level].flows_to(levels[self.observer])


Case = SourceCase | TargetCase


class Location(NamedTuple):
    """One word of a state."""

    name: str
    offset: int
    type: t.Type
    visible: bool

    def __str__(self) -> str:
        return self.name if t.REGISTER_NAME.fullmatch(self.name) else f"{self.name}({self.offset})"

    def read(self, state: t.State) -> t.Value:
        return state[self.name][self.offset]


def locations(case: TargetCase) -> Iterator[Location]:
    """Definitions 1 to 3. A field is visible if both its own level and its tuple's are."""
    hidden = {d.name for d in case.program.data if not case.sees(t.Labelled(d.shape, d.level))}
    for name, types in case.program.state_types().items():
        for offset, held in enumerate(types):
            yield Location(name, offset, held, name not in hidden and case.sees(held))


def visible_difference(case: Case) -> str | None:
    """A place where the observer can tell the initial states apart."""
    if isinstance(case, SourceCase):
        lows = [each.name for each in case.program.variables if each.level == "low"]
        return next((name for name in lows if case.left[name] != case.right[name]), None)
    seen = (each for each in locations(case) if each.visible)
    return next((str(each) for each in seen if each.read(case.left) != each.read(case.right)), None)


def why_invalid(case: Case) -> str | None:
    if isinstance(case, SourceCase):
        if not set(case.left) == set(case.right) == {v.name for v in case.program.variables}:
            return "a state does not give exactly the program's variables"
        errors = source_rules.malformations(case.program)
    else:
        if case.observer not in case.program.lattice.by_name:
            return f"the observer '{case.observer}' is not in the lattice"
        sizes = {name: len(types) for name, types in case.program.state_types().items()}
        if any({n: len(w) for n, w in e.items()} != sizes for e in (case.left, case.right)):
            return "a state does not give exactly the words of the program's data and registers"
        errors = target_rules.malformations(case.program, *case.left.values(), *case.right.values())
    if error := next(errors, None):
        return error.message
    difference = visible_difference(case)
    return difference and f"the observer sees {difference}, and the states differ there"


def encode(case: Case) -> dict[str, Any]:
    if isinstance(case, SourceCase):
        stores = {"left": dict(case.left), "right": dict(case.right)}
        return {"language": "source", "program": show_source(case.program), **stores}
    return {
        "language": "target",
        "program": show_target(case.program),
        "observer": case.observer,
        "left": show_state(case.left),
        "right": show_state(case.right),
    }


def decode(data: dict[str, Any]) -> Case:
    sides = (data["left"], data["right"])
    if data["language"] == "source":
        stores = [{str(name): int(value) for name, value in side.items()} for side in sides]
        return SourceCase(parse_source(SourceText("program", data["program"]))[0], *stores)
    if data["language"] != "target":
        raise ValueError(f"unknown language {data['language']!r}")
    (program, left), (_, right) = [
        parse_target(SourceText("program", data["program"] + side)) for side in sides
    ]
    return TargetCase(program, str(data["observer"]), left, right)

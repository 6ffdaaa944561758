"""What an observer sees of a final state (Definition 4.4), going by declared types alone."""

from dsd_calculi.cps.syntax import Program
from dsd_calculi.cps.values import Cell, Closure, Outcome, Value, base_text
from dsd_engine.plugin import Domain

View = dict[str, object]
"""What is at each visible place."""


def view(program: Program, outcome: Outcome, observer: Domain) -> View:
    """Addresses cannot be seen, so new cells are numbered as the observer meets them.

    A closure is seen as its code; what it has captured shows when it is called.
    """
    names: dict[Cell, str] = {}

    def name_of(cell: Cell) -> str:
        if not cell.name.startswith("#"):
            return cell.name
        return names.setdefault(cell, f"new cell {len(names) + 1}")

    def appearance(value: Value) -> object:
        if isinstance(value.base, Closure):
            return _Code(value.base)
        return f"&{name_of(value.base)}" if isinstance(value.base, Cell) else base_text(value)

    visible = {name_of(cell): cell for cell in outcome.memory if cell.type.label.flows_to(observer)}
    seen = {name: appearance(cell.content) for name, cell in visible.items()}
    if outcome.result is not None and program.result.label.flows_to(observer):
        seen["result"] = appearance(outcome.result)
    return seen


def differences(left: View, right: View) -> list[str]:
    return [place for place in left | right if left.get(place) != right.get(place)]


class _Code:
    """Equal when it is the same piece of the program."""

    def __init__(self, closure: Closure) -> None:
        self.code = closure.code

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Code) and self.code is other.code

    def __str__(self) -> str:
        return f"<code {self.code.name}>"

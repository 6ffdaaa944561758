"""Fills a state with values of the inferred shapes, growing the heap as references need it."""

from collections import deque

from dsd_base.lattice import Lattice
from dsd_core.runtime.state import REFERENCES, Reference, Slots, State, Value
from dsd_engine.choices import Choices
from dsd_fuzz.leaks.numbers import Numbers
from dsd_fuzz.leaks.shapes import Shape, Shapes
from dsd_fuzz.leaks.usage import FIELD

_DEPTHS = (1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 7, 12, 40)
# Enough for a long list; a tree of that depth would never be finished.
_MOST_OBJECTS = 48


class Filler:
    """Draws a style once, so that some states are all lists, all cycles or all small numbers."""

    def __init__(
        self,
        choices: Choices,
        shapes: Shapes,
        numbers: Numbers,
        lattice: Lattice,
        state: State,
        reach: int,
    ) -> None:
        """`reach` multiplies the largest sizes."""
        self.choices, self.shapes, self.numbers = choices, shapes, numbers
        self.state = state
        self.depth = choices.pick(_DEPTHS)
        if self.depth == _DEPTHS[-1] and reach > 1:
            self.depth += choices.below(self.depth * (reach - 1))
        self.most_objects = len(state.heap) + min(4 * self.depth, _MOST_OBJECTS * reach)
        self.variable_aliases = choices.pick((0, 0, 0.3, 0.8))
        self.field_aliases = choices.pick((0, 0, 0, 0, 0.15, 0.5))
        self.ends_in_null = choices.chance(0.8)
        self.odd_kinds = choices.pick((0, 0, 0, 0, 0, 0, 0.1, 0.5))
        self.unusual_numbers = choices.pick((0, 0, 0.2, 0.5, 1))
        self.usual_domain = choices.pick(
            (lattice.bottom, lattice.top, choices.pick(lattice.domains))
        )
        self.unusual_domains = choices.pick((1, 1, 1, 0.4, 0.1))
        # Chance alone seldom makes two domains incomparable.
        inner = lattice.domains[1:-1]
        self.domains = inner if len(inner) > 1 and choices.chance(0.4) else lattice.domains
        self.latest_number = 0
        self.unfilled: deque[tuple[int, int]] = deque()

    def put(self, slots: Slots, name: str, shape: Shape) -> None:
        """Objects that this makes stay empty until `finish`."""
        slots[name] = self._value(shape, 0, None)

    def finish(self) -> None:
        state, layouts = self.state, self.shapes.usage.program.layouts
        while self.unfilled:
            address, depth = self.unfilled.popleft()
            owner = state.classes[address]
            for field in layouts[owner]:
                state.heap[address][field] = self._value(self.shapes[FIELD, field], depth, owner)

    def _value(self, shape: Shape, depth: int, owner: str | None) -> Value:
        choices = self.choices
        is_odd = self.odd_kinds and choices.chance(self.odd_kinds)
        kind = choices.pick(shape.possible if is_odd else shape.likely)
        if kind == "domain":
            is_unusual = choices.chance(self.unusual_domains)
            return choices.pick(self.domains) if is_unusual else self.usual_domain
        if shape.nullable and (is_odd or kind == "reference") and choices.chance(0.08):
            return None
        if kind == "reference":
            return self._reference(shape, depth, owner)
        if not choices.chance(self.unusual_numbers):
            return self.numbers.small()
        if choices.chance(0.8):
            self.latest_number = self.numbers.unusual()
        return self.latest_number

    def _reference(self, shape: Shape, depth: int, owner: str | None) -> Reference | None:
        choices, state = self.choices, self.state
        is_full = depth > 0 and (depth >= self.depth or len(state.heap) >= self.most_objects)
        if is_full and shape.nullable and self.ends_in_null:
            return None
        classes = shape.ends if is_full and shape.ends and self.ends_in_null else shape.classes
        if is_full or choices.chance(self.field_aliases if depth else self.variable_aliases):
            fitting = [at for at, name in enumerate(state.classes) if name in classes]
            if fitting:
                return REFERENCES[choices.pick(fitting)]
        name = choices.pick(classes)
        # Unrelated classes may share a field such as `next`, and each mostly links to its own.
        if owner is not None and owner in classes and choices.chance(0.7):
            name = owner
        self.unfilled.append((len(state.heap), depth + 1))
        return state.allocate(name, {})

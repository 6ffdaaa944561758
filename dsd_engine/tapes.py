"""The choices that made a program, written down so that fewer and simpler ones can be tried."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from dsd_engine.choices import Choices, Item

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

# A generator that retries until it has luck would go on for ever on zeros.
_MOST_BEYOND_THE_END = 2000
_RUN_LENGTHS = (32, 16, 8, 6, 5, 4, 3, 2, 1)


class Drawn(NamedTuple):
    strategy: Any
    value: Any


Tape = tuple[int | Drawn, ...]


class RanOutError(BaseException):
    """Not an Exception, so that no generator takes it for a failure of its own."""


class Recorded(Choices):
    """Passes on the decisions of `source`, and keeps them."""

    def __init__(self, source: Choices) -> None:
        self._source = source
        self.reach = source.reach
        self.tape: list[int | Drawn] = []

    def below(self, limit: int) -> int:
        self.tape.append(number := self._source.below(limit))
        return number

    def chance(self, probability: float) -> bool:
        self.tape.append(happens := self._source.chance(probability))
        return happens

    def draw(self, strategy: "SearchStrategy[Item]") -> Item:
        self.tape.append(Drawn(strategy, value := self._source.draw(strategy)))
        return value

    def again(self) -> Choices:
        return Replayed(tuple(self.tape), self.reach)


class Replayed(Choices):
    """Plays a tape, and then takes the first option of every choice."""

    def __init__(self, tape: Tape, reach: float) -> None:
        self.reach = reach
        self._entries = iter((*tape, *[0] * _MOST_BEYOND_THE_END))

    def _next(self) -> int | Drawn:
        if (entry := next(self._entries, None)) is None:
            raise RanOutError
        return entry

    def below(self, limit: int) -> int:
        entry = self._next()
        return max(0, min(int(entry), limit - 1)) if isinstance(entry, int) else 0

    def chance(self, probability: float) -> bool:
        return (self.below(2) == 1 and probability > 0) or probability >= 1

    def draw(self, strategy: "SearchStrategy[Item]") -> Item:
        from dsd_engine.strategy_values import value_of

        entry = self._next()
        if isinstance(entry, Drawn) and (
            entry.strategy is strategy or repr(entry.strategy) == repr(strategy)
        ):
            return entry.value  # type: ignore[no-any-return]
        return value_of(strategy, "", 0)


def tape_size(tape: Tape) -> tuple[int, ...]:
    return len(tape), *[each if isinstance(each, int) else 1 for each in tape]


def shorter_tapes(tape: Tape) -> Iterator[Tape]:
    """A run of choices goes. An earlier choice may have counted it, and then counts one fewer."""
    for length in _RUN_LENGTHS:
        for start in range(len(tape) - length, -1, -1 if length <= 8 else -length):
            rest = tape[start + length :]
            yield tape[:start] + rest
            if start and isinstance(count := tape[start - 1], int) and count:
                yield (*tape[: start - 1], count - 1, *rest)


def simpler_tapes(tape: Tape) -> Iterator[Tape]:
    for at, entry in enumerate(tape):
        lower = (0, entry // 2, entry - 1) if isinstance(entry, int) else (0,)
        for number in dict.fromkeys(lower) if entry else ():
            yield (*tape[:at], number, *tape[at + 1 :])

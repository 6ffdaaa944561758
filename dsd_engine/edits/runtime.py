"""What edited code calls. A process runs one edit, so one flag says whether it was reached.

A bound is reached when it first cuts something off, and a cache when it first answers.
"""

import inspect
from collections import OrderedDict
from collections.abc import Callable, Generator, Hashable, Iterable, Iterator
from functools import wraps
from itertools import count
from typing import Any

RUNTIME = "__edit__"
"""The name under which edited code finds this module."""

# An unbounded cache would be killed for its memory, and not for its wrong answers.
_CACHE_ENTRIES = 1024
_NOTHING: Any = object()

Function = Callable[..., Any]

reached = False


def reach() -> None:
    global reached
    reached = True


def first_turns(limit: int, items: Iterable[Any]) -> Iterator[Any]:
    for turn, item in enumerate(items):
        if turn == limit:
            reach()
            return
        yield item


def without_first(items: Iterable[Any]) -> Iterator[Any]:
    rest = iter(items)
    if next(rest, _NOTHING) is not _NOTHING:
        reach()
        yield from rest


def without_last(items: Iterable[Any]) -> Iterator[Any]:
    held = _NOTHING
    for item in items:
        if held is not _NOTHING:
            yield held
        held = item
    if held is not _NOTHING:
        reach()


def allowance(limit: int) -> Callable[[], bool]:
    """For a `while` loop: says whether it may have another turn."""
    turns = count()

    def another() -> bool:
        if next(turns) < limit:
            return True
        reach()
        return False

    return another


def stops_at_depth(limit: int, returning: Any = _NOTHING) -> Callable[[Function], Function]:
    """A call inside `limit` others gives the latest result again, or yields nothing."""
    depth, latest = 0, returning

    def decorate(function: Function) -> Function:
        def call(*arguments: Any, **named: Any) -> Any:
            nonlocal depth, latest
            # Until some call has ended, there is no value of the right type to give.
            if depth >= limit and latest is not _NOTHING:
                reach()
                return latest
            depth += 1
            try:
                latest = function(*arguments, **named)
            finally:
                depth -= 1
            return latest

        def generate(*arguments: Any, **named: Any) -> Generator[Any, None, Any]:
            nonlocal depth
            if depth >= limit:
                reach()
                return None
            items = function(*arguments, **named)
            while True:
                # A generator is inside another only while that one runs.
                depth += 1
                try:
                    item = next(items)
                except StopIteration as end:
                    return end.value
                finally:
                    depth -= 1
                yield item

        return wraps(function)(generate if inspect.isgeneratorfunction(function) else call)

    return decorate


def cached(ignoring: str, per_self: bool = False) -> Callable[[Function], Function]:
    """Remembers results by every argument but one."""

    def decorate(function: Function) -> Function:
        code = function.__code__
        positional = code.co_varnames[: code.co_argcount]
        ignored = positional.index(ignoring) if ignoring in positional else None
        entries: OrderedDict[Hashable, tuple[Any, ...]] = OrderedDict()

        @wraps(function)
        def call(*arguments: Any, **named: Any) -> Any:
            key = tuple(
                (place, id(value) if per_self and place == 0 else _key(value))
                for place, value in (*enumerate(arguments), *named.items())
                if place not in (ignored, ignoring)
            )
            if key in entries:
                reach()
                entries.move_to_end(key)
                return entries[key][0]
            result = function(*arguments, **named)
            # The arguments are kept alive, so that no other object gets the id of one.
            entries[key] = (result, arguments, named)
            if len(entries) > _CACHE_ENTRIES:
                entries.popitem(last=False)
            return result

        return call

    return decorate


def _key(value: Any) -> object:
    try:
        hash(value)
    except TypeError:
        return id(value)
    return type(value), value

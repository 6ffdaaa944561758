"""Formulas over bit vectors, in SMT-LIB's words. Equal terms are one object, and constants fold."""

import math
import time
from collections.abc import Iterable
from typing import final

TRUTH = 0
"""The width of a term that is true or false."""

_CLOCK_EVERY = 2048


class TooLargeError(Exception):
    """The formula needs more work than it may have."""


class OutOfTimeError(Exception):
    pass


@final
class Term:
    """A constant has a `value`, which is unsigned. An unknown function's name begins with `|`."""

    __slots__ = ("arguments", "number", "operator", "value", "width")

    def __init__(
        self, number: int, operator: str, width: int, arguments: tuple["Term", ...]
    ) -> None:
        self.number, self.operator, self.width, self.arguments = number, operator, width, arguments
        self.value: int | None = None


class Terms:
    """Makes the terms of one formula, and counts the work."""

    def __init__(self, most_work: float = math.inf, deadline: float = math.inf) -> None:
        self.most_work, self.deadline, self.work = most_work, deadline, 0
        self._made: dict[tuple[str, int, tuple[Term, ...]], Term] = {}
        self._names: dict[object, str] = {}
        self.true, self.false = self.make("true", TRUTH), self.make("false", TRUTH)
        self.true.value, self.false.value = 1, 0

    def spend(self) -> None:
        """Raises TooLargeError or OutOfTimeError."""
        self.work += 1
        if self.work % _CLOCK_EVERY == 0:
            if self.work > self.most_work:
                raise TooLargeError
            if time.monotonic() > self.deadline:
                raise OutOfTimeError

    def make(self, operator: str, width: int, *arguments: Term) -> Term:
        key = (operator, width, arguments)
        if (term := self._made.get(key)) is None:
            self.spend()
            term = self._made[key] = Term(len(self._made), operator, width, arguments)
        return term

    def constant(self, value: int, width: int) -> Term:
        value &= (1 << width) - 1
        term = self.make(f"(_ bv{value} {width})", width)
        term.value = value
        return term

    def truth(self, holds: object) -> Term:
        return self.true if holds else self.false

    def unknown(self, key: object, width: int, *arguments: Term) -> Term:
        """The same key names the same variable, or function. No text of the user's is in a name."""
        name = self._names.setdefault(key, f"|u{len(self._names)}|")
        return self.make(name, width, *arguments)

    def widened(self, term: Term, width: int) -> Term:
        return self.make(f"(_ zero_extend {width - term.width})", width, term)

    def negation(self, term: Term) -> Term:
        if term.value is not None:
            return self.truth(not term.value)
        return term.arguments[0] if term.operator == "not" else self.make("not", TRUTH, term)

    def all(self, *terms: Term) -> Term:
        return self._connected("and", self.true, self.false, terms)

    def any(self, *terms: Term) -> Term:
        return self._connected("or", self.false, self.true, terms)

    def _connected(self, name: str, neutral: Term, decisive: Term, terms: Iterable[Term]) -> Term:
        kept = dict.fromkeys(terms)
        kept.pop(neutral, None)
        if decisive in kept or any(t.operator == "not" and t.arguments[0] in kept for t in kept):
            return decisive
        return self.make(name, TRUTH, *kept) if len(kept) > 1 else next(iter(kept), neutral)

    def implies(self, premise: Term, conclusion: Term) -> Term:
        return self.any(self.negation(premise), conclusion)

    def choice(self, condition: Term, then: Term, otherwise: Term) -> Term:
        if then is otherwise or condition is self.true:
            return then
        if condition is self.false:
            return otherwise
        if then.width == TRUTH and then.value is not None:
            if then.value:
                return self.any(condition, otherwise)
            return self.all(self.negation(condition), otherwise)
        if then.width == TRUTH and otherwise.value is not None:
            return self.implies(condition, then) if otherwise.value else self.all(condition, then)
        return self.make("ite", then.width, condition, then, otherwise)

    def equal(self, one: Term, other: Term) -> Term:
        if one is other or (one.value is not None and other.value is not None):
            return self.truth(one is other)
        if one.value is not None or (other.value is None and one.number > other.number):
            one, other = other, one
        if other.value is not None:
            if one.operator.startswith("(_ zero_extend") and other.value >> one.arguments[0].width:
                return self.false
            if one.operator == "ite" and None not in [arm.value for arm in one.arguments[1:]]:
                condition, then, otherwise = one.arguments
                return self.choice(
                    condition, self.truth(then is other), self.truth(otherwise is other)
                )
        return self.make("=", TRUTH, one, other)

    def below(self, term: Term, limit: int) -> Term:
        """Unsigned."""
        if term.value is not None or limit >> term.width:
            return self.truth((term.value or 0) < limit)
        return self.make("bvult", TRUTH, term, self.constant(limit, term.width))


def parts_of(terms: Iterable[Term]) -> list[Term]:
    """The terms and all that they are made of, each after its arguments."""
    found = list(seen := set(terms))
    for term in found:
        for each in term.arguments:
            if each not in seen:
                seen.add(each)
                found.append(each)
    return sorted(found, key=lambda term: term.number)

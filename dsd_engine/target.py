"""What is being tested, by name: small enough to store, and to send to any worker."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache
from typing import Any

from dsd_base.diagnostics import InputError
from dsd_engine.calculus import DEFAULT_RULES, Calculus
from dsd_engine.locations import load
from dsd_engine.search import Search

LARGEST_SIZE = 100


@dataclass(frozen=True, slots=True)
class Target:
    """`location` says where the Calculus is. No `properties` means all of them."""

    location: str
    rules: str = DEFAULT_RULES
    mutant: str | None = None
    properties: tuple[str, ...] = ()
    size: float = 1.0

    @property
    def calculus(self) -> Calculus[Any, Any]:
        calculus: Calculus[Any, Any] = load(self.location)
        return calculus

    @property
    def toolchain(self) -> Any:
        return _toolchain(self.location, self.rules, self.mutant)

    @property
    def subject(self) -> str:
        return f"mutant '{self.mutant}'" if self.mutant else f"the {self.rules} rules"

    def search(self) -> Search:
        return Search(self.calculus, self.toolchain, self.properties, self.size)

    def validated(self) -> "Target":
        """With the rules of its mutant. Raises InputError for a name that the calculus lacks."""
        calculus = self.calculus
        require_known("rules", self.rules, calculus.rules)
        rules = self.rules
        if self.mutant is not None:
            rules_of = {each.name: each.rules for each in calculus.mutants()}
            require_known("mutant", self.mutant, rules_of)
            if self.rules not in (DEFAULT_RULES, rules := rules_of[self.mutant]):
                own = "default" if rules == DEFAULT_RULES else rules
                raise InputError.about("--mutant", f"this mutant changes the {own} rules only")
        for name in self.properties:
            require_known("property", name, calculus.properties)
        return replace(self, rules=rules)


def valid_size(size: float) -> float:
    """Raises ValueError. Beyond the upper end, single programs would pass for hangs."""
    if not 0 < size <= LARGEST_SIZE:
        raise ValueError(f"the size must be above 0 and at most {LARGEST_SIZE}, not {size:g}")
    return size


@cache
def _toolchain(location: str, rules: str, mutant: str | None) -> Any:
    calculus = Target(location).calculus
    if mutant is None:
        return calculus.rules[rules]()
    return next(each for each in calculus.mutants() if each.name == mutant).build()


def require_known(kind: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        close = list(known) if len(known) <= 20 else get_close_matches(name, known, 5, 0.3)
        hints = [f"try: {', '.join(close)}"] if close else []
        raise InputError.about(f"--{kind}", f"unknown {kind} '{name}'", *hints)

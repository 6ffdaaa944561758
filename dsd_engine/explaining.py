"""Makes a counterexample a finding: blames it, shrinks it, and looks for the leak behind it."""

import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from dsd_engine.blame import Blame
from dsd_engine.exhibit import Exhibit, Listing
from dsd_engine.finding import Finding, digest
from dsd_engine.search import (
    NO_CRASH,
    Counterexample,
    Search,
    crash_evidence,
    crash_traceback,
    judge,
)
from dsd_engine.shrinker import crash_site, shrink
from dsd_engine.target import Target
from dsd_engine.verdict import HOLDS, Breach

_WHILE_GENERATING = Exhibit((), notes=("It happened while a program was being generated.",))
# A count, and a seed of its own, keep the result the same on every machine.
_PROGRAMS_FOR_A_LEAK = 300
_leaks: dict[tuple[Target, str], Counterexample | None] = {}


class Explanation:
    """`on_attempt` is called all along. A crash in the calculus's own helpers becomes a note."""

    def __init__(self, target: Target, on_attempt: Callable[[], None] = lambda: None) -> None:
        self.target, self.calculus, self.toolchain = target, target.calculus, target.toolchain
        self.on_attempt = on_attempt
        self.crashes: dict[str, Exception] = {}

    def blame(self, found: Counterexample) -> Blame | None:
        if found.case is None or found.property == NO_CRASH:
            return None
        self.on_attempt()
        try:
            blame = self.calculus.blame(self.toolchain, found.case, found.property)
        except Exception as error:
            self.crashes.setdefault("blaming", error)
            return None
        return blame

    def finding(self, found: Counterexample, blame: Blame | None) -> Finding:
        if found.case is not None and (why := self.calculus.why_invalid(found.case)):
            raise RuntimeError(f"a generator of '{self.calculus.name}' made an invalid case: {why}")
        smallest = self.shrunk(found, blame)
        lesser = self.describe(smallest, blame)
        leak = None
        if lesser.breach in ("broken lemma", "disagreement", "broken postcondition"):
            # Shrinking for a lemma may have removed the very statement that shows the leak.
            leak = (
                self.leak_in(smallest, blame) or self.leak_in(found, blame) or self.leak_of(blame)
            )
        if leak is None:
            return lesser
        graver = self.describe(self.shrunk(leak, blame), blame)
        first_seen_as = f"{smallest.property}: {smallest.evidence}"
        return replace(graver, first_seen_as=first_seen_as, variants=(lesser,))

    def is_of(self, blame: Blame | None, name: str, case: Any) -> bool:
        return blame is None or _key(self.blame(Counterexample(name, case, ""))) == blame.key

    def shrunk(self, found: Counterexample, blame: Blame | None) -> Counterexample:
        """Where a toolchain has several bugs, a case must not shrink into another's."""

        def is_same_bug(case: Any) -> bool:
            is_as_grave = not is_leak or self.breach(found.property, case) == "leak"
            return is_as_grave and self.is_of(blame, found.property, case)

        def on_crash(error: Exception) -> None:
            self.crashes.setdefault("a shrinking step", error)

        is_leak = self.breach(found.property, found.case) == "leak"
        calculus, toolchain, alive = self.calculus, self.toolchain, self.on_attempt
        return shrink(calculus, toolchain, found, alive, is_same_bug=is_same_bug, on_crash=on_crash)

    def breach(self, name: str, case: Any) -> Breach | None:
        broken = self.calculus.property_named(name)
        if broken is None or case is None or broken.is_remark:
            return None
        # To judge a user's program again could call their Python, and says nothing new.
        is_searched = name in self.calculus.properties
        return broken.breach_of(
            judge(self.calculus, self.toolchain, case, name) if is_searched else HOLDS
        )

    def leak_properties(self) -> list[str]:
        wanted = self.target.properties
        return [
            name
            for name, each in self.calculus.properties.items()
            if each.breach_of(HOLDS) == "leak" and (name in wanted or not wanted)
        ]

    def leak_in(self, found: Counterexample, blame: Blame | None) -> Counterexample | None:
        """In the same program, from other states."""
        names = self.leak_properties()
        for case in self.calculus.related_cases(self.toolchain, found.case) if names else ():
            self.on_attempt()
            for name in names:
                verdict = judge(self.calculus, self.toolchain, case, name)
                if verdict.status == "violated" and self.is_leak_of(blame, name, case):
                    return Counterexample(name, case, verdict.reason)
        return None

    def leak_of(self, blame: Blame | None) -> Counterexample | None:
        """In another program, with the same rule to blame."""
        if blame is None or not (names := self.leak_properties()):
            return None
        if (key := (self.target, blame.key)) not in _leaks:
            search = Search(self.calculus, self.toolchain, names)
            search.weigh_evenly()
            search.on_case = lambda _: self.on_attempt()
            met = filter(None, map(partial(search.try_seeded, 0), range(_PROGRAMS_FOR_A_LEAK)))
            _leaks[key] = next((f for f in met if self.is_leak_of(blame, f.property, f.case)), None)
        return _leaks[key]

    def is_leak_of(self, blame: Blame | None, name: str, case: Any) -> bool:
        return self.breach(name, case) == "leak" and self.is_of(blame, name, case)

    def describe(self, found: Counterexample, blame: Blame | None) -> Finding:
        """A counterexample as it stands."""
        calculus, target, case = self.calculus, self.target, found.case
        encoded = None if case is None else calculus.encode(case)
        if blame is not None and encoded is not None:
            blame = self.placed(blame, replace(found, case=encoded))
        is_crash = found.property == NO_CRASH or case is None
        shape = crash_site(found.evidence) if is_crash else calculus.shape(case)
        return Finding(
            calculus.name,
            target.rules,
            target.mutant,
            found.property,
            found.evidence,
            group_of(blame) if blame else digest(f"{found.property}/{shape}"),
            (2**31,) if case is None else calculus.size(case),
            encoded,
            self.exhibit(found, encoded),
            search_size=target.size,
            breach=self.breach(found.property, case),
            blame=blame,
            is_of_toolchain=found.property not in [each.name for each in calculus.replay_only],
            commands=dict(calculus.commands),
        )

    def placed(self, blame: Blame, encoded: Counterexample) -> Blame:
        """Only a case that was read from its text has lines."""
        try:
            again = self.blame(replace(encoded, case=self.calculus.decode(encoded.case)))
        except Exception as error:
            self.crashes.setdefault("decoding", error)
            return blame
        return again if again is not None and again.key == blame.key else blame

    def exhibit(self, found: Counterexample, encoded: dict[str, Any] | None) -> Exhibit:
        shown = _WHILE_GENERATING
        if found.case is not None:
            try:
                shown = self.calculus.exhibit(self.toolchain, found.case, found.property)
            except Exception as error:
                # A toolchain that crashes must not cost us the finding that says so.
                shown = _unexplained(encoded)
                if not found.crash:
                    self.crashes.setdefault("laying the case out", error)
        listings = [Listing("traceback", found.crash)] if found.crash else []
        listings += [
            Listing(f"traceback of {w}", crash_traceback(e)) for w, e in self.crashes.items()
        ]
        notes = [f"A crash in {what}: {crash_evidence(e)}" for what, e in self.crashes.items()]
        return replace(shown, listings=(*shown.listings, *listings), notes=(*shown.notes, *notes))


def _key(blame: Blame | None) -> str | None:
    return None if blame is None else blame.key


def group_of(blame: Blame) -> str:
    return digest(f"blame/{blame.key}")


def variant_of(found: Counterexample, blame: Blame) -> str:
    """Known before shrinking, so that a campaign need shrink only the first of each."""
    return f"{found.property}/{blame.rule}"


def make_finding(target: Target, found: Counterexample) -> Finding:
    """Shrink a counterexample and lay it out."""
    explanation = Explanation(target)
    return explanation.finding(found, explanation.blame(found))


def describe(target: Target, found: Counterexample) -> Finding:
    """A counterexample as it stands, as a finding."""
    explanation = Explanation(target)
    blame = explanation.blame(found)
    finding = explanation.describe(found, blame)
    return replace(finding, variant=variant_of(found, blame) if blame else "")


def _unexplained(case: dict[str, Any] | None) -> Exhibit:
    if case is None:
        return _WHILE_GENERATING
    listings = [Listing("case", json.dumps(case, indent=1, ensure_ascii=False))]
    if isinstance(case.get("program"), str):
        listings.insert(0, Listing("program", case["program"]))
    return Exhibit(tuple(listings))


def fatal_finding(
    target: Target,
    broken_property: str,
    evidence: str,
    case: dict[str, Any] | None,
    origin: tuple[int, int] | None,
) -> Finding:
    """A case that took a worker down. It is not run here, and so neither shrunk nor laid out."""
    size = 2**31 if case is None else len(json.dumps(case))
    return Finding(
        target.calculus.name, target.rules, target.mutant, broken_property, evidence,
        digest(f"{broken_property}/{evidence}"), (size,),
        case, _unexplained(case), origin, target.size, commands=dict(target.calculus.commands),
    )  # fmt: skip

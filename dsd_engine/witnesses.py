"""What each mutant's stored counterexample shows. Only some mutants can be seen to leak."""

from collections import Counter
from collections.abc import Iterable
from typing import get_args

from dsd_engine.campaign.tasks import Replay
from dsd_engine.finding import load_finding
from dsd_engine.target import Target
from dsd_engine.verdict import Breach, Verdict

_HAVE: dict[Breach | None, str] = {
    "leak": "a leak",
    "broken postcondition": "a broken postcondition",
    "wrong result": "a wrong result of compiled code",
    "disagreement": "only two checkers that disagree",
    "broken lemma": "only a broken lemma",
    None: "none of these",
}


def witness_of(target: Target) -> Replay | None:
    folder = target.calculus.witnesses
    if folder is None or not (path := folder / f"{target.mutant}.json").is_file():
        return None
    return Replay(target, load_finding(path), str(path))


def shown_by(witness: Replay, verdict: Verdict) -> Breach | None:
    """None if the witness does not break a theorem today."""
    broken = witness.target.calculus.property_named(witness.finding.property)
    return broken.breach_of(verdict) if broken and verdict.status == "violated" else None


def tally(breaches: Iterable[Breach | None]) -> str:
    """A sentence; empty if there is no witness at all."""
    counts = Counter(breaches)
    parts = [f"{counts[each]} {_HAVE[each]}" for each in (*get_args(Breach), None) if counts[each]]
    return f"Their witnesses show: {', '.join(parts)}." if counts.keys() - {None} else ""

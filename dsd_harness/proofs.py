"""Proves a program noninterferent with a solver, or finds a leak, or says how far it got."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from dsd_base.diagnostics import printable
from dsd_core.syntax.printer import show_signature
from dsd_fuzz.leaks.proving import Decision, decide_all
from dsd_harness import leak_text
from dsd_harness.leaks import Leak, leak_of, methods_to_search, with_own_text
from dsd_harness.programs import Program
from dsd_harness.releases import ReleaseOption, releases_by_method

Verdict = Literal["proved", "bounded", "leak", "no verdict"]
_GRAVEST_FIRST: tuple[Verdict, ...] = ("leak", "no verdict", "bounded", "proved")


@dataclass(frozen=True, slots=True)
class MethodProof:
    """One method's `verdict`: "proved", "bounded" (no leak within bounds), "leak" or "no verdict".

    `turns` and `objects` are the bounds of the last round that ended; no `objects` is no bound.
    `cut_off` says which runs lie beyond them, and `reason` why there is no verdict.
    """

    verdict: Verdict
    turns: int | None
    objects: int | None
    cut_off: tuple[str, ...]
    reason: str

    def __str__(self) -> str:
        if self.verdict in ("proved", "leak"):
            return self.verdict
        bounds = f"{self.turns} turn{'s' * (self.turns != 1)} of each loop or recursion"
        if self.objects:
            bounds += f" and {self.objects} object{'s' * (self.objects != 1)}"
        head = f"bounded: no leak within {bounds}"
        head = head if self.verdict == "bounded" else f"no verdict: {self.reason}"
        return "".join([head, *[f"\n  left out: runs in which {each}" for each in self.cut_off]])


@dataclass(frozen=True, slots=True)
class ProofResult:
    """What the solver made of `methods`, by name, in `seconds`. `findings` are their leaks.

    `trusted` gives each external method that is taken to keep its signature, and `released` the
    expressions that the observer may learn. `str()` is what `dsd prove` prints.
    """

    methods: Mapping[str, MethodProof]
    findings: tuple[Leak, ...]
    trusted: Mapping[str, str]
    released: tuple[str, ...]
    seconds: float

    @property
    def verdict(self) -> Verdict:
        """The gravest of its methods'."""
        verdicts = {each.verdict for each in self.methods.values()}
        return next((each for each in _GRAVEST_FIRST if each in verdicts), "no verdict")

    def summary(self) -> list[str]:
        """All that `str()` says but the leaks."""
        lines = [f"{name}: {each}" for name, each in self.methods.items()]
        for name, signature in self.trusted.items():
            owner = name.rpartition(".")[0]
            lines.append(f"taken to keep its signature{owner and f' in {owner}'}: {signature}")
        lines += [f"released: {each}" for each in self.released]
        meaning = {
            "proved": "no leak, for any lattice, heap and input",
            "bounded": "no leak within the bounds, which is not a proof",
            "leak": "two runs show it",
            "no verdict": "nothing is known" if self.methods else "there is no method with a body",
        }[self.verdict]
        lines.append(f"{self.verdict}: {meaning} ({self.seconds:.1f} s)")
        return ["\n".join(map(printable, each.split("\n"))) for each in lines]

    def __str__(self) -> str:
        blocks = leak_text.show_findings([each._finding for each in self.findings])
        return "\n\n".join([*blocks, "\n".join(self.summary())])


class ProofInterrupt(KeyboardInterrupt):
    """Ctrl-C, with the `result` so far."""

    def __init__(self, result: ProofResult) -> None:
        super().__init__()
        self.result = result


def prove(
    program: Program,
    *,
    method: str | None = None,
    seconds: float = 10.0,
    objects: int | None = None,
    turns: int | None = None,
    release: ReleaseOption = None,
) -> ProofResult:
    """Decide every method, or only `method`, within `seconds`.

    By default heaps have any size, and `turns` grows while there is time. No file is written.
    Raises InputError. After Ctrl-C, the KeyboardInterrupt has the `result` so far.
    """
    for name, value in (("seconds", seconds), ("objects", objects), ("turns", turns)):
        if value is not None and not value > 0:
            raise ValueError(f"{name} must be positive, and is {value}")
    began, tree = time.monotonic(), with_own_text(program)
    texts = (release,) if isinstance(release, str) else tuple(release or ())
    names = methods_to_search(tree, {}, method)
    released = releases_by_method(tree, names, texts)
    decisions, was_interrupted = decide_all(tree, names, released, seconds, objects, turns)
    externals = {name for each in decisions.values() for name in each.externals}
    result = ProofResult(
        {name: _proof(each) for name, each in decisions.items()},
        tuple(leak_of(name, each.finding) for name, each in decisions.items() if each.finding),
        {name: show_signature(each) for name, each in tree.methods.items() if name in externals},
        texts,
        time.monotonic() - began,
    )
    if was_interrupted:
        raise ProofInterrupt(result)
    return result


def _proof(decision: Decision) -> MethodProof:
    judgement, bounds = decision.judgement, decision.judgement.bounds
    cut_off = [f"{what} (line {at.line})" if at else what for what, at in judgement.cut_off]
    turns, objects = (bounds.turns, bounds.objects) if bounds else (None, None)
    return MethodProof(judgement.verdict, turns, objects, tuple(cut_off), judgement.reason)

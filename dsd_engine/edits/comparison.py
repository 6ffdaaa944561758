"""How an edited toolchain differs from the unedited one, on the same cases."""

from collections.abc import Mapping
from dataclasses import dataclass

from dsd_engine.edits.protocol import Observation


@dataclass(frozen=True, slots=True)
class Difference:
    """One verdict or result of one case, without the edit and with it."""

    kind: str
    name: str
    unedited: str
    edited: str

    @property
    def is_stricter(self) -> bool:
        return self.kind == "verdict" and self.edited == "reject"


def differences(unedited: Observation, edited: Observation) -> list[Difference]:
    """A name that one side lacks is no difference: a rejected program may have no result."""
    if unedited.failure != edited.failure:
        ends = (each.failure or "answers" for each in (unedited, edited))
        return [Difference("failure", "the toolchain", *ends)]
    words = {True: "accept", False: "reject"}
    return [
        Difference("verdict", name, words[verdict], words[not verdict])
        for name, verdict in unedited.verdicts.items()
        if edited.verdicts.get(name, verdict) != verdict
    ] + [
        Difference("result", name, result, edited.results[name])
        for name, result in unedited.results.items()
        if edited.results.get(name, result) != result
    ]


@dataclass(frozen=True, slots=True)
class Contrast:
    """`case` is the shortest that differs, among those that are not only stricter if any is."""

    compared: int
    differing: int = 0
    case: str | None = None
    differences: tuple[Difference, ...] = ()


def contrast(unedited: Mapping[str, Observation], edited: Mapping[str, Observation]) -> Contrast:
    found = {case: differences(unedited[case], edited[case]) for case in edited if case in unedited}
    differing = [case for case in found if found[case]]
    if not differing:
        return Contrast(len(found))
    case = min(differing, key=lambda c: (all(each.is_stricter for each in found[c]), len(c), c))
    return Contrast(len(found), len(differing), case, tuple(found[case]))

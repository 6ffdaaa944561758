"""Toolchains with one bug each."""

from collections.abc import Mapping
from typing import Any

from dsd_calculi.cps.premises import Checker
from dsd_calculi.cps.toolchain import Toolchain
from dsd_engine.plugin import Catalogue

CATALOGUE = Catalogue(Toolchain)


def _without(checker: type[Checker], dropped: str) -> type:
    def fail(self: Checker, premise: str, *details: Any) -> None:
        if premise != dropped:
            checker.fail(self, premise, *details)

    return type(f"Without {dropped}", (checker,), {"fail": fail})


def drop_each_premise(checker: type[Checker], redundant: Mapping[str, str]) -> None:
    """`redundant` says, for a premise that no property needs, why not."""
    for premise, demand in checker.premises.items():
        # That premise is part of the statement of subject reduction, and of no typing rule.
        if premise != "memory":
            CATALOGUE.add(
                f"drop.{premise}",
                f"Never checked: {demand}.",
                _without(checker, premise),
                equivalent=redundant.get(premise),
            )

"""The way that a user's program takes: as text, through the function that `dsd check` calls."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from dsd_calculi.parsing import is_within_limit
from dsd_calculi.trees import fields_of, spots_last_first
from dsd_engine.plugin import (
    HOLDS,
    SKIPPED,
    Domain,
    FileSupport,
    InputError,
    Lattice,
    Property,
    SourceText,
    Verdict,
    violated,
)

Tools = TypeVar("Tools")
Case = TypeVar("Case")


class Judged(NamedTuple):
    """A tree, and the verdict on it that the other properties go by."""

    tree: Any
    is_accepted: bool


def front_door_property(judge: Callable[[Tools, Case], Verdict]) -> Property[Tools, Case]:
    statement = "Printed text reads back as the same program, and `dsd check` gives its verdict."
    return Property("front-door", statement, judge, breach="disagreement")


def through_text(
    files: FileSupport[Tools],
    tools: Tools,
    read: Callable[[SourceText], Any],
    file: SourceText,
    program: Judged,
    compiled: Judged | None,
) -> Verdict:
    """`file` is the text of `program`. The last of the suffixes is that of `compiled` code."""
    if not is_within_limit(file.text):
        return SKIPPED
    try:
        offers = [("the program", file, program)]
        if compiled is not None:
            if compiled.is_accepted == bool(files.check(tools, file, compiled=True)):
                return violated(_disagreement("the program at the target level", compiled))
            if is_within_limit(text := files.compile(tools, file)):
                offers.append(("its code", SourceText(f"code{files.suffixes[-1]}", text), compiled))
        for what, offered, judged in offers:
            if _outline(read(offered)) != _outline(judged.tree):
                return violated(f"the text of {what} reads back as another program")
            if judged.is_accepted == bool(files.check(tools, offered, compiled=False)):
                return violated(_disagreement(what, judged))
    except InputError as error:
        return violated(f"printed text does not read back: {error.diagnostics[0].message}")
    return HOLDS


def _disagreement(what: str, judged: Judged) -> str:
    ours, theirs = ("accepted", "rejects") if judged.is_accepted else ("rejected", "accepts")
    return f"`dsd check` {theirs} {what}, which as a tree is {ours}"


def _outline(tree: Any) -> list[Any]:
    """Equal for equal trees, even where `==` goes by identity or leaves a field out."""
    outline: list[Any] = []
    for value, *_ in spots_last_first(tree):
        kind: type = type(value)
        if isinstance(value, Lattice):
            outline.append({(low.name, high.name) for low, high in value.covers})
        elif isinstance(value, Domain):
            outline.append(value.name)
        else:
            outline.append(len(value) if kind is tuple else kind if fields_of(kind) else value)
    return outline

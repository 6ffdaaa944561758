"""Finds the word that a user probably meant."""

from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice

# A program may have many thousands of names, and comparing two is slow.
_MAX_COMPARED = 2000
_MAX_LENGTH = 100

NO_DOMAINS = "a program cannot name a policy's domains"
NO_SUPER = "give the shared code a method of its own; 'new' sets the inherited fields"
# A program is read without its policy, so the usual names have to stand in for it.
_USUAL_DOMAINS = {
    "LOW", "MED", "MID", "MEDIUM", "HIGH", "LO", "HI", "L", "M", "H", "DEF",
    "PUBLIC", "PRIVATE", "SECRET", "CONFIDENTIAL", "UNCLASSIFIED", "TOPSECRET", "TOP_SECRET",
}  # fmt: skip


def is_usual_domain(word: str) -> bool:
    return word.upper() in _USUAL_DOMAINS


def closest(word: str, candidates: Iterable[str]) -> str | None:
    by_lower = {candidate.lower(): candidate for candidate in candidates}
    word = word.lower()[:_MAX_LENGTH]
    if word in by_lower:
        return by_lower[word]
    similar = list(islice((c for c in by_lower if len(c) <= 2 * len(word) + 2), _MAX_COMPARED))
    shuffled = [candidate for candidate in similar if sorted(candidate) == sorted(word)]
    matches = shuffled or get_close_matches(word, similar, n=1)
    return by_lower[matches[0]] if matches else None


def keyword_hint(word: str, keywords: Iterable[str]) -> str | None:
    """For a word that is one of `keywords` misspelt, or glued to what follows it."""
    keywords = sorted(keywords)
    if word in keywords:
        return None
    meant = closest(word, keywords)
    hints = [f"'{meant}'"] if meant else []
    for keyword in keywords:
        if word.startswith(keyword) and len(word) <= _MAX_LENGTH:
            hints.insert(0, f"'{keyword} {word.removeprefix(keyword)}', with a space")
    return f"did you mean {', or '.join(hints)}?" if hints else None

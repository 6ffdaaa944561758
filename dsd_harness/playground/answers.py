"""Answers a question with the toolchain, as JSON data. Only workers import this."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import dsd_harness as dsd
from dsd_harness.checking import TRY_EXTENDED, RulesName
from dsd_harness.compiling import Level
from dsd_harness.playground import limits
from dsd_harness.playground.question import Question, Task

Answer = dict[str, Any]


def answer(task: Task, question: Question) -> Answer:
    if task == "finding":
        return _open_finding(question.text)
    try:
        program = dsd.parse(question.text, level=question.level, name="program")
    except dsd.InputError as error:
        return _verdict("malformed", error.diagnostics)
    match task:
        case "check":
            return _check(program, question)
        case "run":
            return _run(program, question)
        case "leak":
            return _search_for_leak(program, question)


def _check(program: dsd.Program, question: Question) -> Answer:
    result = dsd.check(program, rules=question.rules)
    levels: list[Level] = ["bytecode", "ir"]
    listings = {level: _listing(program, level, question.rules) for level in levels}
    return _verdict(result.verdict, list(map(_for_the_page, result.diagnostics))) | listings


def _for_the_page(error: dsd.Diagnostic) -> dsd.Diagnostic:
    """It has a list to choose from, and no command line."""
    hints = [each.replace(TRY_EXTENDED, "choose them under “Rules”") for each in error.hints]
    return replace(error, hints=tuple(hints))


def _listing(program: dsd.Program, level: Level, rules: RulesName) -> str | None:
    try:
        return _clipped(dsd.listing(program, level=level, rules=rules))
    except dsd.NoIrError:
        return None


def _run(program: dsd.Program, question: Question) -> Answer:
    try:
        lattice = dsd.parse_lattice(question.lattice)
    except dsd.InputError as error:
        return _verdict("bad lattice", error.diagnostics)
    levels: list[Level] = ["source"] if program.level == "source" else []
    levels += ["bytecode", "ir"]
    try:
        return {"verdict": "ran", "runs": [_run_at(each, program, lattice) for each in levels]}
    except dsd.InputError as error:
        return _verdict("no main", error.diagnostics)


def _run_at(level: Level, program: dsd.Program, lattice: dsd.Lattice) -> Answer:
    try:
        result = dsd.run(program, lattice=lattice, level=level, fuel=limits.FUEL)
    except dsd.NoIrError as error:
        return {"level": level, "status": "no IR", **_located(error.diagnostics[0])}
    if result.place is None:
        return {"level": level, "status": result.status, "value": str(result)}
    ending = dsd.Diagnostic(result.reason, result.place)
    return {"level": level, "status": result.status, **_located(ending)}


def _search_for_leak(program: dsd.Program, question: Question) -> Answer:
    # Checks, which follow every pause in typing, need not load the search.
    from dsd_harness.leak_text import show_doubts
    from dsd_harness.leaks import find_leak
    from dsd_harness.playground.markup import drawing_of

    try:
        result = find_leak(program, seconds=limits.LEAK_SEARCH_SECONDS)
    except dsd.InputError as error:
        return {"verdict": "no verdict", "report": _clipped(str(error))}
    proof = None if result.findings else dsd.prove(program, seconds=limits.PROOF_SECONDS)
    leaks = proof.findings if proof else result.findings
    return {
        "verdict": "leak" if leaks else result.verdict,
        "proof": proof and _proof(proof),
        "report": _clipped(str(result)),
        "leaks": [
            {"method": each.method, "drawing": drawing_of(each._finding, brief=True)}
            for each in leaks
        ],
        "notes": [*show_doubts(result.inconclusive_methods), *result.notes],
    }


def _proof(result: "dsd.ProofResult") -> Answer:
    return {"verdict": result.verdict, "report": _clipped("\n".join(result.summary()))}


def _open_finding(text: str) -> Answer:
    from dsd_base.diagnostics import SourceText
    from dsd_base.json_text import parse_json
    from dsd_engine.finding import Finding
    from dsd_harness.playground.opening import example_of

    try:
        finding = Finding.from_json(parse_json(SourceText("finding", text), any_strings=True))
    except dsd.InputError as error:
        return _verdict("bad finding", error.diagnostics)
    return {"verdict": "opened", "example": example_of(finding)}


def _verdict(verdict: str, diagnostics: Sequence[dsd.Diagnostic]) -> Answer:
    shown = [_located(each) for each in diagnostics[: limits.MOST_DIAGNOSTICS]]
    return {"verdict": verdict, "diagnostics": shown, "errors": len(diagnostics)}


def _located(diagnostic: dsd.Diagnostic) -> Answer:
    return {
        "line": diagnostic.place.line or None,
        "column": diagnostic.place.column or None,
        "message": diagnostic.message,
        "notes": diagnostic.notes,
        "hints": diagnostic.hints,
    }


def _clipped(text: str) -> str:
    if len(text) <= limits.MOST_OUTPUT_CHARACTERS:
        return text
    return text[: limits.MOST_OUTPUT_CHARACTERS] + "\n… cut short; the dsd command prints it all"

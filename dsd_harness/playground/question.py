"""What the page may ask about. No field is ever taken for a path or for Python."""

import json
from dataclasses import dataclass, fields
from http import HTTPStatus
from typing import Literal

from dsd_harness.playground.guards import RefusalError
from dsd_harness.programs import require_one_of

Task = Literal["check", "run", "leak", "finding"]


@dataclass(frozen=True, slots=True)
class Question:
    text: str
    level: Literal["source", "bytecode"] = "source"
    rules: Literal["sound", "published", "extended"] = "sound"
    lattice: str = "LOW<HIGH"


def read_question(body: bytes) -> Question:
    try:
        given = json.loads(body.decode("utf-8"))
    except (ValueError, RecursionError):
        raise RefusalError(HTTPStatus.BAD_REQUEST, "the body is not JSON in UTF-8") from None
    try:
        return _validated(given)
    except ValueError as error:
        raise RefusalError(HTTPStatus.BAD_REQUEST, str(error)) from None


def _validated(given: object) -> Question:
    if not isinstance(given, dict) or "text" not in given:
        raise ValueError("the body must be a JSON object with the program in 'text'")
    names = [field.name for field in fields(Question)]
    for name, value in given.items():
        require_one_of("a field's name", name, *names)
        if not isinstance(value, str):
            raise ValueError(f"{name} must be a string")
    question = Question(**given)
    require_one_of("level", question.level, "source", "bytecode")
    require_one_of("rules", question.rules, "sound", "published", "extended")
    return question

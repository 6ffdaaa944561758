"""Values as short text, and programs as lines. A class's own `__str__` always comes first."""

from collections.abc import Iterator, Mapping, Set
from enum import Enum
from typing import Any

from dsd_engine.kit.annotations import is_record
from dsd_engine.kit.spots import is_sequence, parts

_INDENT = "    "
_LONGEST_LINE = 60


def has_own_text(value: Any) -> bool:
    owner = next(each for each in type(value).__mro__ if "__str__" in vars(each))
    return owner.__module__ not in ("builtins", "enum")


def text_of(value: Any) -> str:
    if has_own_text(value):
        return str(value)
    if isinstance(value, Enum):
        return str(value.name)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{text_of(k)}: {text_of(v)}" for k, v in value.items()) + "}"
    if isinstance(value, Set):
        return "{" + ", ".join(sorted(map(text_of, value))) + "}"
    inside = ", ".join(text_of(each) for _, each in parts(value))
    if is_record(type(value)):
        return f"{type(value).__name__}({inside})" if inside else type(value).__name__
    return f"[{inside}]" if is_sequence(value) else str(value)


def _is_block(value: Any) -> bool:
    return is_sequence(value) and any(is_record(type(each)) for each in value)


def outline(value: Any, indent: str = "") -> Iterator[tuple[Any, str]]:
    """Each line of a program, with the part that starts on it. Blocks go on lines of their own."""
    for item in value if is_sequence(value) else (value,):
        fields = parts(item) if is_record(type(item)) and not has_own_text(item) else []
        is_long = bool(fields) and len(text_of(item)) > _LONGEST_LINE
        blocks = {n: e for n, e in fields if _is_block(e) or (is_long and is_record(type(e)))}
        if not blocks:
            yield from ((item, indent + line) for line in text_of(item).split("\n"))
            continue
        rest = [text_of(each) for name, each in fields if name not in blocks and each != ()]
        yield item, indent + type(item).__name__ + f"({', '.join(rest)})" * bool(rest)
        for name, block in blocks.items():
            if len(blocks) + len(rest) < len(fields) or len(blocks) > 1:
                yield None, f"{indent}  {name}:"
            yield from outline(block, indent + _INDENT)


def headline_of(instruction: Any) -> str:
    """For one step of a run: without its blocks, and cut short."""
    has_blocks = is_record(type(instruction)) and any(_is_block(e) for _, e in parts(instruction))
    text = next(outline(instruction))[1] if has_blocks else text_of(instruction).split("\n")[0]
    return text if len(text) <= _LONGEST_LINE else f"{text[: _LONGEST_LINE // 2]}..."


def listing_of(value: Any) -> str:
    return "".join(f"{line}\n" for _, line in outline(value))


def places_in(value: Any, name: str = "", path: tuple[Any, ...] = ()) -> Iterator[tuple[str, Any]]:
    """The name and the path of each place in a state, such as `memory[2]`."""
    inside, is_fields = parts(value), is_record(type(value))
    if is_fields:
        is_open = not has_own_text(value) and any(_holds_places(each) for _, each in inside)
    else:
        # A plain tuple within a container is one value, such as a number and its label.
        is_one = len(path) > 1 and type(value) is tuple and not _is_block(value)
        is_open = _holds_places(value) and not is_one
    if path and not is_open:
        yield name, path
        return
    for key, each in inside:
        inner = f"{name}.{key}".lstrip(".") if is_fields else f"{name}[{text_of(key)}]"
        yield from places_in(each, inner, (*path, key))


def _holds_places(value: Any) -> bool:
    return is_sequence(value) or isinstance(value, Mapping)

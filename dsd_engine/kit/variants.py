"""Structural shrinking: the smaller variants of any value.

They keep to its annotations and to nothing else, and the shrinker weeds out those that are invalid.
An edit under a top-level field `left` is first made under `right` too, to keep two states alike.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence, Set
from functools import partial
from itertools import combinations, islice
from typing import Any

from dsd_base.lattice import Domain
from dsd_engine.kit.annotations import alternative_for, options_of
from dsd_engine.kit.size import is_collection, magnitude
from dsd_engine.kit.spots import Spot, is_sequence, part_at, put_at, spots, spots_under

Path = list[Any]
Edit = Sequence[tuple[Path, Callable[[Any], Any]]]
"""Where to replace a part, and how to make the new part from the old."""

# Edits at two spots at once are tried only in a short sequence, since there are so many.
_SHORT = 16


def _made(tree: Any, edit: Edit) -> list[Any]:
    """Nothing, if a state has no such spot or a record refuses its new fields."""
    try:
        for path, change in edit:
            tree = put_at(tree, path, change(part_at(tree, path)))
    except Exception:
        return []
    return [tree]


def _variants(tree: Any, edits: Iterable[Edit]) -> Iterator[Any]:
    for edit in edits:
        if all(path[:1] == ["left"] for path, _ in edit):
            mirrored = [(["right", *path[1:]], change) for path, change in edit]
            yield from _made(tree, [*edit, *mirrored])
        yield from _made(tree, edit)


def _collections(tree: Any, annotation: Any) -> list[Spot]:
    return [s for s in spots(tree, annotation) if is_collection(s.value) and not s.is_fixed_tuple]


def _without(keys: Collection[Any], whole: Any) -> Any:
    if isinstance(whole, Mapping):
        return {key: item for key, item in whole.items() if key not in keys}
    if isinstance(whole, Set):
        return whole - set(keys)
    return type(whole)([item for at, item in enumerate(whole) if at not in keys])


def _runs_of(whole: Any) -> Iterator[Sequence[Any]]:
    """All the keys, then halves, and so on down to each by itself."""
    keys = range(len(whole)) if is_sequence(whole) else sorted(whole, key=repr)
    length = len(keys)
    while length:
        yield from (keys[start : start + length] for start in range(0, len(keys), length))
        length //= 2


def without_items(tree: Any, annotation: Any = Any) -> Iterator[Any]:
    for spot in _collections(tree, annotation):
        edits = ([(spot.path, partial(_without, keys))] for keys in _runs_of(spot.value))
        yield from _variants(tree, edits)


def without_two_items(tree: Any, annotation: Any = Any) -> Iterator[Any]:
    """Such as a push and its pop, or an instruction and its operand on the stack."""
    items = [
        (spot.path, partial(_without, [at]))
        for spot in _collections(tree, annotation)
        if is_sequence(spot.value) and len(spot.value) <= _SHORT and spot.path[:1] != ["right"]
        for at in range(len(spot.value))
    ]
    # The later one goes first, which leaves the other where it was.
    yield from _variants(tree, combinations(items[: 2 * _SHORT][::-1], 2))


def without_items_renumbered(tree: Any, annotation: Any = Any) -> Iterator[Any]:
    """A number may be a position in a sequence, as a jump's target is, and must then move down."""
    numbers = [each for each in spots(tree, annotation) if type(each.value) is int]
    for spot in _collections(tree, annotation):
        has_positions = is_sequence(spot.value) and len(spot.value) > 1
        for at in range(len(spot.value)) if has_positions else ():
            later = [each for each in numbers if each.value > at]
            groups = [later, *_grouped(later, _role)]
            if len(spot.value) <= _SHORT:
                groups += _grouped(later, lambda each: tuple(each.path[1:]))
            for group in {tuple(map(id, each)): each for each in groups if each}.values():
                for moved in _made(tree, [(each.path, lambda n: n - 1) for each in group]):
                    yield from _variants(moved, [[(spot.path, partial(_without, [at]))]])


def _role(spot: Spot) -> Any:
    return type(spot.owner), spot.field


def _grouped(these: Iterable[Spot], key: Callable[[Spot], Any]) -> list[list[Spot]]:
    groups = defaultdict(list)
    for each in these:
        groups[key(each)].append(each)
    return list(groups.values())


def _fits(inner: Spot, outer: Spot) -> bool:
    if outer.annotation is Any or is_collection(inner.value):
        return type(inner.value) is type(outer.value) and inner.annotation == outer.annotation
    return alternative_for(inner.value, outer.annotation) is not None


def _spliced(at: int, way: Path, whole: Any) -> Any:
    return type(whole)([*whole[:at], *part_at(whole[at], way), *whole[at + 1 :]])


def with_inner_parts(tree: Any, annotation: Any = Any) -> Iterator[Any]:
    """An expression gives way to an operand, and a statement to the statements of its body."""
    for outer in spots(tree, annotation):
        block = outer.parent
        for inner in islice(spots_under(outer), 1, None):
            if _fits(inner, outer):
                way = inner.path[len(outer.path) :]
                yield from _variants(tree, [[(outer.path, partial(part_at, path=way))]])
            elif block is not None and is_sequence(block.value) and _fits(inner, block):
                splice = partial(_spliced, outer.key, inner.path[len(outer.path) :])
                yield from _variants(tree, [[(block.path, splice)]])


def _simpler(spot: Spot, names: Mapping[Any, list[str]]) -> list[Any]:
    value, options = spot.value, options_of(spot.annotation)
    if type(value) in (int, float):
        toward_zero = (0, 1, abs(value), value // 2, value - 1)
        options += [n for n in toward_zero if magnitude(n) < magnitude(value)]
    elif type(value) is str:
        options += names[_role(spot)]
    elif isinstance(value, Domain):
        options += value.fellows[: value.index]
    elif spot.annotation is Any:
        options += options_of(type(value))
    elif alternative_for(0, spot.annotation) is int:
        options += [0, 1]
    # Of its own kind, only a smaller leaf is worth the check that it is valid.
    options = [e for e in options if type(e) is not type(value) or magnitude(e) < magnitude(value)]
    distinct = {(type(each), repr(each)): each for each in options if each != value}
    return [each for each in distinct.values() if _may_be(each, spot)]


def _may_be(value: Any, spot: Spot) -> bool:
    return spot.annotation is Any or alternative_for(value, spot.annotation) is not None


def _by_size(name: str) -> tuple[int, str]:
    return magnitude(name), name


def _names(every: Iterable[Spot]) -> dict[Any, list[str]]:
    """A string only gives way to another that the case has in the same role."""
    texts = _grouped((each for each in every if type(each.value) is str), _role)
    return {_role(group[0]): sorted({e.value for e in group}, key=_by_size) for group in texts}


def _constant(value: Any) -> Callable[[Any], Any]:
    return lambda _: value


def with_simpler_leaves(tree: Any, annotation: Any = Any) -> Iterator[Any]:
    every = list(spots(tree, annotation))
    names = _names(every)
    for spot in every:
        yield from _variants(tree, ([(spot.path, _constant(v))] for v in _simpler(spot, names)))


def with_equal_leaves_simpler(tree: Any, annotation: Any = Any) -> Iterator[Any]:
    """Such as an address, where it is written and where it is read."""
    every = list(spots(tree, annotation))
    names = _names(every)
    leaves = (each for each in every if isinstance(each.value, int | str | Domain))
    for group in _grouped(leaves, lambda each: (type(each.value), each.value)):
        for value in _simpler(group[0], names) if len(group) > 1 else ():
            fitting = [each for each in group if _may_be(value, each)]
            yield from _made(tree, [(each.path, _constant(value)) for each in fitting])


def _item_around(spot: Spot) -> Spot | None:
    while (whole := spot.parent) is not None:
        if is_collection(whole.value) and not whole.is_fixed_tuple:
            return spot
        spot = whole
    return None


def _removing(items: Iterable[Spot | None]) -> Edit:
    """The last goes first, so that the others stay where they are."""
    paths = {tuple(each.path): each.path for each in items if each is not None}
    ordered = sorted(paths.values(), key=lambda p: (len(p), type(p[-1]) is int and p[-1]))
    return [(path[:-1], partial(_without, path[-1:])) for path in reversed(ordered)]


def without_a_name(tree: Any, annotation: Any = Any) -> Iterator[Any]:
    """A name goes with all that mentions it, or else another takes over its uses.

    Its first mention is taken for its declaration, and it may also be a key, as in a state.
    """
    every = list(spots(tree, annotation))
    names = _names(every)
    entries = [s for s in every if s.parent is not None and isinstance(s.parent.value, Mapping)]
    mentions = (each for each in every if type(each.value) is str)
    for first, *uses in _grouped(mentions, lambda each: each.value):
        keyed = [each for each in entries if each.key == first.value]
        if (uses or keyed) and (declaration := _item_around(first)):
            yield from _made(tree, _removing([declaration, *keyed, *map(_item_around, uses)]))
            for heir in names[_role(first)] if uses else ():
                if heir != first.value:
                    renaming = [(each.path, _constant(heir)) for each in uses]
                    yield from _made(tree, [*renaming, *_removing([declaration, *keyed])])


STEPS = (
    without_items,
    without_a_name,
    with_inner_parts,
    with_simpler_leaves,
    without_items_renumbered,
    with_equal_leaves_simpler,
    without_two_items,
)

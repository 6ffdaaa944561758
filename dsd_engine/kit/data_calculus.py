"""A calculus whose cases are dataclasses needs only generators and properties."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar, get_args

from dsd_engine.calculus import DEFAULT_RULES, Calculus, Case, Mutant, Tools
from dsd_engine.catalogue import Catalogue, Part
from dsd_engine.exhibit import Exhibit, Listing
from dsd_engine.kit import variants
from dsd_engine.kit.annotations import class_of, filled_in, is_record, reachable, require_storable
from dsd_engine.kit.size import is_collection, structural_size
from dsd_engine.kit.spots import parts, spots, values_in
from dsd_engine.kit.text import listing_of

if TYPE_CHECKING:
    from dsd_engine.kit.codec import Codec

_FORMS = "forms"


def _type_arguments(kind: type, given: tuple[Any, ...] = ()) -> tuple[Any, ...]:
    """What a subclass gives DataCalculus for its two type parameters."""
    if kind is DataCalculus:
        return given
    bound = dict(zip(getattr(kind, "__parameters__", ()), given, strict=False))
    bases = kind.__dict__.get("__orig_bases__", kind.__bases__)
    base = next(each for each in bases if issubclass(class_of(each), DataCalculus))
    return _type_arguments(class_of(base), tuple(filled_in(a, bound) for a in get_args(base)))


class DataCalculus(Calculus[Tools, Case]):
    """Subclass `DataCalculus[YourToolchain, YourCase]`, and set `name` and `generators`.

    The codec, shrinking, size, exhibit and coverage then follow from the case's annotations, and
    the sound rules are `YourToolchain()`. Your own `shrink_steps` run before the structural ones.
    """

    shrinks_choices = True

    def __init__(self) -> None:
        kind = type(self)
        arguments = _type_arguments(kind)
        if not arguments or any(_is_open(each) for each in arguments):
            raise TypeError(
                f"{kind.__name__} must name the classes of its toolchain and its cases or states,"
                " as in `class Mine(Machine[Checker, State])`"
            )
        if not hasattr(self, "name"):
            self.name = kind.__name__.lower()
        if not hasattr(self, "rules"):
            self.rules = {DEFAULT_RULES: arguments[0]}
        self._case_type = arguments[1]
        if kind.decode is DataCalculus.decode:
            require_storable(self._case_type)
        self._catalogue = Catalogue(lambda: self.rules[DEFAULT_RULES]())
        structural = [partial(self._valid_variants, step) for step in variants.STEPS]
        self.shrink_steps = (*self.shrink_steps, *structural)

    def mutant(self, name: str, *, equivalent: str | None = None) -> Callable[[Part], Part]:
        """Marks a subclass of the toolchain, or of its part, as a bug. Its docstring says which."""
        return self._catalogue.mutant(name, equivalent=equivalent)

    def mutants(self) -> Sequence[Mutant[Tools]]:
        return self._catalogue.mutants

    @cached_property
    def _codec(self) -> "Codec":
        from dsd_engine.kit.codec import Codec

        return Codec(self._case_type)

    def encode(self, case: Case) -> dict[str, Any]:
        return self._codec.encode(case)

    def decode(self, data: dict[str, Any]) -> Case:
        case: Case = self._codec.decode(data)
        return case

    def size(self, case: Case) -> tuple[int, ...]:
        return structural_size(case)

    def exhibit(self, toolchain: Tools, case: Case, property_name: str) -> Exhibit:
        fields = parts(case) if is_record(type(case)) else [("case", case)]
        return Exhibit(tuple(Listing(name, listing_of(value)) for name, value in fields))

    def features(self, toolchain: Tools, case: Case) -> Iterable[tuple[str, str]]:
        kinds = {type(each) for each in values_in(case)}
        return [(_FORMS, each.__name__) for each in kinds if is_record(each)]

    def all_features(self) -> Mapping[str, Sequence[str]]:
        if type(self).features is not DataCalculus.features:
            return {}
        records = [class_of(each) for _, each in reachable(self._case_type) if is_record(each)]
        # A base class of statements is not one itself.
        return {_FORMS: [each.__name__ for each in records if not each.__subclasses__()]}

    def dimensions(self, case: Case) -> Mapping[str, int]:
        longest: dict[str, int] = {}
        for spot in spots(case):
            if is_collection(spot.value) and spot.field:
                longest[spot.field] = max(len(spot.value), longest.get(spot.field, 0))
        return longest

    def _valid_variants(
        self, step: Callable[[Any, Any], Iterable[Any]], toolchain: Tools, case: Case
    ) -> Iterator[Case]:
        return filter(self._is_valid, step(case, self._case_type))

    def _is_valid(self, case: Case) -> bool:
        # `why_invalid` need not expect every way in which a blind edit can break a case.
        with suppress(Exception):
            return self.why_invalid(case) is None
        return False


def _is_open(annotation: Any) -> bool:
    return isinstance(annotation, TypeVar) or any(map(_is_open, get_args(annotation)))

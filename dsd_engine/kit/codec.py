"""Cases as JSON data, by their annotations.

Where several forms may stand, a value is tagged: `{"Push": {"value": 1}}`. A tag only chooses among
the annotation's own alternatives, so a file never names code to run.
"""

from collections.abc import Callable, Mapping, Set
from enum import Enum
from functools import cache, lru_cache, partial
from typing import Any, get_args

from cattrs import BaseValidationError, transform_error
from cattrs.cols import namedtuple_dict_structure_factory, namedtuple_dict_unstructure_factory
from cattrs.gen import make_dict_structure_fn, make_dict_unstructure_fn, override
from cattrs.preconf.json import make_converter

from dsd_base.lattice import Domain, Lattice, parse_lattice
from dsd_engine.kit.annotations import (
    SCALARS,
    alternative_for,
    alternatives,
    class_of,
    field_annotations,
    is_a,
    is_record,
)

# JSON's objects have text for keys, so a case that is no object goes under this one.
_WHOLE = ""


class Codec:
    def __init__(self, annotation: Any) -> None:
        self._annotation = annotation
        self._converter = converter = make_converter(forbid_extra_keys=True)
        self._writer, self._reader = cache(self._new_writer), cache(self._new_reader)
        for scalar in (bool, int, float, str):
            converter.register_structure_hook(scalar, _scalar)
        converter.register_unstructure_hook(Lattice, lambda lattice: _order_text(lattice.top))
        converter.register_structure_hook(Lattice, lambda text, _: _lattice(text))
        converter.register_unstructure_hook(Domain, lambda d: [d.name, _order_text(d)])
        converter.register_structure_hook(Domain, lambda d, _: _lattice(d[1]).by_name[d[0]])
        self._register(is_record, self._from_record, self._to_record)
        self._register(lambda each: is_a(each, Set), self._from_set, None)
        self._register(_has_other_keys, self._from_mapping, self._to_mapping)
        self._register(lambda each: alternatives(each) != (each,), self._tagged, self._untagged)

    def encode(self, case: Any) -> dict[str, Any]:
        data = self._converter.unstructure(case, self._annotation)
        return data if is_record(self._annotation) else {_WHOLE: data}

    def decode(self, data: dict[str, Any]) -> Any:
        """Raises ValueError, which says where the data is wrong."""
        whole = data if is_record(self._annotation) else data[_WHOLE]
        try:
            return self._converter.structure(whole, self._annotation)
        except BaseValidationError as error:
            raise ValueError("; ".join(transform_error(error, "case"))) from None

    def _register(
        self,
        applies: Callable[[Any], bool],
        write: Callable[[Any, Any], Any],
        read: Callable[[Any, Any], Any] | None,
    ) -> None:
        self._converter.register_unstructure_hook_factory(applies, lambda of: partial(write, of))
        if read is not None:
            self._converter.register_structure_hook_factory(applies, lambda _: read)

    def _fields(self, record: Any) -> dict[str, Any]:
        """The library does not resolve a quoted name within an annotation, so it is given each."""
        write, read = self._converter.unstructure, self._converter.structure
        return {
            name: override(
                unstruct_hook=partial(write, unstructure_as=annotation),
                struct_hook=lambda data, _, annotation=annotation: read(data, annotation),  # type: ignore[misc]
            )
            for name, annotation in field_annotations(record).items()
        }

    def _new_writer(self, record: Any) -> Any:
        is_tuple = is_a(record, tuple)
        make: Any = namedtuple_dict_unstructure_factory if is_tuple else make_dict_unstructure_fn
        return make(record, self._converter, **self._fields(record))

    def _new_reader(self, record: Any) -> Any:
        is_tuple = is_a(record, tuple)
        make: Any = namedtuple_dict_structure_factory if is_tuple else make_dict_structure_fn
        return make(record, self._converter, **self._fields(record))

    def _from_record(self, record: Any, value: Any) -> Any:
        return self._writer(record)(value)

    def _to_record(self, data: Any, record: Any) -> Any:
        if not isinstance(data, dict):
            raise TypeError(f"expected the fields of {_tag(record)}")
        return self._reader(record)(data, record)

    def _from_set(self, annotation: Any, value: Any) -> list[Any]:
        """Sorted, since the order of a set differs from process to process."""
        (item,) = get_args(annotation)
        return sorted((self._converter.unstructure(each, item) for each in value), key=repr)

    def _from_mapping(self, annotation: Any, value: Any) -> list[Any]:
        write, (key, item) = self._converter.unstructure, get_args(annotation)
        return [[write(k, key), write(v, item)] for k, v in value.items()]

    def _to_mapping(self, data: Any, annotation: Any) -> dict[Any, Any]:
        read, (key, item) = self._converter.structure, get_args(annotation)
        return {read(k, key): read(v, item) for k, v in data}

    def _tagged(self, annotation: Any, value: Any) -> Any:
        if type(value) in SCALARS:
            return value
        if (form := alternative_for(value, annotation)) is None:
            raise TypeError(f"a case holds {value!r} where its annotation says {annotation}")
        if is_record(form):
            return {_tag(form): self._from_record(form, value)}
        return {_tag(form): self._converter.unstructure(value, form)}

    def _untagged(self, data: Any, annotation: Any) -> Any:
        if type(data) in SCALARS and alternative_for(data, annotation) is not None:
            return data
        for form in alternatives(annotation):
            if isinstance(data, dict) and list(data) == [_tag(form)]:
                read = self._to_record if is_record(form) else self._converter.structure
                return read(data[_tag(form)], form)
        raise ValueError(f"expected one of {', '.join(map(_tag, alternatives(annotation)))}")


def _tag(form: Any) -> str:
    return str(getattr(class_of(form), "__name__", form))


def _has_other_keys(annotation: Any) -> bool:
    return is_a(annotation, Mapping) and get_args(annotation)[:1] not in ((), (str,))


def _scalar(data: Any, annotation: Any) -> Any:
    """The library would take "false" for true, and 1.5 for 1."""
    if is_a(annotation, Enum):
        return annotation(data)
    if alternative_for(data, annotation) is None:
        raise ValueError(f"expected {_tag(annotation)}")
    return data


@lru_cache(maxsize=64)
def _lattice(text: str) -> Lattice:
    """The domains of one case must come back as elements of one lattice."""
    return parse_lattice(text)


def _order_text(domain: Domain) -> str:
    every = domain.fellows
    below = [(a.name, b.name) for a in every for b in every if a is not b and a.flows_to(b)]
    return str(Lattice(sorted(each.name for each in every), below))

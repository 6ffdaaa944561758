"""A case as JSON: the program and the lattice as text, the states as data.

A value is a number, null, a domain's name, or "@" and an address.
"""

from typing import Any

from dsd_base.lattice import Lattice, parse_lattice
from dsd_core.certificates.spelled_out import certificate_from_json, certificate_to_json
from dsd_core.limits import DEFAULT_FUEL
from dsd_core.runtime.operators import wrap
from dsd_core.runtime.state import REFERENCES, Slots, State, Value
from dsd_core.syntax.instructions import is_bytecode
from dsd_core.syntax.parser import parse_bytecode, parse_source
from dsd_core.syntax.printer import show_program
from dsd_oracles.case import Case
from dsd_oracles.front_door import Offer
from dsd_oracles.spelling import plain_text
from dsd_oracles.stand_ins import stand_ins
from dsd_oracles.user_case import MAX_USER_FUEL, UserCase, caller_of, subject_of, with_callers

_PARSERS: dict[str, Any] = {"source": parse_source, "bytecode": parse_bytecode}


def encode(case: Case) -> dict[str, Any]:
    """A user's own program keeps its text, and says which externals Python supplied."""
    own = {"externals": list(case.supplied)} if isinstance(case, UserCase) else {}
    if isinstance(case, UserCase) and case.set_aside:
        own["set_aside"] = list(case.set_aside)
    claimed = case.certificate
    return {
        "language": "bytecode" if is_bytecode(case.program) else "source",
        "program": case.program.source.text if own else show_program(case.program),
        "method": subject_of(case.method),
        "lattice": str(case.lattice),
        "observer": case.observer.name,
        "left": encode_state(case.left),
        "right": encode_state(case.right),
        "bijection": sorted(map(list, case.bijection.items())),
        "fuel": case.fuel,
        **own,
        **({} if claimed is None else {"certificate": certificate_to_json(claimed)}),
    }


def encode_state(state: State) -> dict[str, Any]:
    def slots(values: Slots) -> dict[str, Any]:
        return {name: v if v is None or type(v) is int else repr(v) for name, v in values.items()}

    objects = zip(state.classes, state.heap, strict=True)
    return {
        "store": slots(state.store),
        "heap": [{"class": name, "fields": slots(fields)} for name, fields in objects],
    }


def decode(data: dict[str, Any]) -> Case:
    parse = _PARSERS[data["language"]]
    lattice = parse_lattice(data["lattice"])
    case = (UserCase if "externals" in data else Case)(
        parse(data["program"], "program"),
        str(data["method"]),
        lattice,
        lattice.by_name[data["observer"]],
        _decode_state(data["left"], lattice),
        _decode_state(data["right"], lattice),
        {int(left): int(right) for left, right in data["bijection"]},
        min(int(data["fuel"]), MAX_USER_FUEL if "externals" in data else DEFAULT_FUEL),
    )
    if "certificate" in data:
        case.certificate = certificate_from_json(data["certificate"], "certificate")
    if isinstance(case, UserCase):
        case.supplied = tuple(map(str, data["externals"]))
        case.set_aside = tuple(map(str, data.get("set_aside", ())))
        # Until Python is supplied again, a call that needs it is stuck.
        case.externals = {
            n: f for n, f in stand_ins(case.program).items() if n not in case.supplied
        }
        if case.method in case.supplied:
            case.program = with_callers(case.program, [case.method])
            case.method = caller_of(case.method)
    return case


def _decode_state(data: dict[str, Any], lattice: Lattice) -> State:
    def value(written: Any) -> Value:
        if written is None or (type(written) is int and written == wrap(written)):
            return written
        if written in lattice.by_name:
            return lattice.by_name[written]
        if isinstance(written, str) and written[:1] == "@" and written[1:].isdecimal():
            return REFERENCES[int(written[1:])]
        raise ValueError(f"{written!r} is no 64-bit number, reference or domain of {lattice}")

    def slots(written: dict[str, Any]) -> Slots:
        return {name: value(each) for name, each in written.items()}

    heap = [slots(each["fields"]) for each in data["heap"]]
    return State(slots(data["store"]), heap, [str(each["class"]) for each in data["heap"]])


def encode_offer(offer: Offer) -> dict[str, Any]:
    meaning = offer.meaning or plain_text(offer.program)
    return {
        "language": "bytecode" if is_bytecode(offer.program) else "source",
        "program": offer.text or meaning,
        "meaning": meaning,
        "style": offer.style,
    }


def decode_offer(data: dict[str, Any]) -> Offer:
    """It need not be well formed. Both texts are kept, since the parser may be what is wrong."""
    program = _PARSERS[data["language"]](data["meaning"], "meaning", lambda _: [])
    if data["style"] is None:
        return Offer(program)
    return Offer(program, int(data["style"]), str(data["program"]), str(data["meaning"]))

"""Two signatures for one method, which are the same but for names, or but for one spot."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from dsd_core.labels.label import BOT, TOP, VARIABLE_TYPES, XDELTA, Label, Path, domain_of
from dsd_core.syntax import tree
from dsd_core.syntax.program import Class, Constraint, Method, Program, Signature, Slot
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators.states import stateless_case
from dsd_fuzz.generators.tuning import Declaring, Effort, Extending, Size
from dsd_fuzz.rewriting import Renaming
from dsd_oracles.case import Case

_TYPES, _LINKS = tuple(VARIABLE_TYPES), ("next", "link")
_FIELDS = tuple(Slot(name, "BOT") for name in ("fdelta", *_LINKS))
_XDELTA = Slot("xdelta", "BOT")
_IDLE = Method("test", Signature((_XDELTA,)), (), ())


def renamed(signature: Signature, swap: dict[str, str]) -> Signature:
    if not swap:
        return signature
    parameters = [Slot(swap.get(each.name, each.name), each.type) for each in signature.parameters]
    uses = Renaming(swap, {}).uses(Method("", signature, (), None)).signature
    return replace(uses, parameters=tuple(parameters))


def nearly(
    choices: Choices, old: Signature, swap: dict[str, str], links: Sequence[str]
) -> Signature:
    """Renamed, and changed in one way that lets a body do more, or in a flow."""
    new = renamed(old, swap)
    inputs, at = new.parameters, choices.below(len(new.parameters))
    others = [
        replace(new, precondition=old.precondition),
        replace(new, precondition=_bent(choices, new.precondition, links)),
        replace(new, postcondition=_bent(choices, new.postcondition, links)),
        replace(new, postcondition=tuple(choices.shuffled(new.postcondition)[1:])),
        replace(new, pc=BOT),
        replace(new, this_type="BOT"),
        replace(new, parameters=(*inputs[:at], Slot(inputs[at].name, "BOT"), *inputs[at + 1 :])),
        replace(new, return_type="TOP"),
    ]
    return choices.pick([each for each in others if each != new] or [new])


def _bent(
    choices: Choices, flows: tuple[Constraint, ...], links: Sequence[str]
) -> tuple[Constraint, ...]:
    """One flow is turned round, or the paths on one of its sides go through a link more."""
    if not flows:
        return flows
    old = flows[at := choices.below(len(flows))]

    def longer(label: Label) -> Label:
        link = choices.pick(links)
        return frozenset([(*a[:-1], link, a[-1]) if len(a) > 1 else a for a in label])

    new = Constraint(old.right, old.left)
    if links and choices.below(3):
        sides = (longer(old.left), old.right), (old.left, longer(old.right))
        new = Constraint(*choices.pick(sides))
    return (*flows[:at], new, *flows[at + 1 :])


def _caller(choices: Choices, callee: Signature) -> Method[Any]:
    """It passes its own inputs on, and keeps the result in a variable of any type."""
    passed = tuple([tree.Variable(each.name) for each in callee.parameters])
    own = replace(callee, pc=BOT, return_type=choices.pick((callee.return_type, *_TYPES)))
    return Method(_IDLE.name, own, (), (tree.Call("ret", tree.Variable("this"), "first", passed),))


def signature_cases(choices: Choices, _toolchain: Toolchain) -> Iterator[Case]:
    """External methods. An override that differs needs no call to be judged; one that fits does."""
    sizes = Sizes(choices, (Size.REFERENCES, Size.POSTCONDITION, Size.JOIN, Size.SIGNATURE_LINKS))
    names, pick = [f"p{at}" for at in range(1 + sizes[Size.REFERENCES])], choices.pick

    def path(roots: Sequence[str]) -> Path:
        links = sizes[Size.SIGNATURE_LINKS] if choices.chance(Declaring.PC_GOES_DEEPER) else 0
        return (pick(roots), *[pick(_LINKS) for _ in range(links)])

    def label(roots: Sequence[str], least: Label) -> Label:
        return BOT.union(*[domain_of(path(roots)) for _ in range(sizes[Size.JOIN])]) or least

    def flows(roots: Sequence[str]) -> tuple[Constraint, ...]:
        count = sizes[Size.POSTCONDITION]
        return tuple([Constraint(label(roots, TOP), label(roots, BOT)) for _ in range(count)])

    parameters = (_XDELTA, *[Slot(name, pick(_TYPES)) for name in names])
    pc, before, after = pick((BOT, XDELTA, TOP)), flows(["this", *names]), flows(["ret"])
    first = Signature(parameters, pick(_TYPES), pick(_TYPES), pc, before, after)
    for _ in range(Effort.PROBES):
        is_renamed = choices.chance(Extending.RENAMES_PARAMETERS)
        swap = dict(zip(names, choices.shuffled(names), strict=True)) if is_renamed else {}
        is_same = choices.chance(Extending.SAME_SIGNATURE)
        other = renamed(first, swap) if is_same else nearly(choices, first, swap, _LINKS)
        entry = _caller(choices, first) if is_same else _IDLE
        base = Class("Cell", None, _FIELDS, (Method("first", first, (), None), entry))
        below: Class[Any] = Class("Cell2", "Cell", (), (Method("first", other, (), None),))
        yield stateless_case(Program([base, below]), _IDLE.name)

"""Small programs that override and that assign domains, typed or not, to try the encoding on."""

from collections.abc import Iterator

from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.random_lattices import any_lattice
from dsd_fuzz.leaks.numbers import Numbers
from dsd_fuzz.leaks.pairs import Pairs
from dsd_fuzz.leaks.shapes import Shapes
from dsd_fuzz.leaks.usage import Usage
from dsd_oracles.case import Case

_PAIRS = 4
_TYPES = ("BOT", "BOT", "TOP", "XDELTA")
_CALLS = ("ret := p.m(xdelta, this);", "ret := this.m(BOT, p);", "ret := p.next.m(TOP, p);")
_STATEMENTS = (
    "ret := {n};", "ret := {n};", "ret := p.v;", "p.low := {n};", "this.v := {n};",
    "p.low := this.v;", "p.fdelta := TOP;", "this.fdelta := p.fdelta;", "xdelta := p.fdelta;",
    "p := new A(xdelta, {n}, 0, this);", "this.next := p;",
)  # fmt: skip


def _method(choices: Choices, name: str, call: str) -> str:
    this, given, result = (choices.pick(_TYPES) for _ in range(3))
    head = f"[] ({choices.pick(('BOT', 'TOP'))}) {this} {name}(xdelta: BOT, p: {given}) : {result}"
    if not call and choices.chance(0.1):
        return f"{head}; []"
    body = [choices.pick(_STATEMENTS).format(n=choices.below(3)) for _ in range(choices.below(3))]
    body.insert(choices.below(len(body) + 1), call)
    return f"{head} {{ {' '.join(body)} }} []"


def _text(choices: Choices) -> str:
    def implementation() -> str:
        guarded = f"if (this.low) {{ {choices.pick(_CALLS)} }}"
        return _method(choices, "m", guarded if choices.chance(0.15) else "")

    fields = "fdelta : BOT; v : FDELTA; low : BOT; next : BOT;"
    test = _method(choices, "test", choices.pick(_CALLS))
    lines = [f"class A {{ {fields} {implementation()} {test} }}"]
    for name, parents in (("B", "A"), ("C", "AB"), ("D", "ABC")):
        own = implementation() if name == "B" or choices.chance(0.4) else ""
        lines.append(f"class {name} extends {choices.pick(parents)} {{ {own} }}")
    return "\n".join(lines)


def overriding_cases(choices: Choices, toolchain: Toolchain) -> Iterator[Case]:
    source = toolchain.parse(_text(choices), is_bytecode=False)
    bytecode, lattice = toolchain.compile(source), any_lattice(choices)
    program = bytecode if choices.chance(0.3) else source
    pairs = Pairs(choices, Shapes(Usage(bytecode)), Numbers(choices, (), ()), "test")
    for _ in range(_PAIRS):
        if (left := pairs.fresh(lattice)) is not None:
            observer = pairs.observer(left, lattice)
            right, bijection = pairs.twin(left, lattice, observer)
            yield Case(program, "test", lattice, observer, left, right, bijection)

"""Programs of any size, each stretching one dimension."""

from collections.abc import Callable
from typing import NamedTuple

_CLASS = "class Cell {{\n  fdelta : BOT;\n  v : FDELTA;\n  next : BOT;\n{methods}}}\n"
_MAIN = """  [] (BOT) BOT main(xdelta: BOT) : BOT {{
    var a : BOT; var b : BOT; var n : BOT; var h : TOP;{locals}
    a := new Cell(BOT, 1, null); b := new Cell(TOP, 2, a); n := 1; h := 0; ret := 0;
{body}
  }} []
"""


def _program(body: str, methods: str = "", locals_: str = "") -> str:
    return _CLASS.format(methods=methods + _MAIN.format(body=body, locals=locals_))


def statements(count: int) -> str:
    """Each read of `a.v` needs a flow that is carried all the way back to the first line."""
    cycle = ["ret := ret + a.v;", "b.v := h + n;", "h := h + b.v;", "b.next := a;"]
    return _program("\n".join(cycle[at % len(cycle)] for at in range(count)))


def flow_tests(count: int) -> str:
    guarded = "if (a.fdelta ~> b.fdelta) { b.v := a.v; } else { ret := ret + 1; }\n"
    return _program(guarded * (count // 3))


def methods(count: int) -> str:
    """A chain in which each method calls the next."""
    header = "  [this.fdelta ~> xdelta] (BOT) BOT m{}(xdelta: BOT) : XDELTA "
    chain = "".join(
        header.format(at) + f"{{ ret := this.m{at + 1}(xdelta); }} []\n" for at in range(count)
    )
    return _program("ret := a.m0(BOT);", chain + header.format(count) + "{ ret := this.v; } []\n")


def nested_loops(depth: int) -> str:
    opening = "while (n > 0) { ret := ret + a.v;\n"
    return _program(opening * depth + "n := 0;\n" + "}" * depth)


def nested_flow_tests(depth: int) -> str:
    """Every level tests another variable, so the facts grow with the depth."""
    names = [f"p{at}" for at in range(depth)]
    declared = "".join(f" var {name} : BOT;" for name in names)
    body = "".join(f"{name} := a;\n" for name in names)
    body += "".join(f"if ({name}.fdelta ~> b.fdelta) {{ b.v := {name}.v;\n" for name in names)
    return _program(body + "}" * depth, locals_=declared)


def _method(assumed: str, names: list[str], body: str, links: str = "BOT") -> str:
    parameters = "".join(f", {name}: BOT" for name in names)
    return (
        f"class Cell {{ fdelta : BOT; v : FDELTA; left : {links}; right : {links};\n"
        f"[{assumed}] (BOT) BOT m(xdelta: BOT{parameters}) : TOP {{\n{body}\n}} [] }}\n"
    )


def copies(count: int, template: str = "p{0} := q{0};\n") -> str:
    """Each use needs a flow of its own, which is carried past all the other copies."""
    numbers = range(count)
    assumed = ", ".join(f"q{at}.fdelta ~> this.fdelta" for at in numbers)
    body = "".join(map(template.format, numbers)) + "".join(f"this.v := p{n}.v;\n" for n in numbers)
    return _method(assumed, ["c", *[f"{name}{at}" for name in "pq" for at in numbers]], body)


def copies_in_branches(count: int) -> str:
    return copies(count, "if (c) {{ p{0} := q{0}; }} else {{ p{0} := this; }}\n")


def choices(count: int) -> str:
    """A join whose cases double with each branch. Its first part alone is enough."""
    numbers = range(count)
    body = "".join(f"if (c == {at}) {{ p{at} := q{at}; }}\n" for at in numbers)
    join = " \\/ ".join(f"p{at}.fdelta" for at in numbers)
    names = ["c", *[f"{name}{at}" for name in "pq" for at in numbers]]
    assumed = "this.fdelta ~> p0.fdelta, this.fdelta ~> q0.fdelta"
    return _method(assumed, names, f"{body}c := new Cell({join}, this.v, null, null);")


def tree_walk(count: int) -> str:
    """Rejected: the flows that it needs double with each turn of a long loop."""
    step = "if (c == 1) { p := p.left; } else { p := p.right; }\n" + "c := c - 1;\n" * count
    return _method("", ["p", "c"], f"while (c) {{ {step} }}\n" + "this.v := p.v;\n" * 20)


def right_operands(depth: int) -> str:
    """Every left operand waits on the bytecode's stack."""
    return _program(f"ret := {'n + (' * depth}n{')' * depth};")


def dependent_path(length: int) -> str:
    """Its label has an atom for each field. The longest is rejected, at the limit."""
    return _method("", [], f"ret := this{'.left' * length}.v;", links="FDELTA")


def stackasm_ifs(depth: int) -> str:
    return f"low l; high h; proc main() {{ {'if h {' * depth} h := 1; {'}' * depth} }}"


def stackasm_loops(depth: int) -> str:
    return f"low l; high h; proc main() {{ {'while l {' * depth} l := 0; {'}' * depth} }}"


_OF_TARGET = (("check", "--level=target"),)
_CHECKS = (("check",), ("check", "--level=ir"))


class Family(NamedTuple):
    make: Callable[[int], str]
    sizes: tuple[int, ...]
    commands: tuple[tuple[str, ...], ...] = (*_CHECKS, ("compile",), ("run",))
    suffix: str = ".dsd"
    may_be_rejected: bool = False


FAMILIES = {
    "statements": Family(statements, (1_000, 10_000, 100_000)),
    "flow tests": Family(flow_tests, (1_000, 10_000, 100_000)),
    "methods": Family(methods, (100, 1_000, 10_000)),
    "nested loops": Family(nested_loops, (100, 1_000, 10_000)),
    "nested flow tests": Family(nested_flow_tests, (100, 1_000, 10_000)),
    "copies": Family(copies, (100, 1_000, 10_000), _CHECKS),
    "copies in branches": Family(copies_in_branches, (100, 1_000, 10_000), _CHECKS),
    "choices": Family(choices, (2, 20, 200), _CHECKS),
    "tree walk": Family(tree_walk, (300, 3_000, 30_000), _CHECKS, may_be_rejected=True),
    "right operands": Family(right_operands, (110, 1_100, 11_000), _CHECKS),
    "dependent path": Family(dependent_path, (110, 1_100, 11_000), _CHECKS, may_be_rejected=True),
    "stackasm ifs": Family(stackasm_ifs, (48, 480, 4_800), _OF_TARGET, ".while"),
    "stackasm loops": Family(stackasm_loops, (48, 480, 4_800), _OF_TARGET, ".while"),
}

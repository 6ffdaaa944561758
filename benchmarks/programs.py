"""Well-typed programs of any size, each stretching one dimension."""

from collections.abc import Callable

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


FAMILIES: dict[str, tuple[Callable[[int], str], tuple[int, ...]]] = {
    "statements": (statements, (1_000, 10_000, 100_000)),
    "flow tests": (flow_tests, (1_000, 10_000, 100_000)),
    "methods": (methods, (100, 1_000, 10_000)),
    "nested loops": (nested_loops, (100, 1_000, 10_000)),
    "nested flow tests": (nested_flow_tests, (100, 1_000, 10_000)),
}

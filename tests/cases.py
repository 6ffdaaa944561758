"""Builds cases by hand, and runs seeded searches, for the harness's own tests."""

from dsd_engine.search import Search
from dsd_fuzz import codec
from dsd_fuzz.calculus import DSD


def case_of(body, left, right=None, *, parameters="", pre="", post="", heaps=((), ()), **rest):
    """A case of one method over Cell(fdelta, v: FDELTA, next: BOT). Unnamed variables are null."""
    program = (
        "class Cell { fdelta : BOT; v : FDELTA; next : BOT;\n"
        f"[{pre}] (BOT) BOT test(xdelta: BOT{parameters}) : BOT {{\n{body}\n}} [{post}] }}"
    )
    names = [part.split(":")[0].strip() for part in parameters.split(",")[1:]]

    def state(store, heap):
        fields = [dict(zip(("fdelta", "v", "next"), each, strict=True)) for each in heap]
        return {
            "store": {**dict.fromkeys(["this", "ret", *names]), "xdelta": "L", **store},
            "heap": [{"class": "Cell", "fields": each} for each in fields],
        }

    data = {
        "language": "source" if ";" in body or not body else "bytecode",
        "program": program,
        "method": "test",
        "lattice": "L<H",
        "observer": "L",
        "left": state(left, heaps[0]),
        "right": state(left if right is None else right, heaps[1]),
        "bijection": [],
        "fuel": 32,
    }
    return codec.decode(data | rest)


def first_counterexample(toolchain, *properties, programs=3000, seed=1, calculus=DSD):
    search = Search(calculus, toolchain, properties)
    return next(filter(None, (search.try_seeded(seed, index) for index in range(programs))), None)

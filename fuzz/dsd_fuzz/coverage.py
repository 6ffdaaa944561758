"""What a case exercises: premises that mattered, and code that really ran."""

from collections.abc import Iterator, Sequence

from dsd_core.labels.label import TOP_ATOM
from dsd_core.rules.premises import FLOW_PREMISES, LIMITS, PREMISES
from dsd_core.runtime.outcome import Watcher
from dsd_core.runtime.state import State, Value
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import OPCODES
from dsd_core.toolchain import Toolchain
from dsd_engine.random_lattices import family_of
from dsd_oracles.case import Case
from dsd_oracles.experiment import Build, experiment

_FORMS = {
    tree.Skip: "skip", tree.Assign: "assignment", tree.Write: "field write", tree.New: "new",
    tree.Call: "call", tree.If: "if", tree.While: "while",
}  # fmt: skip
_PARTS = (
    "loop body", "second turn of a loop", "callee", "recursive call", "external call",
    "then arm", "else arm", "flow test passed", "flow test failed",
)  # fmt: skip

ALL_FEATURES: dict[str, Sequence[str]] = {
    "premises proved": list(FLOW_PREMISES),
    "premises that rejected": [name for name in PREMISES if name not in LIMITS],
    "statements run": [*_FORMS.values(), *_PARTS],
    "instructions run": OPCODES,
}


def features(toolchain: Toolchain, case: Case) -> Iterator[tuple[str, str]]:
    build = experiment(toolchain, case).build
    yield from _premises(build)
    if case.is_stateless:
        return
    yield "lattice", family_of(case.lattice)
    executed = _Executed(build)
    for level in ("source", "bytecode") if build.is_source else ("bytecode",):
        build.load(level, executed).run(case.method, case.left, case.lattice, case.fuel)
    yield from executed.seen


def _premises(build: Build) -> Iterator[tuple[str, str]]:
    for typing in build.own_typings.values():
        for failure in typing.failures:
            premise, _ = failure.cause
            yield "premises that rejected", premise
        if typing.accepted:
            for premise, (atom, right), *_ in typing.goals():
                # A flow that holds by its shape alone puts no assumption to the test.
                if atom not in right and TOP_ATOM not in right:
                    yield "premises proved", premise


class _Executed(Watcher):
    def __init__(self, build: Build) -> None:
        self.build = build
        self.seen: set[tuple[str, str]] = set()
        self.previous: tree.Statement | None = None
        self.entered: set[int] = set()
        self.callers: list[str] = []

    def note(self, name: str) -> None:
        self.seen.add(("statements run", name))

    def before(self, statement: tree.Statement, state: State) -> None:
        self.note(_FORMS[type(statement)])
        previous, self.previous = self.previous, statement
        if isinstance(previous, tree.While) and previous.body and statement is previous.body[0]:
            self.note("second turn of a loop" if id(previous) in self.entered else "loop body")
            self.entered.add(id(previous))
        elif isinstance(previous, tree.If):
            is_test = getattr(previous.condition, "operator", None) == "~>"
            if previous.then and statement is previous.then[0]:
                self.note("flow test passed" if is_test else "then arm")
            elif previous.otherwise and statement is previous.otherwise[0]:
                self.note("flow test failed" if is_test else "else arm")
        if self.callers:
            self.note("callee")
        if isinstance(statement, tree.Call):
            if self.build.program.methods[statement.method].body is None:
                self.note("external call")
            if statement.method in self.callers:
                self.note("recursive call")
            self.callers.append(statement.method)

    def after(self, statement: tree.Statement, state: State) -> None:
        if isinstance(statement, tree.Call):
            self.callers.pop()

    def at(self, method: str, address: int, state: State, stack: Sequence[Value]) -> None:
        code = self.build.bytecode.methods[method].body or ()
        self.seen.add(("instructions run", code[address].opcode))

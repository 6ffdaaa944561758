"""What a case exercises: premises that mattered, and code that really ran."""

from collections.abc import Iterator, Sequence

from dsd_core.labels.label import TOP_ATOM
from dsd_core.rules.premises import (
    EXTENDED_FLOW_PREMISES,
    EXTENDED_PREMISES,
    FLOW_PREMISES,
    LIMITS,
    PREMISES,
    RefusalError,
)
from dsd_core.runtime.outcome import Watcher
from dsd_core.runtime.state import Reference, State, Value
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import OPCODES
from dsd_core.toolchain import Toolchain
from dsd_engine.random_lattices import family_of
from dsd_fuzz.dimensions import flow_tests_in
from dsd_oracles.case import Case
from dsd_oracles.definitions import home_of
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
    "premises that rejected": [name for name in PREMISES if name not in LIMITS | EXTENDED_PREMISES],
    "statements run": [*_FORMS.values(), *_PARTS],
    "instructions run": OPCODES,
}
"""What a good run reaches under the default rules."""

_REPLACED = (
    "assign.not-xdelta", "write.not-fdelta", "call.stable-pc", "call.frame-fields", "override.none",
)  # fmt: skip
EXTENDED_FEATURES = ALL_FEATURES | {
    "premises proved": [*FLOW_PREMISES, *EXTENDED_FLOW_PREMISES],
    "premises that rejected": [name for name in PREMISES if name not in (*LIMITS, *_REPLACED)],
    "extensions run": (
        "compound flow test", "flow test of a loop", "overridden method", "override",
        "raise of fdelta", "raise of xdelta",
    ),
}  # fmt: skip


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
    program, system = build.program, build.toolchain.source_types
    for called, overrides in program.overrides.items():
        for each in overrides:
            try:
                system.rules_for(program, {}).override(each, program.methods[called])
            except RefusalError as refusal:
                yield "premises that rejected", refusal.premise
    for typing in build.own_typings.values():
        for failure in typing.failures:
            premise, _ = failure.cause
            yield "premises that rejected", premise
        if typing.accepted:
            for premise, (atom, right), *_ in typing.goals():
                # A flow that holds by its shape alone puts no assumption to the test.
                if atom not in right and TOP_ATOM not in right:
                    yield "premises proved", premise


def _object_at(expression: tree.Expression, state: State) -> Reference | None:
    path = tree.path_of(expression)
    home = path and home_of(path, state)
    value = home.get(path[-1]) if path and home else None
    return value if isinstance(value, Reference) else None


class _Executed(Watcher):
    def __init__(self, build: Build) -> None:
        self.build = build
        self.seen: set[tuple[str, str]] = set()
        self.previous: tree.Statement | None = None
        self.entered: set[int] = set()
        self.callers: list[str] = []

    def note(self, name: str) -> None:
        self.seen.add(("statements run", name))

    def note_extension(self, name: str) -> None:
        self.seen.add(("extensions run", name))

    def note_call(self, call: tree.Call, state: State) -> None:
        program = self.build.program
        callee = program.methods[call.method]
        if call.method in program.overrides:
            this = _object_at(call.receiver, state)
            if this is not None:
                callee = program.callee(call.method, state.classes[this.address])
                self.note_extension(
                    "overridden method" if callee.name == call.method else "override"
                )
        if callee.body is None:
            self.note("external call")
        if call.method in self.callers:
            self.note("recursive call")
        self.callers.append(call.method)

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
            self.note_call(statement, state)
        elif isinstance(statement, tree.Write) and statement.name == "fdelta":
            self.note_extension("raise of fdelta")
        elif isinstance(statement, tree.Assign) and statement.target == "xdelta":
            self.note_extension("raise of xdelta")
        elif isinstance(statement, tree.If | tree.While) and flow_tests_in(statement.condition):
            if isinstance(statement, tree.While):
                self.note_extension("flow test of a loop")
            if getattr(statement.condition, "operator", None) != "~>":
                self.note_extension("compound flow test")

    def after(self, statement: tree.Statement, state: State) -> None:
        if isinstance(statement, tree.Call):
            self.callers.pop()

    def at(self, method: str, address: int, state: State, stack: Sequence[Value]) -> None:
        code = self.build.bytecode.methods[method].body or ()
        self.seen.add(("instructions run", code[address].opcode))

"""Runs a program's `main`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from dsd_core.diagnostics import Diagnostic, InputError, Place, SourceText
from dsd_core.labels.lattice import Lattice, parse_lattice
from dsd_core.limits import DEFAULT_FUEL
from dsd_core.runtime.outcome import Externals, Interpreter, Status
from dsd_core.runtime.state import Slots, State, Value, show_value
from dsd_core.toolchain import Toolchain
from dsd_harness.compiling import Level, compile, ir_of, reachable_level
from dsd_harness.externals import as_external
from dsd_harness.programs import Program, tree_of


@dataclass(frozen=True, slots=True)
class RunResult:
    """How a run ended: "finished" with `value`, or "stuck" or "out of fuel" at `place`.

    `value` is an int, None for null, or a domain or reference, which `str()` names.
    `str()` of the result is what `dsd run` prints.
    """

    status: Status
    value: Value
    reason: str
    place: Place | None
    _source: SourceText = field(repr=False)

    def __str__(self) -> str:
        if self.place is None:
            return show_value(self.value)
        return Diagnostic(f"{self.status}: {self.reason}", self.place).render(self._source)


def run(
    program: Program,
    *,
    lattice: Lattice | str = "LOW<HIGH",
    level: Level | None = None,
    fuel: int = DEFAULT_FUEL,
    externals: Mapping[str, Callable[..., object]] | None = None,
) -> RunResult:
    """Run `main` on an empty heap, typed or not, by default at the program's own level.

    A unit of `fuel` pays for one call or one turn of a loop. `externals` implements methods that
    have no body: each function gets the receiver's fields, read-only, and then the arguments.
    Raises InputError for a bad lattice or a program without `main`, and NoIrError.
    """
    level = reachable_level(program, level)
    if fuel < 0:
        raise ValueError(f"fuel cannot be negative, and is {fuel}")
    if not isinstance(lattice, Lattice):
        lattice = parse_lattice(lattice)
    start = _initial_state(program, lattice)
    supplied = {name: as_external(name, each) for name, each in (externals or {}).items()}
    outcome = _interpreter(program, level, supplied).run("main", start, lattice, fuel)
    source = tree_of(program).source
    if outcome.state is not None:
        return RunResult(outcome.status, outcome.state.store["ret"], "", None, source)
    reason = outcome.reason or f"the limit on calls and loop turns is {fuel:,}"
    return RunResult(outcome.status, None, reason, outcome.place, source)


def _initial_state(program: Program, lattice: Lattice) -> State:
    tree = tree_of(program)
    main = tree.methods.get("main")
    if main is None:
        hint = "add one to a class: [] (BOT) BOT main(xdelta: BOT) : BOT { ret := 0; } []"
        hints = [hint] if program.level == "source" else []
        raise InputError.about(program.name, "there is no method 'main' to run", *hints)
    if main.body is None:
        raise InputError(tree.source, [Diagnostic("'main' has no body to run", main.place)])
    store: Slots = dict.fromkeys(main.variable_types())
    store["xdelta"] = lattice.bottom
    return State(store, [], [])


def _interpreter(program: Program, level: Level, externals: Externals) -> Interpreter:
    toolchain = Toolchain()
    if level == "source":
        return toolchain.source_interpreter(tree_of(program), externals)
    if level == "bytecode":
        return toolchain.bytecode_interpreter(tree_of(compile(program)), externals)
    return toolchain.ir_interpreter(ir_of(program), externals)

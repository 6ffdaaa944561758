"""Runs a program's `main`."""

from dataclasses import dataclass, field

from dsd_base.diagnostics import Diagnostic, InputError, Place, SourceText
from dsd_base.lattice import Lattice, parse_lattice
from dsd_core.limits import DEFAULT_FUEL
from dsd_core.runtime.outcome import NO_IMPLEMENTATION, Externals, Interpreter, Status
from dsd_core.runtime.state import Slots, State, Value, show_value
from dsd_core.toolchain import Toolchain
from dsd_harness.compiling import Level, compile, ir_of, reachable_level
from dsd_harness.externals import ExternalsOption, bind_externals, where_to_define
from dsd_harness.programs import Program, tree_of


@dataclass(frozen=True, slots=True)
class RunResult:
    """How a run ended. Its `status` is "finished", "stuck" or "out of fuel".

    A finished run has a `value`: an int, None for null, or a domain or reference, which `str()`
    names. Any other stopped at `place`, for a `reason`. `str()` of the result is what `dsd run`
    prints.
    """

    status: Status
    value: Value
    reason: str
    place: Place | None
    _source: SourceText = field(repr=False)
    _hints: tuple[str, ...] = field(default=(), repr=False)

    def __str__(self) -> str:
        if self.place is None:
            return show_value(self.value)
        message = f"{self.status}: {self.reason}"
        return Diagnostic(message, self.place, hints=self._hints).render(self._source)


def run(
    program: Program,
    *,
    lattice: Lattice | str = "LOW<HIGH",
    level: Level | None = None,
    fuel: int = DEFAULT_FUEL,
    externals: ExternalsOption = None,
) -> RunResult:
    """Run `main` on an empty heap, typed or not, by default at the program's own level.

    A unit of `fuel` pays for one call or one turn of a loop. `externals` implements methods that
    have no body: it maps their names to functions, or is the path of a Python file.
    Raises InputError for a bad lattice or a program without `main`, ExternalError and NoIrError.
    """
    level = reachable_level(program, level)
    require_fuel(fuel)
    if not isinstance(lattice, Lattice):
        lattice = parse_lattice(lattice)
    start = _initial_state(program, lattice)
    supplied = bind_externals(tree_of(program), externals)
    outcome = interpreter_for(program, level, supplied).run("main", start, lattice, fuel)
    source = tree_of(program).source
    if outcome.state is not None:
        return RunResult(outcome.status, outcome.state.store["ret"], "", None, source)
    reason = outcome.reason or f"the limit on calls and loop turns is {fuel:,}"
    hints = _how_to_supply(program, supplied) if reason == NO_IMPLEMENTATION else ()
    return RunResult(outcome.status, None, reason, outcome.place, source, hints)


def require_fuel(fuel: int) -> None:
    if fuel < 0:
        raise ValueError(f"fuel cannot be negative, and is {fuel}")


def _how_to_supply(program: Program, supplied: Externals) -> tuple[str, ...]:
    methods = tree_of(program).methods.values()
    missing = [m for m in methods if m.body is None and m.name not in supplied]
    names = ", ".join(f"'{m.name}'" for m in missing)
    places = [where_to_define(m) for m in missing if m.name != m.called_as]
    return (f"define {names} in a Python file, and name it with --externals", *places[:1])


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


def interpreter_for(program: Program, level: Level, externals: Externals) -> Interpreter:
    toolchain = Toolchain()
    if level == "source":
        return toolchain.source_interpreter(tree_of(program), externals)
    if level == "bytecode":
        return toolchain.bytecode_interpreter(tree_of(compile(program)), externals)
    return toolchain.ir_interpreter(ir_of(program), externals)

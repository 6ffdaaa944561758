"""Searches a program, typed or not, for a concrete leak."""

import secrets
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from typing import Any, Literal

from dsd_base.diagnostics import InputError
from dsd_base.lattice import Lattice, parse_lattice
from dsd_core.runtime.outcome import External, Externals, StuckError
from dsd_core.runtime.state import Reference, State, Value
from dsd_core.syntax import program as syntax
from dsd_core.syntax.parser import parse_bytecode
from dsd_core.syntax.printer import show_program
from dsd_engine.finding import DEFAULT_FOLDER, Finding
from dsd_fuzz.leaks.search import search_program
from dsd_harness import leak_text
from dsd_harness.externals import ExternalError, ExternalsOption, bind_externals, names_with_classes
from dsd_harness.programs import BYTECODE_SUFFIX, Program, tree_of
from dsd_harness.releases import ReleaseOption, releases_by_method
from dsd_oracles.user_case import MAX_USER_FUEL


@dataclass(frozen=True, slots=True)
class Leak:
    """A broken promise of one `method`. `str()` shows the program and both runs.

    `property` names the promise, `evidence` says in a sentence how it was broken, and `lines` are
    those of the program at which things go wrong.
    """

    method: str
    property: str
    evidence: str
    lines: tuple[int, ...]
    _finding: Finding = field(repr=False)

    def save(self, folder: str | Path = DEFAULT_FOLDER) -> Path:
        """Write a file for `dsd replay`, and return its path. Raises OSError."""
        return self._finding.save_in(Path(folder))

    def __str__(self) -> str:
        return self._finding.to_text()


def leak_of(method: str, finding: Finding) -> Leak:
    lines = finding.exhibit.listings[0].marked_lines
    return Leak(method, finding.property, finding.evidence, lines, finding)


@dataclass(frozen=True, slots=True)
class LeakResult:
    """The `findings` of a search from `seed` that took `seconds`.

    Of the `pairs` of runs that it tried, `conclusive_pairs` could be judged; with none, the
    `verdict` is "no verdict". `inconclusive_methods` gives a reason for each method in which no
    pair was conclusive, and `runs_out_of_fuel` counts the runs that were cut off. Without a leak,
    `unreached_lines` are those that no finished run reached. `notes` are remarks on the search,
    such as which externals had stand-ins. `str()` is what `dsd leak` prints.
    """

    findings: tuple[Leak, ...]
    pairs: int
    conclusive_pairs: int
    seconds: float
    seed: int
    inconclusive_methods: Mapping[str, str]
    notes: tuple[str, ...]
    unreached_lines: tuple[int, ...] = ()
    runs_out_of_fuel: int = 0

    @property
    def verdict(self) -> Literal["leak", "none found", "no verdict"]:
        return "leak" if self.findings else "none found" if self.conclusive_pairs else "no verdict"

    def __str__(self) -> str:
        effort = (
            f"{self.conclusive_pairs:,} of {self.pairs:,} pairs were conclusive"
            f" ({self.seconds:.1f} s, seed {self.seed})"
        )
        where = ", ".join(dict.fromkeys(f"'{each.method}'" for each in self.findings))
        conclusion = {
            "leak": f"leak in {where}: {effort}",
            "none found": f"none found: {effort}\nThis is a search, not a proof.",
            "no verdict": f"no verdict: {effort}",
        }[self.verdict]
        blocks = leak_text.show_findings([each._finding for each in self.findings])
        doubts = leak_text.show_doubts(self.inconclusive_methods)
        if not self.findings:
            doubts += leak_text.show_gaps(self.unreached_lines, self.runs_out_of_fuel)
        return "\n\n".join([*blocks, "\n".join([*doubts, *self.notes, conclusion])])


class SearchInterrupt(KeyboardInterrupt):
    """Ctrl-C, with the `result` so far."""

    def __init__(self, result: LeakResult) -> None:
        super().__init__()
        self.result = result


def find_leak(
    program: Program,
    *,
    seconds: float = 3.0,
    seed: int | None = None,
    externals: ExternalsOption = None,
    method: str | None = None,
    lattice: Lattice | str | None = None,
    pairs: int | None = None,
    fuel: int | None = None,
    release: ReleaseOption = None,
    solver: bool = True,
) -> LeakResult:
    """Search every method, or only `method`, until `seconds` or `pairs` are spent.

    `lattice` keeps the search to one policy, and `fuel` sets each run's calls and loop turns. The
    observer may learn the initial value of each expression in `release`. The functions in
    `externals` are really called, many times. No file is written. Raises InputError. After Ctrl-C
    during the search, the KeyboardInterrupt has the `result` so far.
    """
    if not seconds > 0:
        raise ValueError(f"seconds must be positive, and is {seconds}")
    if pairs is not None and pairs < 1:
        raise ValueError(f"pairs must be positive, and is {pairs}")
    if fuel is not None and not 0 < fuel <= MAX_USER_FUEL:
        raise ValueError(f"fuel must be from 1 to {MAX_USER_FUEL:,}, and is {fuel}")
    began, tree = time.monotonic(), with_own_text(program)
    seed = secrets.randbelow(2**32) if seed is None else seed
    faults = _Faults(bind_externals(tree, externals))
    methods = methods_to_search(tree, faults.tolerant, method)
    bodied = [name for name in methods if name not in faults.tolerant]
    harvest = search_program(
        tree,
        methods,
        faults.tolerant,
        seed=seed,
        seconds=seconds,
        most_pairs=pairs,
        lattice=parse_lattice(lattice) if isinstance(lattice, str) else lattice,
        fuel=fuel,
        released=releases_by_method(tree, bodied, release),
        solver=solver,
    )
    notes = leak_text.notes_on(tree, methods, faults.tolerant, harvest)
    if not (harvest.findings or harvest.was_interrupted):
        notes += faults.notes()
    leaks = tuple(leak_of(name, finding) for name, finding in harvest.findings)
    counts = (harvest.pairs, harvest.conclusive_pairs)
    spent = time.monotonic() - began
    result = LeakResult(
        leaks,
        *counts,
        spent,
        seed,
        harvest.doubts,
        tuple(notes),
        tuple(harvest.unreached_lines),
        harvest.runs_out_of_fuel,
    )
    if harvest.was_interrupted:
        raise SearchInterrupt(result)
    return result


def with_own_text(program: Program) -> syntax.Program[Any]:
    """What `compile` returns still carries its source's text, and a finding needs its own."""
    tree = tree_of(program)
    if program.level == "source" or program.name.lower().endswith(BYTECODE_SUFFIX):
        return tree
    try:
        return parse_bytecode(tree.source.text, program.name)
    except InputError:
        return parse_bytecode(show_program(tree), program.name)


def methods_to_search(
    tree: syntax.Program[Any], supplied: Externals, only: str | None
) -> list[str]:
    """`mark` stands for all that a call of it may run, and `Loud.mark` for that class's own."""
    names = [name for name, m in tree.methods.items() if m.body is not None or name in supplied]
    if only is None:
        return names
    meant = {name for name, each in tree.methods.items() if each.called_as == only}
    meant |= {name for written, name in names_with_classes(tree).items() if written == only}
    if chosen := [name for name in names if name in meant]:
        return chosen
    if meant:
        message = f"'{only}' is external, and has no implementation to search"
        hint = "`dsd leak` takes one with --externals FILE.py"
        raise InputError.about(tree.source.name, message, hint)
    hints = [f"did you mean '{close}'?" for close in get_close_matches(only, names, 1)]
    raise InputError.about(tree.source.name, f"there is no method '{only}'", *hints)


class _Faults:
    """Made-up states may hold what a function never expects, so an exception only ends its run."""

    def __init__(self, externals: Externals) -> None:
        self.first: dict[str, ExternalError] = {}
        self.working: set[str] = set()
        self.tolerant = {name: self._tolerating(name, each) for name, each in externals.items()}

    def _tolerating(self, name: str, external: External) -> External:
        def call(state: State, lattice: Lattice, this: Reference, rest: Sequence[Value]) -> Value:
            try:
                result = external(state, lattice, this, rest)
            except ExternalError as error:
                if error.__cause__ is None:
                    raise
                self.first.setdefault(name, error)
                raise StuckError(f"external method '{name}' raised an exception") from None
            self.working.add(name)
            return result

        return call

    def notes(self) -> list[str]:
        """Raises the error of a function that never once returned."""
        for name, error in self.first.items():
            if name not in self.working:
                raise error
        return [
            f"note: pairs in which '{name}' raised an exception were inconclusive; the first:\n{e}"
            for name, e in self.first.items()
        ]

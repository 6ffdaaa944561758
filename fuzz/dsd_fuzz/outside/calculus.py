"""Outside tools as a calculus: DSD's cases and shrinking, with their verdicts and bytecode."""

import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from dsd_core.rules.premises import PREMISES, show_premise
from dsd_core.syntax.printer import show_program
from dsd_core.toolchain import Toolchain
from dsd_engine.blame import Blame
from dsd_engine.calculus import Calculus
from dsd_engine.exhibit import Exhibit, Listing
from dsd_engine.search import NO_CRASH
from dsd_engine.tools.tool import PATIENCE, Tool
from dsd_fuzz import codec, properties
from dsd_fuzz.calculus import DSD
from dsd_fuzz.leaks.related import other_states
from dsd_fuzz.outside import generators, judges
from dsd_fuzz.outside.contract import Checker, Compiler
from dsd_fuzz.outside.judges import Outside
from dsd_oracles.case import Case

NAME = "dsd-outside"
MAKER = "dsd_fuzz.outside.calculus:OutsideDsd"

# Any other file in a command may be one that the tool writes, such as a log.
_CODE_SUFFIXES = tuple(".py .js .mjs .cjs .ts .jar .java .ml .hs .pl .rb .sh".split())  # noqa: SIM905


class OutsideDsd(Calculus[Outside, Case]):
    name = NAME

    def __init__(self, commands: Mapping[str, str], patience: float = PATIENCE) -> None:
        """`commands` has a "checker", a "compiler" or both. Raises InputError."""
        self.commands = commands
        tools = {role: Tool(command, role, patience) for role, command in commands.items()}
        self.checker = Checker(tools["checker"]) if "checker" in tools else None
        self.compiler = Compiler(tools["compiler"]) if "compiler" in tools else None
        self.rules = {name: partial(self._beside, ours) for name, ours in DSD.rules.items()}
        self.generators = (
            *(generators.FOR_A_CHECKER if self.checker else ()),
            *(generators.FOR_A_COMPILER if self.compiler else ()),
        )
        self.shrink_steps = [partial(_with_ours, step) for step in DSD.shrink_steps]
        self.files_under_test = [path for each in commands.values() for path in _code_in(each)]

    def _beside(self, ours: Callable[[], Toolchain]) -> Outside:
        return Outside(ours(), self.checker, self.compiler)

    def require_start(self) -> None:
        """Raises InputError."""
        if self.checker:
            self.checker.require_start()
        if self.compiler:
            self.compiler.require_start()

    encode = staticmethod(codec.encode)
    decode = staticmethod(codec.decode)
    why_invalid = staticmethod(DSD.why_invalid)
    size = staticmethod(DSD.size)
    dimensions = staticmethod(DSD.dimensions)

    def canonical(self, case: Case) -> Case:
        renamed = DSD.canonical(case)
        return renamed if isinstance(renamed, Case) else case

    def exhibit(self, toolchain: Outside, case: Case, property_name: str) -> Exhibit:
        written = codec.encode(case)
        own = Listing(written["language"], written["program"])
        if property_name == NO_CRASH or case.is_stateless:
            return Exhibit((own,))
        if property_name == judges.CHECKER_IS_SOUND.name:
            shown = DSD.exhibit(toolchain.ours, case, properties.SOURCE_NONINTERFERENCE.name)
            return replace(shown, listings=shown.listings[:1])
        lower = judges.compiled(toolchain, case) or case
        shown = DSD.exhibit(toolchain.ours, lower, properties.BYTECODE_NONINTERFERENCE.name)
        text = show_program(lower.program)
        bytecode = replace(shown.listings[0], title="its bytecode", text=text)
        return replace(shown, listings=(bytecode, own))

    def blame(self, toolchain: Outside, case: Case, property_name: str) -> Blame | None:
        """We cannot see into the tool, so this is the rule of ours that it goes against."""
        if property_name.startswith("compiler-"):
            return Blame("compiler", "its bytecode does not run as the source does")
        objection = toolchain.objection(case)
        if property_name != judges.CHECKER_IS_SOUND.name or objection is None:
            return None
        premise, line = objection
        claim = f"the checker lets this through, against {show_premise(premise)}"
        return Blame(PREMISES[premise].rule, claim, line or None)

    def why_skipped(self, toolchain: Outside, case: Case) -> str | None:
        checker = toolchain.checker
        return f"the checker answers '{checker(case.program)}'" if checker else None

    def related_cases(self, toolchain: Outside, case: Case) -> Iterable[Case]:
        return other_states(case)


def _with_ours(step: Callable[[Toolchain, Any], Iterable[Any]], tools: Outside, case: Case) -> Any:
    return step(tools.ours, case)


def _code_in(command: str) -> Sequence[Path]:
    """The tool's own file, if the command shows it, so that a campaign notices a new build."""
    program, *arguments = shlex.split(command)
    named = [each for each in arguments if each.endswith(_CODE_SUFFIXES)][:1]
    return [path for path in map(Path, named or [program] * ("/" in program)) if path.is_file()]

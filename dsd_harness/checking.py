"""Type-checks a program."""

from dataclasses import dataclass, field
from typing import Literal

from dsd_base.diagnostics import Diagnostic, SourceText
from dsd_core.toolchain import Toolchain
from dsd_harness.programs import Program, require_one_of, tree_of


@dataclass(frozen=True, slots=True)
class CheckResult:
    """True if the program is well typed, and then its `verdict` is "accept".

    `diagnostics` are the errors, and `str()` gives them as `dsd check` prints them.
    """

    diagnostics: tuple[Diagnostic, ...]
    _source: SourceText = field(repr=False)

    @property
    def verdict(self) -> Literal["accept", "reject"]:
        return "reject" if self.diagnostics else "accept"

    def __bool__(self) -> bool:
        return not self.diagnostics

    def __str__(self) -> str:
        return "\n".join(diagnostic.render(self._source) for diagnostic in self.diagnostics)


def toolchain_for(rules: str) -> Toolchain:
    require_one_of("rules", rules, "sound", "published")
    if rules == "sound":
        return Toolchain()
    from dsd_fuzz.mutants.errata import published

    return published()


def check(
    program: Program,
    *,
    level: Literal["source", "ir"] = "source",
    rules: Literal["sound", "published"] = "sound",
) -> CheckResult:
    """Check every method. Bytecode always goes through its IR; source does at `level="ir"`.

    `rules="published"` reads the thesis to the letter, and accepts some programs that leak.
    """
    require_one_of("level", level, "source", "ir")
    toolchain, tree = toolchain_for(rules), tree_of(program)
    if program.level == "bytecode":
        diagnostics = toolchain.check_bytecode(tree)
    elif level == "ir":
        diagnostics = toolchain.check_bytecode(toolchain.compile(tree))
    else:
        diagnostics = toolchain.check_source(tree)
    return CheckResult(tuple(diagnostics), tree.source)

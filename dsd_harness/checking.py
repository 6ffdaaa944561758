"""Type-checks a program."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from dsd_base.diagnostics import Diagnostic, SourceText
from dsd_core.limits import MAX_ERRORS_PER_METHOD
from dsd_core.rules.inference import TOO_MANY_CASES
from dsd_core.rules.premises import show_premise
from dsd_core.toolchain import Toolchain
from dsd_harness.programs import Program, require_one_of, tree_of

RulesName = Literal["sound", "published", "extended"]
TRY_EXTENDED = "try --rules extended"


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
    require_one_of("rules", rules, *get_args(RulesName))
    if rules == "sound":
        return Toolchain()
    if rules == "extended":
        from dsd_core.extended.toolchain import extended

        return extended()
    from dsd_fuzz.mutants.errata import published

    return published()


def check(
    program: Program, *, level: Literal["source", "ir"] = "source", rules: RulesName = "sound"
) -> CheckResult:
    """Check every method. Bytecode always goes through its IR; source does at `level="ir"`.

    `rules="published"` reads the thesis to the letter, and accepts some programs that leak.
    `rules="extended"` adds the extensions that the thesis proposes.
    """
    require_one_of("level", level, "source", "ir")
    toolchain, tree = toolchain_for(rules), tree_of(program)
    is_source = program.level != "bytecode" and level == "source"
    if program.level != "bytecode" and level == "ir":
        tree = toolchain.compile(tree)

    def errors_under(chosen: Toolchain) -> list[Diagnostic]:
        return chosen.check_source(tree) if is_source else chosen.check_bytecode(tree)

    diagnostics = errors_under(toolchain)
    if rules == "sound" and any(map(_may_be_mended, diagnostics)):
        diagnostics = _pointing_to_extended(diagnostics, errors_under(toolchain_for("extended")))
    return CheckResult(tuple(diagnostics), tree.source)


def _may_be_mended(error: Diagnostic) -> bool:
    """No extension helps code with no IR, and meeting a limit again would take long."""
    return error.premise is not None and not _meets_a_limit(error)


def _meets_a_limit(error: Diagnostic) -> bool:
    return any(show_premise(TOO_MANY_CASES) in note for note in error.notes)


def _pointing_to_extended(errors: list[Diagnostic], extended: list[Diagnostic]) -> list[Diagnostic]:
    """An error that the extended rules do not give says so, in the place of other advice."""
    counts = Counter(each.method for each in extended)
    # A checker that gave up on a method may have more errors to give there.
    unfinished = {name for name, count in counts.items() if count >= MAX_ERRORS_PER_METHOD}
    unfinished |= {each.method for each in extended if _meets_a_limit(each)}
    remaining = {(each.place, each.flow) for each in extended}
    places = {each.place for each in extended}

    def is_lifted(error: Diagnostic) -> bool:
        if not _may_be_mended(error) or error.method in unfinished:
            return False
        if error.flow is None:
            return error.place not in places
        return remaining.isdisjoint([(error.place, error.flow), (error.place, None)])

    outcome = "give no error here, but do elsewhere" if extended else "accept this program"
    hint = f"the extended rules {outcome}: {TRY_EXTENDED}"
    return [replace(each, hints=(hint,)) if is_lifted(each) else each for each in errors]

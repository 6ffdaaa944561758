"""A finding: a file that holds a whole counterexample, and outlives the generators."""

import builtins
import hashlib
import json
import os
import re
import shlex
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, get_args

from dsd_base.diagnostics import InputError, SourceText
from dsd_base.text import read_json, require_format
from dsd_engine.blame import Blame
from dsd_engine.exhibit import Exhibit
from dsd_engine.search import FATAL, NO_CRASH, judge
from dsd_engine.target import Target, valid_size
from dsd_engine.terminal import wrapped
from dsd_engine.verdict import HOLDS, Breach, Verdict

FORMAT = "dsd-finding"
VERSION = 1
DEFAULT_FOLDER = Path("dsd-findings")


@dataclass(frozen=True, slots=True)
class Finding:
    """Findings with one `group` are taken to be one bug, and the least `size` shows it best.

    `origin` is the (seed, index) of the program. Replay needs it only where `case` is None,
    because the generator itself failed, and then also the `--size` of the search.
    """

    calculus: str
    rules: str
    mutant: str | None
    property: str
    evidence: str
    group: str
    size: tuple[int, ...]
    case: dict[str, Any] | None
    exhibit: Exhibit
    origin: tuple[int, int] | None = None
    search_size: float = 1.0
    breach: Breach | None = None
    """What it shows. Findings of the first release do not say."""
    blame: Blame | None = None
    first_seen_as: str | None = None
    """The lesser violation that the search met, if this one was then made from it."""
    is_of_toolchain: bool = True
    """False if it is about a user's own program, whatever any rules say of that."""
    variants: tuple["Finding", ...] = ()
    """The same bug under other properties, or in other forms."""
    variant: str = ""
    position: int = -1
    """The kind of variant that this is, and how early in its campaign it was met."""
    given_as: str | None = None
    """The `--calculus` of one that is not installed. It is for hints, and is never loaded."""
    commands: Mapping[str, str] = field(default_factory=dict)
    """The outside tools that it is about, by option. They are for the reader, and never run."""

    @builtins.property
    def is_leak(self) -> bool:
        return self.breach == "leak"

    @builtins.property
    def rank(self) -> tuple[int, tuple[int, ...]]:
        """The gravest first, and of those the smallest."""
        return (*get_args(Breach), None).index(self.breach), self.size

    def file_name(self) -> str:
        """A group with a blame keeps its name, whichever of its variants leads it."""
        subject = self.blame.key if self.blame else self.property
        return re.sub(r"[^\w.-]", "_", f"{subject[:60]}-{self.group}.json".replace(" ", "-"))

    def to_text(self) -> str:
        """The verdict comes last, where it stays on the screen."""
        under = f"mutant {self.mutant}" if self.mutant else f"{self.rules} rules"
        under = shlex.join(options_for(self.commands)) or f"{self.calculus}, {under}"
        subject = f" ({under})" if self.is_of_toolchain else ""
        others = dict.fromkeys(
            each.property for each in self.variants if each.property != self.property
        )
        lines = [
            self.first_seen_as and f"first seen, in another case, as {self.first_seen_as}",
            others and f"the same bug also breaks: {', '.join(others)}",
            f"{self.property} is violated{subject}:",
            self.evidence,
            self.blame and f"blame: {self.blame}",
        ]
        verdict = "\n".join(wrapped(str(line)) for line in lines if line)
        shown = self.exhibit.to_text(self.blame.line if self.blame else None)
        return f"{shown}\n\n{verdict}".lstrip("\n")

    def to_json(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in self.__slots__}
        fields["exhibit"] = self.exhibit.to_json()
        fields["blame"] = self.blame and asdict(self.blame)
        fields["variants"] = [each.to_json() for each in self.variants]
        return {"format": FORMAT, "version": VERSION, **fields}

    @classmethod
    def from_json(cls, data: Any, name: str = "finding") -> "Finding":
        require_format(data, name, "finding", FORMAT, VERSION)
        try:
            origin = data["origin"] and (int(data["origin"][0]), int(data["origin"][1]))
            if (breach := data.get("breach")) not in (None, *get_args(Breach)):
                raise ValueError(f"'breach' cannot be {breach!r}")
            return cls(
                str(data["calculus"]),
                str(data["rules"]),
                str(data["mutant"]) if data["mutant"] else None,
                str(data["property"]),
                str(data["evidence"]),
                str(data["group"]),
                tuple(map(int, data["size"])),
                data["case"],
                Exhibit.from_json(data["exhibit"]),
                origin or None,
                valid_size(float(data.get("search_size", 1))),
                breach,
                Blame.from_json(data["blame"]) if data.get("blame") else None,
                str(data["first_seen_as"]) if data.get("first_seen_as") else None,
                bool(data.get("is_of_toolchain", True)),
                tuple(cls.from_json(each, name) for each in data.get("variants", ())),
                str(data.get("variant", "")),
                int(data.get("position", -1)),
                str(data["given_as"]) if data.get("given_as") else None,
                commands_from(data),
            )
        except (LookupError, TypeError, ValueError, OverflowError, AttributeError) as error:
            raise _damaged(name, error) from None

    def save(self, path: Path) -> Path:
        """Write the file whole or not at all."""
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
        try:
            # A lone surrogate has no UTF-8, and Python's escape for it is JSON's too.
            with partial.open("w", encoding="utf-8", errors="backslashreplace") as file:
                file.write(json.dumps(self.to_json(), indent=1, ensure_ascii=False) + "\n")
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
        return path

    def save_in(self, folder: Path) -> Path:
        """Save under a name taken from the content, so that no other finding is overwritten."""
        content = digest(json.dumps([self.calculus, self.rules, self.mutant, self.case]))[:6]
        return self.save(folder / self.file_name().replace(".json", f"-{content}.json"))


def commands_from(stored: Mapping[str, Any]) -> dict[str, str]:
    return {str(option): str(command) for option, command in stored.get("commands", {}).items()}


def options_for(commands: Mapping[str, str]) -> list[str]:
    return [word for option, command in commands.items() for word in (f"--{option}", command)]


def command_for(
    *words: str | Path, given_as: str | None, commands: Mapping[str, str] | None = None
) -> str:
    """A `dsd` command for a shell, with the `--calculus` and the tools that it needs."""
    options = options_for({**({"calculus": given_as} if given_as else {}), **(commands or {})})
    return shlex.join(["dsd", *map(str, words), *options])


def _damaged(name: str, error: Exception) -> InputError:
    what = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
    return InputError.about(name, f"the finding is damaged: {what}")


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:10]


def load_finding(path: str | Path) -> Finding:
    """Raises InputError."""
    return Finding.from_json(read_json(path, any_strings=True), str(path))


def replay(finding: Finding, target: Target, name: str = "finding") -> Verdict:
    """Judge a finding's case again, under `target`. Raises InputError for a damaged finding."""
    case = case_of(finding, target, name)
    if finding.case is None and finding.origin is not None:
        found = replace(target, size=finding.search_size).search().try_seeded(*finding.origin)
        return HOLDS if found is None else Verdict("violated", found.evidence, crash=found.crash)
    return judge(target.calculus, target.toolchain, case, property_to_judge(finding))


def property_to_judge(finding: Finding) -> str:
    """If the case no longer kills or hangs us, all that is left to ask is whether it crashes."""
    return NO_CRASH if finding.property in FATAL else finding.property


def require_calculus(finding: Finding, target: Target, name: str) -> None:
    if finding.calculus != (own := target.calculus.name):
        message = f"the finding is of calculus '{finding.calculus}', and not of '{own}'"
        needs = finding.commands or {"calculus": finding.given_as or finding.calculus}
        hint = f"it needs {shlex.join(options_for(needs))}"
        raise InputError.about(name, message, hint)


def case_of(finding: Finding, target: Target, name: str) -> Any:
    """None if there is only a seed. Raises InputError if `target` cannot judge the finding."""
    calculus, judged = target.calculus, property_to_judge(finding)
    require_calculus(finding, target, name)
    if finding.case is None:
        if finding.origin is None:
            raise InputError.about(name, "the finding has neither a case nor a seed to replay")
        return None
    if judged != NO_CRASH and calculus.property_named(judged) is None:
        raise InputError.about(name, f"'{calculus.name}' has no property '{judged}'")
    try:
        case = calculus.decode(finding.case)
        why = calculus.why_invalid(case)
    except InputError as error:
        source = SourceText(f"{name} ({error.source.name})", error.source.text)
        raise InputError(source, error.diagnostics) from None
    except Exception as error:
        raise _damaged(name, error) from None
    if why is not None:
        raise InputError.about(name, f"the finding's case is not valid: {why}")
    return case

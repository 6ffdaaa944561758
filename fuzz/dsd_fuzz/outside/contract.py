"""What an outside checker and an outside compiler are asked, and what they may answer."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, Generic, Literal, TypeVar, get_args

from dsd_base.diagnostics import InputError, shorten
from dsd_core.syntax.instructions import BytecodeProgram, is_bytecode
from dsd_core.syntax.parser import parse_bytecode
from dsd_core.syntax.printer import show_program
from dsd_core.syntax.program import Program
from dsd_engine.tools.errors import ToolError
from dsd_engine.tools.tool import Tool

Answer = Literal["accept", "reject", "unsupported"]
Result = TypeVar("Result")

_PLAINEST = """\
class C {
  fdelta : BOT;

  [] (BOT)
  BOT main(xdelta: BOT) : BOT {
    skip;
  } []
}
"""
# A generator and a judge ask about the same program, and shrinking meets many again.
_REMEMBERED = 256


class _Client(Generic[Result]):
    """Call it with a program. Raises ToolError, and does so again for the same program."""

    unsupported: Result

    def __init__(self, tool: Tool) -> None:
        self.tool = tool
        self._answers: dict[str, Result | ToolError] = {}
        self._latest: tuple[Program[Any], str] | None = None

    def ask(self, text: str, program: Program[Any] | None) -> Result:
        raise NotImplementedError

    def __call__(self, program: Program[Any]) -> Result:
        if program.overrides:
            # A tool is written for the thesis's language, where no method has a namesake.
            return self.unsupported
        if self._latest is None or self._latest[0] is not program:
            self._latest = program, show_program(program)
        if (text := self._latest[1]) not in self._answers:
            if len(self._answers) >= _REMEMBERED:
                del self._answers[next(iter(self._answers))]
            try:
                self._answers[text] = self.ask(text, program)
            except ToolError as error:
                self._answers[text] = error
        if isinstance(answer := self._answers[text], ToolError):
            raise answer.with_traceback(None)
        return answer

    def require_start(self) -> None:
        """Raises ToolStartError. Any other failure is left for the search to show."""
        try:
            self.ask(_PLAINEST, None)
        except ToolError as error:
            # A command that takes files has no other way to say that it cannot start.
            if self.tool.takes_files and "exited with status" in (evidence := str(error)):
                why = f"on the plainest program, {evidence.partition(': ')[2]}"
                raise self.tool.start_error(why, error.stderr) from None
        finally:
            self.tool.close()


class Checker(_Client[Answer]):
    unsupported: Answer = "unsupported"

    def ask(self, text: str, program: Program[Any] | None) -> Answer:
        language = "bytecode" if program is not None and is_bytecode(program) else "source"
        if self.tool.takes_files:
            # An exit status cannot say "unsupported", so such a checker gets only source.
            if language == "bytecode":
                return "unsupported"
            return "reject" if self.tool.run(text, ".dsd", (0, 1))[0] else "accept"
        answer = self.tool.ask({"op": "check", "language": language, "program": text})
        verdict: Answer = answer.get("verdict", "")
        if verdict not in get_args(Answer):
            raise self.tool.nonsense(f"answered {_shown(answer)}, which has no known verdict")
        return verdict


class Compiler(_Client[BytecodeProgram | None]):
    """None stands for "unsupported"."""

    unsupported = None

    def ask(self, text: str, program: Program[Any] | None) -> BytecodeProgram | None:
        if self.tool.takes_files:
            written: Any = self.tool.run(text, ".dsd")[1]
        else:
            answer = self.tool.ask({"op": "compile", "program": text})
            if answer.get("verdict") == "unsupported":
                return None
            if not isinstance(written := answer.get("bytecode"), str):
                raise self.tool.nonsense(f"answered {_shown(answer)}, which has no bytecode")
        try:
            bytecode = parse_bytecode(written, "its bytecode")
        except InputError as error:
            nonsense = self.tool.nonsense(f"gave bad bytecode: {error.diagnostics[0].message}")
            nonsense.stderr = f"{error}\n{nonsense.stderr}"
            raise nonsense from None
        if program is not None and (why := _why_other_declarations(program, bytecode)):
            raise self.tool.nonsense(f"gave bytecode with {why}")
        return bytecode


def _shown(answer: dict[str, Any]) -> str:
    return f"`{shorten(repr(answer))}`"


def _fields(program: Program[Any]) -> object:
    return program.field_types, {each.name: program.layouts[each.name] for each in program.classes}


def _why_other_declarations(source: Program[Any], bytecode: BytecodeProgram) -> str | None:
    """A compiler may add local variables and methods of its own."""
    if _fields(bytecode) != _fields(source):
        return "other classes or fields than the source"
    for name, method in source.methods.items():
        if (other := bytecode.methods.get(name)) is None:
            return f"no method '{name}'"
        if (other.body is None) != (method.body is None):
            return f"'{name}' {'external' if other.body is None else 'no longer external'}"
        if other.signature.parameters != method.signature.parameters:
            return f"other parameters for '{name}'"
    return None


def quietly(ask: Callable[[Program[Any]], Result], program: Program[Any]) -> Result | None:
    """For a generator, which leaves a failure for the judge to report with its case."""
    with suppress(ToolError):
        return ask(program)
    return None

"""Infers summaries: the fields that each method may write, through all that it calls."""

from collections.abc import Iterable
from typing import Any

from dsd_core.certificates.mapping import ANY_FIELD
from dsd_core.extended.effects import effects_of
from dsd_core.syntax.program import Method, Program


class Summaries:
    """A set of fields is an integer, since a long chain of calls has as many sets as fields.

    A method has a summary, and so has a call, which joins those of all that it may run.
    """

    def __init__(self, program: Program[Any]) -> None:
        self.program = program
        self.bits = {name: 1 << at for at, name in enumerate([ANY_FIELD, *program.field_types])}
        self.of_method = dict.fromkeys(program.methods, 0)
        self.of_call = {method.called_as: 0 for method in program.methods.values()}
        self.callers: dict[str, list[Method[Any]]] = {name: [] for name in self.of_call}
        own = [(method, self.read(method)) for method in program.methods.values()]
        for method, fields in own:
            self.spread(method, fields)

    def read(self, method: Method[Any]) -> int:
        """Note what it calls, and return what it writes itself."""
        if method.body is None:
            return self.of_external()
        fields = 0
        for effect, name in dict.fromkeys(effects_of(method.body)):
            if effect == "writes":
                fields |= self.bits[name]
            else:
                self.callers[name].append(method)
        return fields

    def of_external(self) -> int:
        """It may write anything, but it cannot change a domain."""
        return self.bits[ANY_FIELD]

    def spread(self, writer: Method[Any], fields: int) -> None:
        """To the writer, and to every method from which calls lead there."""
        pending = [writer]
        while pending:
            method = pending.pop()
            self.of_method[method.name] |= fields
            pending += self.newly_affected(method, fields)

    def newly_affected(self, method: Method[Any], fields: int) -> Iterable[Method[Any]]:
        called = method.called_as
        if not fields & ~self.of_call[called]:
            return ()
        self.of_call[called] |= fields
        return self.callers[called]

    def may_write(self, called: str, name: str) -> bool:
        wanted = self.bits[name] | (0 if name == "fdelta" else self.bits[ANY_FIELD])
        return bool(self.of_call[called] & wanted)

    def written_by(self, method: str) -> frozenset[str]:
        fields = self.of_method[method]
        return frozenset([name for name, bit in self.bits.items() if bit & fields])

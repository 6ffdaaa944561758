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
        for method in program.methods.values():
            self.of_method[method.name] = self.read(method)
        self.settle()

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

    def settle(self) -> None:
        """Hand each summary on to the callers. Only recursion takes more than two rounds."""
        ranks = {called: at for at, called in enumerate(self.callees_first())}
        methods = sorted(self.program.methods.values(), key=lambda each: ranks[each.called_as])
        has_changed = True
        while has_changed:
            has_changed = False
            for method in methods:
                for caller in self.newly_affected(method, self.of_method[method.name]):
                    self.of_method[caller.name] |= self.of_call[method.called_as]
                    has_changed = True

    def callees_first(self) -> list[str]:
        """In any other order a chain of calls would take a round for each."""
        finished, seen = [], set()
        pending = [(called, False) for called in self.callers]
        while pending:
            called, is_finished = pending.pop()
            if is_finished:
                finished.append(called)
            elif called not in seen:
                seen.add(called)
                pending.append((called, True))
                pending += [(each.called_as, False) for each in self.callers[called]]
        return finished[::-1]

    def newly_affected(self, method: Method[Any], fields: int) -> Iterable[Method[Any]]:
        """The callers, if this adds to the summary of the call."""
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

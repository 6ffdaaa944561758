"""The three rules that `sound` mends, as the paper prints them."""

from dsd_calculi.talc.compiler import LOW, Compiler
from dsd_calculi.talc.source import syntax as s
from dsd_calculi.talc.source.checker import SourceChecker
from dsd_calculi.talc.target.checker import TargetChecker
from dsd_calculi.talc.toolchain import Toolchain


class ArgumentsAsExpressions(SourceChecker):
    """C7 types arguments as expressions, so by E1 a low variable can be passed as a high one."""

    def may_pass(self, argument: s.Variable, level: s.Level) -> bool:
        return level == "high" or self.is_low(argument)


class PublicFrames(Compiler):
    """The slots of a frame are low, even for a procedure that is called in a high context."""

    def frame_level(self, pc: s.Level) -> str:
        return LOW


class ExactPointerLevels(TargetChecker):
    """In a state, a heap label has only the level that the heap type gives it."""

    def may_hold_pointer(self, declared: str, holder: str) -> bool:
        return declared == holder


def published() -> Toolchain:
    return Toolchain(
        source_checker=ArgumentsAsExpressions,
        compiler=PublicFrames,
        target_checker=ExactPointerLevels,
    )

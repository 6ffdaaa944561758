"""Figure 3 with one premise or one operand left out, and a dataflow analysis that loses track."""

from dsd_calculi.stackasm.declarations import MAIN, Level
from dsd_calculi.stackasm.mutants import mutant
from dsd_calculi.stackasm.target.checker import Dataflow
from dsd_calculi.stackasm.target.syntax import Point
from dsd_calculi.stackasm.target.transfer import Environment, StackType, TransferRules, TypedState


@mutant("target.constant.context")
class ConstantsAreLow(TransferRules):
    """A constant is low, even in the region of a high branch."""

    def constant(self, context: Level) -> Level:
        return Level.L


@mutant("target.load.register")
class LoadIgnoresRegister(TransferRules):
    """A loaded value has the level of the point alone."""

    def load(self, name: str, context: Level) -> Level:
        return context


@mutant("target.load.context")
class LoadIgnoresContext(TransferRules):
    """A loaded value has the level of its register alone."""

    def load(self, name: str, context: Level) -> Level:
        return self.policy[name]


@mutant("target.operator.left")
class LeftOperandIgnored(TransferRules):
    """The level of the lower operand is lost."""

    def operation(self, left: Level, right: Level, context: Level) -> Level:
        return max(right, context)


@mutant("target.operator.right")
class RightOperandIgnored(TransferRules):
    """The level of the upper operand is lost."""

    def operation(self, left: Level, right: Level, context: Level) -> Level:
        return max(left, context)


@mutant(
    "target.operator.context",
    equivalent="Between a high branch and its junction every operand is high already: the branch "
    "lifts the stack, and each push joins se.",
)
class OperationIgnoresContext(TransferRules):
    """A result has the level of its operands alone."""

    def operation(self, left: Level, right: Level, context: Level) -> Level:
        return max(left, right)


@mutant("target.store.value")
class ValueUnchecked(TransferRules):
    """Any value may be stored in any register."""

    def stored_value(self, name: str, value: Level, context: Level) -> None:
        pass


@mutant(
    "target.store.context",
    equivalent="Between a high branch and its junction every operand is high already: the branch "
    "lifts the stack, and each push joins se.",
)
class ContextUnchecked(TransferRules):
    """A store does not look at the level of its point."""

    def store_context(self, name: str, context: Level) -> None:
        pass


@mutant("target.if.stack")
class StackNotLifted(TransferRules):
    """A high branch leaves the stack type as it is."""

    def lift_stack(self, test: Level, stack: StackType) -> StackType:
        return stack


@mutant("target.if.stack-below-top")
class OnlyTopLifted(TransferRules):
    """A high branch lifts only the top of the stack type."""

    def lift_stack(self, test: Level, stack: StackType) -> StackType:
        return stack[:-1] + super().lift_stack(test, stack[-1:])


@mutant("target.if.environment")
class EnvironmentNotLifted(TransferRules):
    """A high branch leaves the security environment as it is."""

    def lift_environment(self, test: Level, environment: Environment, branch: Point) -> Environment:
        return environment


@mutant("target.if.outer-environment")
class EnvironmentReplaced(TransferRules):
    """A high branch forgets the regions that were high before it."""

    def lift_environment(self, test: Level, environment: Environment, branch: Point) -> Environment:
        return self.region(branch) if test else environment


@mutant("target.if.always-high")
class EveryBranchLifts(TransferRules):
    """A low branch lifts its region too."""

    def lift_environment(self, test: Level, environment: Environment, branch: Point) -> Environment:
        return super().lift_environment(Level.H, environment, branch)


@mutant("target.return.context")
class ReturnUnchecked(TransferRules):
    """Main may return in the region of a high branch."""

    def leave(self, procedure: str, context: Level) -> None:
        pass


@mutant("target.return.any-procedure")
class NoHighReturns(TransferRules):
    """No procedure may return in the region of a high branch."""

    def leave(self, procedure: str, context: Level) -> None:
        super().leave(MAIN, context)


@mutant("dataflow.jump")
class JumpsNotFollowed(Dataflow):
    """Only the path that falls through an `if` is typed."""

    def successors(self, procedure: str, address: int) -> tuple[int, ...]:
        return super().successors(procedure, address)[:1]


@mutant("dataflow.fall-through")
class OnlyJumpsFollowed(Dataflow):
    """Only the path that jumps at an `if` is typed."""

    def successors(self, procedure: str, address: int) -> tuple[int, ...]:
        return super().successors(procedure, address)[-1:]


@mutant("dataflow.call.environment")
class CalleeStartsLow(Dataflow):
    """A call resets the security environment."""

    def on_call(self, state: TypedState) -> TypedState:
        return TypedState(state.stack, 0)


@mutant("dataflow.call.stack")
class ArgumentsBecomeLow(Dataflow):
    """A call makes every operand low."""

    def on_call(self, state: TypedState) -> TypedState:
        return TypedState((Level.L,) * len(state.stack), state.environment)


@mutant("dataflow.return.environment")
class CallerResumesLow(Dataflow):
    """A return resets the security environment."""

    def on_return(self, state: TypedState) -> TypedState:
        return TypedState(state.stack, 0)


@mutant("dataflow.return.stack")
class ResultsBecomeLow(Dataflow):
    """A return makes every operand low."""

    def on_return(self, state: TypedState) -> TypedState:
        return TypedState((Level.L,) * len(state.stack), state.environment)


@mutant("dataflow.join.stack")
class FirstStackWins(Dataflow):
    """Where paths meet, the first stack type to arrive is kept."""

    def join(self, old: TypedState, new: TypedState) -> TypedState:
        return TypedState(old.stack, old.environment | new.environment)


@mutant("dataflow.join.environment")
class FirstEnvironmentWins(Dataflow):
    """Where paths meet, the first security environment to arrive is kept."""

    def join(self, old: TypedState, new: TypedState) -> TypedState:
        return TypedState(super().join(old, new).stack, old.environment)

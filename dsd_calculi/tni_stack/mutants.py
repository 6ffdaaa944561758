"""The paper's 14 injected bugs."""

from dsd_calculi.tni_stack.rules import Rules
from dsd_calculi.tni_stack.syntax import Atom, Frame, Return
from dsd_engine.plugin import Catalogue

CATALOGUE = Catalogue(Rules)
mutant = CATALOGUE.mutant


@mutant("arith-no-taint")
class PublicSum(Rules):
    """A sum is public, whatever its operands are."""

    def sum_label(self, first: bool, second: bool) -> bool:
        return False


@mutant("push-no-taint")
class PublicPush(Rules):
    """A constant is pushed as public."""

    def pushed(self, atom: Atom) -> Atom:
        return Atom(atom.value, False)


@mutant("pop-pops-returns")
class PopsFrames(Rules):
    """Pop also removes a frame."""

    def may_pop(self, top: Atom | Frame) -> bool:
        return True


@mutant("load-no-taint")
class LoadIgnoresPointer(Rules):
    """What is loaded does not get the pointer's label."""

    def load_label(self, pointer: bool, cell: bool) -> bool:
        return cell


@mutant("store-no-value-taint")
class PublicStore(Rules):
    """What is stored is public."""

    def store_label(self, pc: bool, pointer: bool, value: bool) -> bool:
        return False


@mutant("store-no-pointer-taint")
class StoreIgnoresPointer(Rules):
    """What is stored does not get the pointer's label."""

    def store_label(self, pc: bool, pointer: bool, value: bool) -> bool:
        return pc or value


@mutant("allow-write-down-through-high-ptr")
class UpgradeByPointer(Rules):
    """A secret pointer may write a public cell."""

    def may_store(self, pc: bool, pointer: bool, cell: bool) -> bool:
        return cell or not pc


@mutant("jump-no-raise-pc")
class JumpIgnoresTarget(Rules):
    """A jump to a secret address does not raise the pc."""

    def jump_label(self, pc: bool, target: bool) -> bool:
        return pc


@mutant("jump-lower-pc")
class JumpIgnoresPc(Rules):
    """A jump to a public address lowers the pc."""

    def jump_label(self, pc: bool, target: bool) -> bool:
        return target


@mutant("store-no-pc-taint")
class StoreIgnoresPc(Rules):
    """What is stored does not get the pc's label."""

    def store_label(self, pc: bool, pointer: bool, value: bool) -> bool:
        return pointer or value


@mutant("allow-write-down-with-high-pc")
class UpgradeInSecret(Rules):
    """A public cell may be written in a secret context."""

    def may_store(self, pc: bool, pointer: bool, cell: bool) -> bool:
        return cell or not pointer


@mutant("call-no-raise-pc")
class CallIgnoresPc(Rules):
    """A call of a public address lowers the pc."""

    def call_label(self, pc: bool, target: bool) -> bool:
        return target


@mutant("return-no-taint")
class ResultIgnoresPc(Rules):
    """A result does not get the label of the context that it leaves."""

    def result_label(self, pc: bool, result: bool) -> bool:
        return result


@mutant("value-or-void-on-return")
class ReturnDecides(Rules):
    """The return, and not the call, says whether there is a result."""

    def has_result(self, frame: Frame, instruction: Return) -> bool:
        return instruction.has_result

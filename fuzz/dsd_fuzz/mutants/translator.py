"""BC2IR with each save of the abstract stack skipped, and its operands and jumps mixed up."""

from dataclasses import replace

from dsd_core.ir import instructions as ir
from dsd_core.ir.instructions import IrInstruction
from dsd_core.ir.translator import Translator
from dsd_core.syntax import tree
from dsd_core.syntax.instructions import JUMPS, Instruction
from dsd_core.syntax.tree import Assignment, Expression, Variable
from dsd_fuzz.mutants.parts import mutant, register


@mutant("bc2ir.store-saves-nothing")
class StoreKeepsStack(Translator):
    """After `store x`, what waits on the stack still mentions x."""

    def rename(self, expression: Expression, old: str, new: Variable) -> Expression:
        return expression


def _not_renaming_in(form: type) -> type[Translator]:
    class Shallow(Translator):
        def rename(self, expression: Expression, old: str, new: Variable) -> Expression:
            return (
                expression if isinstance(expression, form) else super().rename(expression, old, new)
            )

    return Shallow


for _name, _form in (("reads", tree.Read), ("operators", tree.Binary)):
    _description = f"`store x` does not replace x inside {_name} that wait on the stack."
    register(f"bc2ir.store-misses-{_name}", _description, _not_renaming_in(_form))


def _last_first(instruction: IrInstruction) -> IrInstruction:
    assert isinstance(instruction, ir.Block)
    *saves, last = instruction.assignments
    return ir.Block((last, *saves), instruction.place)


@mutant("bc2ir.store-saves-new-value")
class StoreSavesLate(Translator):
    """`store x` saves the new value of x, as in the printed Table 5.2."""

    def store(self, name: str) -> IrInstruction:
        return _last_first(super().store(name))


@mutant("bc2ir.putf-saves-late")
class WriteSavesLate(Translator):
    """putf saves the stack after its write."""

    def putf(self, name: str) -> IrInstruction:
        return _last_first(super().putf(name))


@mutant("bc2ir.putf-saves-nothing")
class WriteKeepsStack(Translator):
    """putf does not save the stack."""

    def putf(self, name: str) -> IrInstruction:
        owner, value = self.take(2)
        return ir.Block((tree.Write(owner, name, value, self.place),), self.place)


@mutant("bc2ir.call-saves-nothing")
class CallKeepsStack(Translator):
    """call does not save the stack."""

    def call(self, name: str) -> IrInstruction:
        operands = self.take(1 + len(self.bytecode.methods[name].signature.parameters))
        waiting, self.stack = self.stack, operands
        block = super().call(name)
        self.stack = waiting + self.stack
        return block


@mutant("bc2ir.save-top-only")
class OnlyTopSaved(Translator):
    """putf and call save only the top of the stack."""

    def save_stack(self) -> list[Assignment]:
        deeper, self.stack = self.stack[:-1], self.stack[-1:]
        saves = super().save_stack()
        self.stack = deeper + self.stack
        return saves


@mutant("bc2ir.saves-share-a-temporary")
class OneTemporaryForAllSaves(Translator):
    """All values that one instruction saves go into one temporary."""

    def temporary(self, index: int) -> Variable:
        return self.unique(f"$t{self.address}_{min(index, 1)}")

    def unique(self, name: str) -> Variable:
        if name not in self.temporaries:
            self.temporaries.append(name)
        return Variable(name, self.place)


@mutant("bc2ir.addresses-share-temporaries")
class TemporariesReused(OneTemporaryForAllSaves):
    """Every address uses the same temporaries."""

    def temporary(self, index: int) -> Variable:
        return self.unique(f"$t_{index}")


@mutant("bc2ir.swap-operands")
class OperandsSwapped(Translator):
    """prim takes the top of the stack as its left operand."""

    def prim(self, operator: str) -> IrInstruction:
        self.stack += reversed(self.take(2))
        return super().prim(operator)


@mutant("bc2ir.swap-putf-operands")
class WriteOperandsSwapped(Translator):
    """putf takes the top of the stack as its owner."""

    def putf(self, name: str) -> IrInstruction:
        self.stack += reversed(self.take(2))
        return super().putf(name)


@mutant("bc2ir.pop-keeps-value")
class PopKeeps(Translator):
    """pop leaves the abstract stack as it is."""

    def pop(self, _: None) -> IrInstruction:
        return self.nop(None)


@mutant("bc2ir.branch-target-off-by-one")
class BranchFallsShort(Translator):
    """A forward branch aims one address short."""

    def bnz(self, target: int) -> IrInstruction:
        return super().bnz(target - 1 if target > self.address + 1 else target)


@mutant("bc2ir.branch-negated")
class BranchNegated(Translator):
    """bnz jumps on zero."""

    def bnz(self, target: int) -> IrInstruction:
        branch = super().bnz(target)
        assert isinstance(branch, ir.Branch)
        return replace(branch, condition=tree.Binary("==", branch.condition, tree.Constant(0)))


@mutant("bc2ir.cjmp-is-jmp")
class RegionsNeverClose(Translator):
    """cjmp becomes a plain jump."""

    def cjmp(self, target: int) -> IrInstruction:
        return self.jmp(target)


@mutant("bc2ir.stack-allowed-at-jumps")
class CarriesOverJumps(Translator):
    """Values may stay on the stack at a jump, and at its target."""

    def forbid_carry(self, instruction: Instruction, targets: set[int]) -> None:
        pass


@mutant("bc2ir.stack-allowed-at-targets")
class CarriesIntoTargets(Translator):
    """Values may stay on the stack when control falls into a jump target."""

    def forbid_carry(self, instruction: Instruction, targets: set[int]) -> None:
        if instruction.opcode in JUMPS:
            super().forbid_carry(instruction, targets)

"""Expression typing: each operand of each join dropped, and dependent types misread."""

from dsd_core.labels.label import BOT, XDELTA, Label, Path
from dsd_core.rules.assignments import Rules
from dsd_core.syntax import tree
from dsd_fuzz.mutants.parts import mutant


@mutant("label.drop-left-operand")
class LeftOperandPublic(Rules):
    """An operator has the label of its right operand alone."""

    def binary_label(self, binary: tree.Binary) -> Label:
        return self.label(binary.right)


@mutant("label.drop-right-operand")
class RightOperandPublic(Rules):
    """An operator has the label of its left operand alone."""

    def binary_label(self, binary: tree.Binary) -> Label:
        return self.label(binary.left)


@mutant("label.flow-test-is-public")
class FlowTestPublic(Rules):
    """The result of `~>` is public, whatever it compares."""

    def binary_label(self, binary: tree.Binary) -> Label:
        return BOT if binary.operator == "~>" else super().binary_label(binary)


@mutant("label.join-is-public")
class JoinPublic(Rules):
    """The join of two domains is public, whatever it joins."""

    def binary_label(self, binary: tree.Binary) -> Label:
        return BOT if binary.operator == "\\/" else super().binary_label(binary)


@mutant("label.drop-field")
class FieldPublic(Rules):
    """A field read has the label of its owner alone."""

    def read_label(self, owner: Path, read: tree.Read) -> Label:
        return self.label(read.owner)


@mutant("label.drop-owner")
class OwnerPublic(Rules):
    """A field read has the label of the field alone."""

    def read_label(self, owner: Path, read: tree.Read) -> Label:
        return self.field_label(owner, read.name)


@mutant("label.drop-middle-of-path")
class MiddleOfPathPublic(Rules):
    """A field read ignores the fields between its variable and its last field."""

    def read_label(self, owner: Path, read: tree.Read) -> Label:
        return self.variable_label(owner[0]) | self.field_label(owner, read.name)


@mutant("label.fdelta-is-public")
class DomainReadPublic(Rules):
    """Reading fdelta is public, even through a secret reference."""

    def read_label(self, owner: Path, read: tree.Read) -> Label:
        return BOT if read.name == "fdelta" else super().read_label(owner, read)


@mutant("label.xdelta-is-bottom")
class DependentVariablePublic(Rules):
    """A variable of type XDELTA is read as public."""

    def variable_label(self, name: str) -> Label:
        return super().variable_label(name) - XDELTA


@mutant("label.field-of-root")
class FieldOfWrongObject(Rules):
    """A dependent field takes the domain of its path's variable, not of its own object."""

    def field_label(self, owner: Path, name: str) -> Label:
        return super().field_label(owner[:1], name)


@mutant("label.field-is-xdelta")
class FieldOfMethod(Rules):
    """A field of type FDELTA takes the method's domain."""

    def field_label(self, owner: Path, name: str) -> Label:
        dependent = self.program.field_types[name] == "FDELTA"
        return XDELTA if dependent else super().field_label(owner, name)

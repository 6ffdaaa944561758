"""Methods that are one condition, mostly over so few domains that its tests bear on each other."""

from collections.abc import Callable, Iterator

from dsd_core.labels.label import TOP_ATOM, XDELTA_ATOM, Flow
from dsd_core.syntax import tree
from dsd_core.syntax.program import Class, Method, Program, Signature, Slot
from dsd_core.syntax.tree import Binary, Expression
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import Choices
from dsd_engine.sizes import Sizes
from dsd_fuzz.generators.arithmetic import ONE, TWO, ZERO, either_way
from dsd_fuzz.generators.proposals import flow_test
from dsd_fuzz.generators.states import stateless_case
from dsd_fuzz.generators.tuning import Calculating, Effort, Extending, Size
from dsd_oracles.case import Case


class Conditions:
    """Trees of flow tests. `near` gives the flow of a leaf, and `other` any condition."""

    def __init__(
        self, choices: Choices, near: Callable[[], Flow], other: Callable[[], Expression]
    ) -> None:
        self.choices, self.pick, self.near, self.other = choices, choices.pick, near, other

    def draw(self) -> Expression:
        return self.of_size(Sizes(self.choices, (Size.TESTS,))[Size.TESTS])

    def of_size(self, leaves: int) -> Expression:
        if leaves == 1:
            test = self.leaf()
        else:
            left = 1 + self.choices.below(leaves - 1)
            test = Binary(self.pick(("&&", "||")), self.of_size(left), self.of_size(leaves - left))
        while self.choices.chance(Extending.TEST_GROWS):
            test = self.dressed(test)
        return test

    def leaf(self) -> Expression:
        if (operator := self.pick(Extending.LEAVES)) == "other":
            return self.other()
        test = flow_test(self.near())
        return (
            test if operator == "~>" else either_way(self.choices, operator, test.left, test.right)
        )

    def dressed(self, test: Expression) -> Expression:
        match operator := self.pick(Extending.CONNECTIVES):
            case "!":
                return Binary("==", test, ZERO)
            case "compared":
                number = self.pick((ZERO, ONE, ONE, TWO))
                return either_way(self.choices, self.pick(("==", "!=")), test, number)
            case "any":
                operator = self.pick(self.pick(Calculating.FAMILIES))
        return either_way(self.choices, operator, test, self.other())


def condition_cases(choices: Choices, _toolchain: Toolchain) -> Iterator[Case]:
    """All that an arm has learnt is a claim, and is judged, though nothing there needs it."""
    sizes, pick = Sizes(choices, (Size.TESTS, Size.TESTS, Size.TESTED, Size.JOIN)), choices.pick
    names = [f"p{at}" for at in range(sizes[Size.TESTED] + sizes.large.get(Size.JOIN, 0))]
    signature = Signature(tuple([Slot(name, "BOT") for name in ("xdelta", *names, "n")]))
    atoms = [*[(name, "fdelta") for name in (*names, "this")], XDELTA_ATOM]

    def flow() -> Flow:
        left = atoms[0] if choices.below(2) else pick((*atoms, TOP_ATOM))
        return left, frozenset([pick(atoms) for _ in range(sizes[Size.JOIN])])

    conditions = Conditions(choices, flow, lambda: tree.Variable("n"))
    for _ in range(Effort.PROBES):
        test = conditions.of_size(sizes[Size.TESTS])
        head: tree.Statement = tree.If(test, (tree.Skip(),), (tree.Skip(),))
        if not choices.below(4):
            head = tree.While(test, (tree.Skip(),))
        method = Method("test", signature, (), (head, tree.Skip()))
        yield stateless_case(
            Program([Class("Cell", None, (Slot("fdelta", "BOT"),), (method,))]), "test"
        )

"""Symbolic values and the operators on them.

A domain is a set, written as bits: join is union, and a flow is inclusion. The observer sees the
domains that lack the lowest bit.
"""

from typing import NamedTuple

from dsd_core.syntax.tree import ConstantValue
from dsd_oracles.operators import operate
from dsd_oracles.symbolic.terms import TRUTH, Term, Terms

NUMBER_BITS = 64
ADDRESS_BITS = 20
FIRST_NEW_ADDRESS = 1 << (ADDRESS_BITS - 1)

_ARITHMETIC = {"+": "bvadd", "-": "bvsub", "*": "bvmul", "/": "bvsdiv", "%": "bvsrem"}
_ORDERS = {"<": "bvslt", "<=": "bvsle", ">": "bvsgt", ">=": "bvsge"}


class Value(NamedTuple):
    """It is null if it is of no kind. Only the part for its kind means anything."""

    is_number: Term
    is_domain: Term
    is_reference: Term
    number: Term
    domain: Term
    address: Term
    is_related: Term
    """Whether β relates the object. It then has the same address in both runs."""
    is_excused: Term
    """Whether it was stored by a line that is already known to leak there."""


def signed(bits: int) -> int:
    return bits - (bits >> (NUMBER_BITS - 1) << NUMBER_BITS)


class Values:
    def __init__(self, terms: Terms, domain_bits: int) -> None:
        self.terms, self.domain_bits = terms, domain_bits
        no = terms.false
        self.zero, self.one = terms.constant(0, NUMBER_BITS), terms.constant(1, NUMBER_BITS)
        self.bottom, self.top = terms.constant(0, domain_bits), terms.constant(-1, domain_bits)
        nowhere = terms.constant(0, ADDRESS_BITS)
        self.null = Value(no, no, no, self.zero, self.bottom, nowhere, no, no)
        self.comparisons: set[Term] = set()
        """Those of domains. Each may need a bit of its own in which to fail."""

    def of_number(self, number: Term) -> Value:
        return Value(self.terms.true, *self.null[1:3], number, *self.null[4:])

    def of_truth(self, truth: Term) -> Value:
        return self.of_number(self.terms.choice(truth, self.one, self.zero))

    def of_domain(self, domain: Term) -> Value:
        return self.null._replace(is_domain=self.terms.true, domain=domain)

    def of_address(self, address: Term, is_related: Term) -> Value:
        yes = self.terms.true
        return self.null._replace(is_reference=yes, address=address, is_related=is_related)

    def constant(self, written: ConstantValue) -> Value:
        if isinstance(written, str):
            return self.of_domain(self.top if written == "TOP" else self.bottom)
        if written is None:
            return self.null
        return self.of_number(self.terms.constant(written, NUMBER_BITS))

    def merge(self, condition: Term, then: Value, otherwise: Value) -> Value:
        choice, no = self.terms.choice, self.terms.false
        if then == otherwise or condition.value is not None:
            return otherwise if condition is no else then

        def part(kind: int, at: int) -> Term:
            if then[kind] is no or otherwise[kind] is no:
                return otherwise[at] if then[kind] is no else then[at]
            return choice(condition, then[at], otherwise[at])

        number, domain, reference, excused = (
            choice(condition, then[at], otherwise[at]) for at in (0, 1, 2, 7)
        )
        parts = part(0, 3), part(1, 4), part(2, 5), part(2, 6)
        return Value(number, domain, reference, *parts, excused)

    def is_true(self, value: Value) -> Term:
        return self.terms.negation(self.terms.equal(value.number, self.zero))

    # Domains

    def join(self, one: Term, other: Term) -> Term:
        if one is other or one is self.bottom or other is self.top:
            return other
        if other is self.bottom or one is self.top:
            return one
        return self.terms.make("bvor", self.domain_bits, one, other)

    def same_domain(self, one: Term, other: Term) -> Term:
        same = self.terms.equal(one, other)
        if same.value is None:
            self.comparisons.add(same)
        return same

    def flows(self, low: Term, high: Term) -> Term:
        return self.same_domain(self.join(low, high), high)

    def sees(self, domain: Term) -> Term:
        terms = self.terms
        if domain.value is not None:
            return terms.truth(domain.value % 2 == 0)
        return terms.equal(terms.make("(_ extract 0 0)", 1, domain), terms.constant(0, 1))

    def is_visible(self, security_type: str, own: Value) -> Term:
        """`own` is the xdelta or fdelta beside it. The observer is never one who sees TOP."""
        if security_type in ("BOT", "TOP"):
            return self.terms.truth(security_type == "BOT")
        return self.terms.implies(own.is_domain, self.sees(own.domain))

    # Operators

    def equal(self, one: Value, other: Value) -> Term:
        terms = self.terms
        if one[:6] == other[:6]:
            return terms.true
        same = [terms.negation(terms.any(*one[:3], *other[:3]))]
        for kind, compare in enumerate((terms.equal, self.same_domain, terms.equal)):
            if (both := terms.all(one[kind], other[kind])) is not terms.false:
                same.append(terms.all(both, compare(one[kind + 3], other[kind + 3])))
        return terms.any(*same)

    def operate(self, operator: str, left: Value, right: Value) -> tuple[Value, Term]:
        """The result, and whether there is one: if not, the run is stuck."""
        terms = self.terms
        if operator in ("==", "!="):
            same = self.equal(left, right)
            return self.of_truth(same if operator == "==" else terms.negation(same)), terms.true
        if operator in ("~>", "\\/"):
            are_domains = terms.all(left.is_domain, right.is_domain)
            if operator == "~>":
                return self.of_truth(self.flows(left.domain, right.domain)), are_domains
            return self.of_domain(self.join(left.domain, right.domain)), are_domains
        is_defined = terms.all(left.is_number, right.is_number)
        if operator in ("/", "%"):
            is_defined = terms.all(is_defined, self.may_divide(right))
        return self.on_numbers(operator, left, right), is_defined

    def may_divide(self, divisor: Value) -> Term:
        return self.is_true(divisor)

    def on_numbers(self, operator: str, left: Value, right: Value) -> Value:
        terms, one, other = self.terms, left.number, right.number
        if (
            one.value is not None
            and other.value is not None
            and (other.value or operator not in "/%")
        ):
            result = operate(operator, signed(one.value), signed(other.value))
            assert type(result) is int
            return self.constant(result)
        if operator in ("&&", "||"):
            connect = terms.all if operator == "&&" else terms.any
            return self.of_truth(connect(self.is_true(left), self.is_true(right)))
        if operator in _ORDERS:
            return self.of_truth(self.applied(_ORDERS[operator], TRUTH, one, other))
        return self.of_number(self.applied(_ARITHMETIC[operator], NUMBER_BITS, one, other))

    def applied(self, name: str, width: int, left: Term, right: Term) -> Term:
        return self.terms.make(name, width, left, right)

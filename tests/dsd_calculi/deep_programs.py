"""Each recursive form of the three calculi, as a program of any depth."""

from typing import NamedTuple


class Form(NamedTuple):
    """`text` has `«a¦b¦c»` for n times a, then b, then n times c. `#` counts the repeats."""

    suffix: str
    text: str
    is_accepted: bool = True

    def at(self, depth: int) -> str:
        first, *rest = self.text.split("«")
        pieces = [first]
        for piece in rest:
            nest, after = piece.split("»")
            opening, core, closing = nest.split("¦")
            pieces += [opening.replace("#", str(level)) for level in range(depth)]
            pieces += [core, closing * depth, after]
        return "".join(pieces)


def _while(body: str, is_accepted: bool = True) -> Form:
    text = f"low l; high h; proc f() {{ h := 1; }} proc main() {{ {body} }}"
    return Form(".while", text, is_accepted)


def _imp(body: str, is_accepted: bool = True) -> Form:
    return Form(".imp", f"var l: low; var h: high; {body}", is_accepted)


def _lam(body: str, is_accepted: bool = True) -> Form:
    return Form(".lam", f"input h: int@H = 0; cell c: int = 0; result int; {body}", is_accepted)


def _cps(body: str, is_accepted: bool = True) -> Form:
    return _lam(body, is_accepted)._replace(suffix=".cps")


def _tal(rest: str) -> Form:
    text = f"lattice L<H; start {{sp: nil}}: mov r1, 0; halt [int@L]; {rest}"
    return Form(".tal", text)


_REF, _HIGH_REF = "«ref(¦int¦)»", "«ref(¦int@H¦)»"
_TAKES, _GIVES = "«fun[L](¦int¦ -> int)»", "«fun[L](int -> ¦int¦)»"
_CONT = "«cont[L](¦int¦, lin(int))»"

FORMS = {
    "while-low-ifs": _while("«if l {¦l := 1;¦}»"),
    "while-high-ifs": _while("«if h {¦f();¦}»"),
    "while-elses": _while("«if h {} else {¦h := 1;¦}»"),
    "while-low-loops": _while("«while l {¦l := 0;¦}»"),
    "while-high-loops": _while("«while h {¦h := 0;¦}»"),
    "while-mixed": _while("«while l { if l {¦f();¦} if h {} }»"),
    "while-high-after-loops": _while("«while l {¦¦ if h {} }»"),
    "while-sequence": _while("«if h {f();}¦¦»"),
    "while-leak": _while("«if h { while l {¦l := 0;¦}}»", False),
    "while-left": _while("l := «l + ¦1¦»;"),
    "while-right": _while("l := «l + (¦h¦)»;", False),
    "while-calls": Form(".while", "high h; proc main() { «if h { p#(); } } proc p#() {¦¦» }"),
    "stack-back-jumps": Form(".stack", "high h; proc main { «load h; if 1;¦¦» return; }"),
    "imp-low-ifs": _imp("«if l then {¦l := 1;¦}»"),
    "imp-high-ifs": _imp("«if h then {} else {¦h := 1;¦}»"),
    "imp-loops": _imp("«while l do {¦l := 0;¦}»"),
    "imp-leak": _imp("«while h do {¦l := 0;¦}»", False),
    "imp-left": _imp("l := «l + ¦1¦»;"),
    "imp-right": _imp("l := «l + (¦h¦)»;", False),
    "tal-tuples": _tal("code f {r1: «<¦int@L¦>@L», sp: nil}: jmp f;"),
    "tal-code": _tal("code f {r1: «code [$s] {r1: ¦int@L¦, sp: $s}@L», sp: nil}: jmp f;"),
    "tal-arguments": _tal("code f [?a] {sp: nil}: jmp «f[¦?a¦]»;"),
    "lam-ref-type": _lam(f"let f = fun[L] f(x: {_REF}): {_REF} {{ x }} in 0"),
    "lam-other-type": _lam(f"let f = fun[L] f(x: {_REF}): {_HIGH_REF} {{ x }} in 0", False),
    "lam-argument-type": _lam(f"let f = fun[L] f(x: {_TAKES}): {_TAKES} {{ x }} in 0"),
    "lam-answer-type": _lam(f"let f = fun[L] f(x: {_GIVES}): {_GIVES} {{ f(x) }} in 0"),
    "lam-derefs": _lam(f"let f = fun[L] f(x: {_REF}): int {{ «!¦x¦» }} in 0"),
    "lam-left": _lam("«1 + ¦1¦»"),
    "lam-right": _lam("«1 + (¦h¦)»", False),
    "lam-lets": _lam("«let x# = 1 in ¦0¦»"),
    "lam-bound": _lam("«let x = (¦0¦) in x»"),
    "lam-sequence": _lam("«0; ¦0¦»"),
    "lam-assignments": _lam("«c := ¦0¦»"),
    "lam-low-ifs": _lam("«if0 0 then {¦0¦} else {1}»"),
    "lam-high-ifs": _lam("«if0 h then {0} else {¦c := 1¦}»", False),
    "lam-tests": _lam("«if0 ¦0¦ then {0} else {1}»"),
    "lam-calls": _lam("let f = fun[L] f(x: int): int { x } in «f(¦0¦)»"),
    "lam-functions": _lam("«fun[L] f#(x: int): int {¦0¦}(0)»"),
    "lam-refs": _lam("«!ref[int](¦0¦)»"),
    "lam-no-references": _lam("«!¦0¦»", False),
    "cps-lets": _cps("«let x# = 1 in ¦lgoto halt 0¦»"),
    "cps-sets": _cps("«set c := h in ¦lgoto halt 0¦»", False),
    "cps-ifs": _cps("«if0 0 then {¦lgoto halt 0¦} else {lgoto halt 1}»"),
    "cps-linear": _cps("«letlin k = lin[L](x: int) {¦lgoto halt 0¦} in lgoto k 0»"),
    "cps-continuations": _cps(
        "letlin k = halt in «goto cont[L] f(x: int, k: lin(int)) {¦lgoto k 0¦} 0 k»"
    ),
    "cps-ref-type": _cps(
        f"let f = cont[L] f(x: {_REF}, k: lin({_REF})) {{ goto f x k }} in lgoto halt 0"
    ),
    "cps-code-type": _cps(
        f"let f = cont[L] f(x: {_CONT}, k: lin({_CONT})) {{ lgoto k x }} in lgoto halt 0"
    ),
}

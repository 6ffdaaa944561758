"""Recognises Java in text that the grammar refused, and says how DSD writes it.

Java's words are ordinary names in DSD, so each is taken for Java only where no name could stand.
"""

import re
from collections.abc import Sequence

from dsd_base.diagnostics import Diagnostic, shorten
from dsd_core.syntax.refusal import METHOD_SHAPE, TYPES, Refusal, slip
from dsd_core.syntax.scanner import Token
from dsd_core.syntax.spelling import NO_SUPER
from dsd_core.syntax.tree import PRECEDENCE

_MODIFIERS = {
    "public", "private", "protected", "static", "final", "abstract", "native", "synchronized",
    "transient", "volatile", "sealed", "const",
}  # fmt: skip
_PRIMITIVES = {"int", "long", "short", "byte", "char", "boolean", "float", "double"}

_NO_EXCEPTIONS = "there are no exceptions: test with 'if', and report a failure in ret"
_NO_SWITCH = "write: if (x == 1) { ... } else if (x == 2) { ... } else { ... }"
_NO_DATA_TYPES = "a type says how secret a value is; there are no data types"
_STATEMENTS = {
    "for": "write: i := 0; while (i < n) { ...; i := i + 1; }",
    "break": "end the loop with a flag: go := 1; while (go) { ... go := 0; ... }",
    "continue": "put the rest of the loop's body inside an 'if'",
    "goto": "use 'if' and 'while'",
    "return": "write 'ret := value;'. A method returns ret at the end of its body",
    "assert": "test with 'if'; a flow that a method relies on belongs in its precondition",
    "synchronized": "there are no threads: keep only the statements inside",
    "super": NO_SUPER,
    **dict.fromkeys(("switch", "case", "default"), _NO_SWITCH),
    **dict.fromkeys(("try", "catch", "finally", "throw"), _NO_EXCEPTIONS),
}
_DECLARATIONS = {
    **dict.fromkeys(("import", "package"), "a program is one file of classes: leave this line out"),
    **dict.fromkeys(
        ("interface", "implements"), "use a class, and extend it: class B extends A { ... }"
    ),
    "enum": "use numbers for the cases",
    "record": "write a class: class Point { fdelta : BOT; x : BOT; }",
    "throws": _NO_EXCEPTIONS,
}
_WORD_OPERATORS = {
    "instanceof": "an object's class cannot be tested: keep a number in a field, and compare that",
    "and": "write '&&'",
    "or": "write '||'",
}
_OPERATOR = re.compile(r"(?P<step>\+\+|--)|(?P<update>[-+*/%&|^]|<<|>>>?)=|<<|>>>?|[=!]==|::")


def java_habit(at: Refusal) -> Diagnostic | None:
    habits = _IN_BODIES if at.in_body else _IN_DECLARATIONS
    return next(filter(None, (habit(at) for habit in habits)), None)


def _lacks(what: str, token: Token, *hints: str) -> Diagnostic:
    return slip(f"DSD has no {what}", token.place, *hints)


def _text(tokens: Sequence[Token]) -> str:
    return shorten("".join(token.value for token in tokens))


def _values(tokens: Sequence[Token]) -> list[str]:
    return [token.value for token in tokens]


def _last_path(tokens: Sequence[Token]) -> Sequence[Token]:
    """The names and dots with which `tokens` end."""
    start = len(tokens)
    while start and tokens[start - 1].type == "NAME":
        if start < 2 or tokens[start - 2].value != ".":
            return tokens[start - 1 :]
        start -= 2
    return tokens[start:]


def _is_type(token: Token) -> bool:
    return token.type == "NAME" and (token.value in _PRIMITIVES or token.value[0].isupper())


def _glued(tokens: Sequence[Token]) -> str:
    """The text from the first token up to a space."""
    text, end = "", tokens[0].place
    for token in tokens:
        if token.place != end:
            break
        text, end = text + token.value, token.end
    return text


def _symbol_operator(at: Refusal) -> Diagnostic | None:
    """The scanner splits these, and the grammar may take a part: `n--;` fails at the ';'."""
    tokens = [*at.statement, at.found, *at.after]
    for index in range(max(0, len(at.statement) - 2), len(at.statement) + 1):
        if not (match := _OPERATOR.match(_glued(tokens[index : index + 3]))):
            continue
        operator, x = match[0], _text(_last_path(tokens[:index])).lstrip(".") or "x"
        if match["step"]:
            hint = f"write a statement of its own: {x} := {x} {operator[0]} 1;"
        elif match["update"] in PRECEDENCE:
            hint = f"write: {x} := {x} {match['update']} (...);"
        elif operator in ("===", "!=="):
            hint = f"write '{operator[:2]}'"
        elif operator == "::":
            hint = "a method is not a value; call it: x := receiver.method(...);"
        else:
            hint = "there are no bit operators: use * / % on numbers, and && || on conditions"
        return _lacks(f"'{operator}'", tokens[index], hint)
    return None


def _statement_word(at: Refusal) -> Diagnostic | None:
    if at.found.value == "else" and "}" in at.expected:
        return _lone_else(at.found)
    if ":=" not in at.expected or not at.statement or at.found.value in ("=", "==", "["):
        return None
    first = at.statement[0]
    if at.found.value == "(":
        if first.value == "super":
            return _lacks("'super'", first, NO_SUPER)
        if _values(at.statement[:2]) == ["System", "."]:
            return _lacks("printing", first, "assign to ret: running a program shows main's result")
    if len(at.statement) > 1:
        return None
    if first.value in _STATEMENTS:
        return _lacks(f"'{first.value}'", first, _STATEMENTS[first.value])
    if first.value == "do":
        hint = "write: go := 1; while (go) { ...; go := condition; }"
        return _lacks("do-while loop", first, hint)
    if first.value == "else":
        return _lone_else(first)
    if at.found.value == ":" and at.next.value in ("while", "for", "do"):
        return _lacks("statement labels", first, _STATEMENTS["break"])
    return None


def _lone_else(word: Token) -> Diagnostic:
    return slip("this 'else' has no 'if'", word.place, "write: if (...) { ... } else { ... }")


def _array(at: Refusal) -> Diagnostic | None:
    found, previous = at.found.value, at.previous
    literal = found in ("[", "{") and previous.value == ":="
    # Outside a body, '[' also starts a list of flows.
    no_flows = at.in_body or at.expected == {":"} or at.after[1].value in (";", ",", ")")
    follows = no_flows and (previous.type == "NAME" or previous.value == ")")
    if literal or (found == "[" and follows and at.same_line):
        hint = "link objects in a list: class Node { fdelta : BOT; value : BOT; next : BOT; }"
        return _lacks("arrays", at.found, hint)
    return None


def _generics(at: Refusal) -> Diagnostic | None:
    argument = at.next.value in (">", "?") or _is_type(at.next)
    if at.found.value == "<" and _is_type(at.previous) and argument and "~>" not in at.expected:
        return _lacks("generics", at.found, "leave out <...>: any variable can hold any value")
    return None


def _annotation(at: Refusal) -> Diagnostic | None:
    if at.found.value == "@" and at.next.type == "NAME" and at.next.place == at.found.end:
        return _lacks("annotations", at.found, f"leave out '@{shorten(at.next.value)}'")
    return None


def _var_line(name: Token, kind: Token | None = None) -> str:
    security_type = kind.text if kind and kind.text in TYPES - {"FDELTA"} else "BOT"
    return f"var {shorten(name.value)} : {security_type};"


def _local(at: Refusal) -> Diagnostic | None:
    words, found = at.statement, at.found
    if _values(words[:1]) == ["var"]:
        return _var(at)
    if len(words) != 1 or words[0].type != "NAME" or "." not in at.expected or not at.same_line:
        return None
    kind, name, following = words[0], found, at.next
    if found.value == ":" and at.next.text in TYPES and not kind.value.lower().startswith("var"):
        return slip("missing 'var'", kind.place, f"write: {_var_line(kind, at.next)}")
    if kind.value in _MODIFIERS and found.type == following.type == "NAME":
        kind, name, following = found, following, at.after[1]
    if name.type != "NAME" or following.value not in (";", "=", ":=", ","):
        return None
    hint = f"write '{_var_line(name, kind)}' at the top of the body"
    if following.value in ("=", ":="):
        hint += f", and then '{shorten(name.value)} := ...;'"
    why = [] if kind.text in TYPES else [_NO_DATA_TYPES]
    return slip("a variable is declared with 'var'", words[0].place, hint, *why)


def _var(at: Refusal) -> Diagnostic | None:
    words, found = at.statement, at.found
    if len(words) == 1 and found.type == "NAME":
        hint = f"move '{_var_line(found, at.after[1])}' above the method's first statement"
        return slip("'var' lines come first in a method's body", words[0].place, hint)
    if found.value == "," and len(words) > 1:
        hint = "write: var x : BOT; var y : BOT;"
        return slip("'var' declares one variable", found.place, hint)
    if at.expected != {":"}:
        return None
    if found.type == "NAME" and found.text not in TYPES and at.same_line:
        hint = f"write: {_var_line(found, at.previous)}"
        return slip("a variable's type follows its name", at.previous.place, hint)
    if found.value in (";", "=", ":="):
        hint = f"write '{_var_line(at.previous)}', and assign it later"
        return slip("missing this variable's type", at.previous.end, hint)
    return None


def _misplaced(what: str, token: Token, text: str, lead: Sequence[Token]) -> Diagnostic:
    """For a call or `new`, written as `text`, that comes after `lead` in its statement."""
    store = f"store it in a variable first: tmp := {text}(...);"
    declare = "declare tmp at the top of the body, as secret as its value: var tmp : BOT;"
    if len(lead) > 2 and lead[-1].value == ":=":
        message = f"the result of {what} cannot go straight into a field"
        return slip(message, token.place, f"{store} {_text(lead[:-1])} := tmp;", declare)
    hint = f"{store} then use tmp here"
    if _values(lead[:1]) == ["while"]:
        hint += ", and store it again at the end of the loop's body"
    return slip(f"{what} cannot be part of an expression", token.place, hint, declare)


def _callee(path: Sequence[Token]) -> str:
    if len(path) == 1:
        return f"this.{_text(path)}"
    return f"receiver{_text(path)}" if path[0].value == "." else _text(path)


def _new(at: Refusal) -> Diagnostic | None:
    if at.expected == {"("} and at.before[-2].value == "new":
        hint = f"give each field a value, fdelta first: new {shorten(at.previous.value)}(BOT, ...)"
        return slip("missing '('", at.previous.end, hint)
    if at.previous.value != "new" or at.found.type != "NAME":
        return None
    text = f"new {shorten(at.found.value)}"
    if len(at.statement) == 1:
        return slip("'new' must store its result", at.previous.place, f"write: x := {text}(...);")
    return _misplaced("'new'", at.previous, text, at.statement[:-1])


def _call_within(at: Refusal) -> Diagnostic | None:
    if at.found.value != "(" or at.previous.type != "NAME" or not at.same_line:
        return None
    path = _last_path(at.statement)
    lead = at.statement[: -len(path)]
    # A call that is a whole statement, or lacks only its receiver, may be a misspelt keyword.
    if ":=" in at.expected or "." not in at.expected or _values(lead[1:]) == [":="]:
        return None
    return _misplaced("a call", at.previous, _callee(path), lead)


def _after_call(at: Refusal) -> Diagnostic | None:
    """The grammar has read a whole call or `new`, and the expression goes on."""
    if at.expected != {";"} or at.previous.value != ")":
        return None
    depth, words = 0, list(at.statement)
    while words:
        depth += {")": 1, "(": -1}.get(words.pop().value, 0)
        if not depth:
            break
    if not (path := _last_path(words)):
        return None
    keyword = words[-2] if _values(words[-2:-1]) == ["new"] else None
    if keyword and at.found.value == "{":
        return _lacks("anonymous classes", at.found, "declare a class that extends this one")
    if at.found.value not in (".", "?") and at.found.text not in PRECEDENCE:
        return None
    if keyword:
        return _misplaced("'new'", keyword, f"new {_text(path)}", ())
    return _misplaced("a call", path[-1], _callee(path), ())


def _expression(at: Refusal) -> Diagnostic | None:
    found, previous, earlier = at.found, at.previous, at.before[-2]
    operand = at.same_line and (found.value.isidentifier() or found.type == "NUMBER")
    if found.value == "?":
        hint = "write: if (condition) { x := a; } else { x := b; }"
        return _lacks("'?:' operator", found, hint)
    if found.value in _WORD_OPERATORS and "&&" in at.expected and at.next.value not in (":=", "."):
        return _lacks(f"'{found.value}'", found, _WORD_OPERATORS[found.value])
    if found.value == "+" and "NUMBER" in at.expected and previous.value in (":=", "(", ","):
        return _lacks("unary '+'", found, "leave it out")
    if previous.value == "not" and operand:
        return _lacks("'not'", previous, "write '!'")
    if previous.value == "." and earlier.type == "NUMBER" and found.value[:1].isdigit():
        return _lacks("fractions", earlier, "numbers are 64-bit integers")
    bracketed = at.before[-3].value == "(" and previous.value == ")" and "." in at.expected
    if bracketed and _is_type(earlier) and (operand or found.value == "("):
        hint = f"leave out '({shorten(earlier.value)})': any variable can hold any value"
        return _lacks("casts", at.before[-3], hint)
    # Over two lines, this is more likely a statement left unfinished.
    if found.value == ":=" and {";", "&&"} <= at.expected and at.statement[0].line == found.line:
        hint = "write one statement for each: b := 0; a := b;"
        return slip("an assignment cannot be part of an expression", found.place, hint)
    return None


def _punctuation(at: Refusal) -> Diagnostic | None:
    found, previous = at.found, at.previous
    between = "}" in at.expected or "class" in at.expected
    if found.value == ";" and between:
        return slip("this ';' ends nothing", found.place, "leave it out")
    if found.value == "{" and between and at.in_body:
        hint = "leave out the braces; a variable is visible in its whole method"
        return slip("a block needs an 'if', 'else' or 'while'", found.place, hint)
    if found.value == ")" and previous.value == ",":
        return slip("nothing follows this ','", previous.place, "leave it out")
    return None


def _declaration_word(at: Refusal) -> Diagnostic | None:
    # Where a member or parameter starts, any word is first taken for its name.
    word = at.previous if at.expected == {":"} and at.previous.type == "NAME" else at.found
    if word is at.found and at.next.value == ":":
        return None
    names_type = "BOT" in at.expected and at.previous.value == ":"
    if word.value in _MODIFIERS and not names_type:
        hint = f"leave out '{word.value}'. Secrecy is a matter of types: 'secret : TOP;'"
        return _lacks("modifiers", word, hint)
    if word.value in _DECLARATIONS:
        return _lacks(f"'{word.value}'", word, _DECLARATIONS[word.value])
    if at.found.value == "," and at.before[-2].value == "extends":
        return slip("a class has at most one parent", at.found.place, "keep one name")
    return None


def _member(at: Refusal) -> Diagnostic | None:
    first, found = at.previous, at.found
    if len(at.open) != 1 or at.expected != {":"} or first.value == "class":
        return None
    if first.value == ")":
        hint = "write ': BOT' after the parameters, even if the method returns nothing"
        return slip("missing the type of the method's result", first.end, hint)
    if found.value == "(" and first.value == at.class_name:
        hint = f"'x := new {shorten(first.value)}(...);' sets the fields in order, fdelta first"
        return _lacks("constructors", first, hint)
    if found.value == "(" or (at.next.value == "(" and first.text not in TYPES):
        return slip("a method starts with its security signature", first.place, METHOD_SHAPE)
    if found.value == ",":
        return slip("each field is declared by itself", found.place, "write: x : BOT; y : BOT;")
    if first.value == "var" and found.type == "NAME":
        return slip("a field takes no 'var'", first.place, f"write: {shorten(found.value)} : BOT;")
    if at.next.value in (";", "=", ":=", ","):
        return _type_first(at, "field", "{} : {};")
    return None


def _parameter(at: Refusal) -> Diagnostic | None:
    if len(at.open) != 2 or at.expected != {":"}:
        return None
    if at.found.value in (",", ")"):
        hint = f"write: {shorten(at.previous.value)}: BOT"
        return slip("missing this parameter's type", at.previous.end, hint)
    return _type_first(at, "parameter", "{}: {}")


def _type_first(at: Refusal, owner: str, shape: str) -> Diagnostic | None:
    kind, name = at.previous, at.found
    if name.type != "NAME" or name.value in TYPES:
        return None
    known = kind.value in TYPES
    hint = "write: " + shape.format(shorten(name.value), kind.value if known else "BOT")
    why = [] if known else [_NO_DATA_TYPES]
    return slip(f"a {owner}'s type follows its name", kind.place, hint, *why)


_IN_BODIES = (
    _symbol_operator, _statement_word, _annotation, _array, _generics, _new, _local,
    _call_within, _after_call, _expression, _punctuation,
)  # fmt: skip
_IN_DECLARATIONS = (
    _annotation, _declaration_word, _array, _generics, _member, _parameter, _punctuation,
)  # fmt: skip

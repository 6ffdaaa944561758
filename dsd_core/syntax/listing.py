"""Reads a method's instructions. Lines matter here, as they do nowhere in the grammars."""

from collections.abc import Iterator
from typing import Any

from dsd_base.diagnostics import shorten
from dsd_core.limits import MAX_NESTING
from dsd_core.syntax.instructions import OPCODES, WITH_ADDRESS, Code, Instruction
from dsd_core.syntax.scanner import END, ReadError, Token, too_deep
from dsd_core.syntax.spelling import NO_DOMAINS, is_usual_domain, keyword_hint
from dsd_core.syntax.tree import PRECEDENCE

_CONSTANTS = {"TOP": "TOP", "BOT": "BOT", "null": None}
_OPERANDS = {
    "nop": None,
    "pop": None,
    "push": "a number, TOP, BOT or null",
    "prim": "an operator",
    "new": "a class",
    "call": "a method",
    **dict.fromkeys(("load", "store"), "a variable"),
    **dict.fromkeys(("getf", "putf"), "a field"),
    **dict.fromkeys(WITH_ADDRESS, "an address"),
}
_ENDS_BODY = ("}", "[", "")


def read_code(token: Token, rest: Iterator[Token]) -> tuple[Code, Token]:
    """The instructions from `token` on, and the token that follows them."""
    code: list[Instruction] = []
    depths: list[int] = []
    while token.value not in _ENDS_BODY:
        if token.type == "NUMBER":
            token = _after_address(token, rest, code)
        if token.value not in _OPERANDS:
            raise _no_instruction(token, rest)
        operand = _operand(token, rest) if _OPERANDS[token.value] else None
        code.append(Instruction(token.value, operand, token.place))
        _watch_depth(token, depths)
        token = next(rest)
    return Code(code), token


def _after_address(address: Token, rest: Iterator[Token], code: list[Instruction]) -> Token:
    colon = next(rest)
    if colon.value != ":" or colon.line != address.line:
        if code and code[-1].place.line == address.line:
            message = f"'{code[-1].opcode}' has one operand too many"
            raise ReadError(message, address.place)
        raise ReadError("missing ':' after this address", address.end)
    if address.number() != len(code):
        raise ReadError(
            f"this instruction is at address {len(code)}, not {address.number()}",
            address.place,
            "addresses count from 0 in each method, and may be left out",
        )
    return next(rest)


def _operand(mnemonic: Token, rest: Iterator[Token]) -> Any:
    opcode, token = mnemonic.value, next(rest)
    if token.line != mnemonic.line or token.value in _ENDS_BODY:
        raise ReadError(f"'{opcode}' needs {_OPERANDS[opcode]} on the same line", mnemonic.end)
    hint = None
    if opcode in WITH_ADDRESS:
        if token.type == "NUMBER":
            return token.number()
    elif opcode == "prim":
        if token.text in PRECEDENCE:
            return token.text
        hint = f"the operators are {' '.join(PRECEDENCE)}"
    elif opcode == "push":
        if token.type == "NUMBER":
            return token.number()
        if token.text in _CONSTANTS:
            return _CONSTANTS[token.text]
        if token.value == "-" and (size := next(rest)).type == "NUMBER" and size.line == token.line:
            return -size.number()
        hint = _constant_hint(token.value)
    elif token.type == "NAME":
        return token.value
    message = f"'{opcode}' needs {_OPERANDS[opcode]}, not '{shorten(token.value)}'"
    raise ReadError(message, token.place, *filter(None, [hint]))


def _constant_hint(word: str) -> str:
    meant = keyword_hint(word, _CONSTANTS)
    if word[0].isupper() and (is_usual_domain(word) or (word.isupper() and not meant)):
        return f"{NO_DOMAINS}: write 'push TOP', 'push BOT', 'load xdelta' or 'getf fdelta'"
    return meant or "true is 1, false is 0; 'load' is for names"


def _no_instruction(token: Token, rest: Iterator[Token]) -> ReadError:
    following = "" if token.type == END else next(rest).value
    hint = keyword_hint(token.value, [*OPCODES, "var"])
    if token.value == "var":
        hint = "'var' lines come first in a method's body"
    elif token.value in ("return", "ret") and following != ":=":
        hint = "write 'store ret'; a method returns at the end of its body"
    elif following in (":=", ".") or token.value in ("if", "while", "skip"):
        hint = "this looks like source, and a .dsdbc file holds bytecode"
    elif token.value == ";":
        hint = "instructions take no ';', and comments start with //"
    found = f"'{shorten(token.value)}'" if token.value else "the end of the file"
    message = f"unknown instruction {found}"
    if token.type != "NAME":
        message = f"expected an instruction, not {found}"
    return ReadError(message, token.place, hint or f"the instructions are {', '.join(OPCODES)}")


def _watch_depth(mnemonic: Token, depths: list[int]) -> None:
    """Refuse a deep expression early. Well-formedness, which knows arities, has the last word."""
    opcode = mnemonic.value
    if opcode in ("push", "load"):
        depths.append(1)
    elif opcode == "prim":
        depths[-2:] = [1 + max(depths[-2:], default=0)]
    elif opcode == "getf" and depths:
        depths[-1] += 1
    elif opcode != "nop":
        depths.clear()
    if depths and (depths[-1] > MAX_NESTING or len(depths) > MAX_NESTING):
        raise too_deep(mnemonic.place)

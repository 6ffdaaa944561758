"""The Lark grammars of source and bytecode. A leading `!` keeps keywords, for their places.

NAME and NUMBER come from `scanner`, and CODE, a method's instructions, from `listing`.
"""

_DECLARATIONS = r"""
start: class_*
class_: "class" NAME ["extends" NAME] "{" (field | method)* "}"
field: NAME ":" field_type ";"
method: flows pc type NAME "(" parameters ")" ":" type (body | external) flows
external: ";"
parameters: slot ("," slot)*
locals: ("var" slot ";")*
slot: NAME ":" type
!type: "BOT" | "TOP" | "XDELTA" | "⊥" | "⊤"
!field_type: "BOT" | "TOP" | "FDELTA" | "⊥" | "⊤"

!pc: "(" label ")"
flows: "[" (flow ("," flow)*)? "]"
flow: label ("~>" | "⊑") label
label: label_part (("\\/" | "⊔") label_part)*
?label_part: domain -> label_constant
    | NAME ("." NAME)* -> label_path
    | "(" label ")"
!domain: "TOP" | "BOT" | "⊤" | "⊥"

%declare NAME NUMBER
"""

SOURCE = (
    _DECLARATIONS
    + r"""
body: "{" locals statements "}"
statements: statement*
?block: "{" statements "}"
?statement: skip | conditional | loop
    | NAME ":=" expression ";" -> assign
    | postfix "." NAME ":=" expression ";" -> write
    | NAME ":=" "new" NAME arguments ";" -> new
    | NAME ":=" postfix "." NAME arguments ";" -> call
!skip: "skip" ";"
conditional: IF "(" expression ")" "then"? block ["else" (block | else_if)]
else_if: conditional
loop: WHILE "(" expression ")" "do"? block
arguments: "(" (expression ("," expression)*)? ")"

!?expression: conjunction | expression "||" conjunction -> binary
!?conjunction: comparison | conjunction "&&" comparison -> binary
!?comparison: sum
    | comparison ("==" | "!=" | "<" | "<=" | ">" | ">=" | "~>" | "⊑") sum -> binary
!?sum: product | sum ("+" | "-" | "\\/" | "⊔") product -> binary
!?product: unary | product ("*" | "/" | "%") unary -> binary
!?unary: postfix | "-" unary -> negative | "!" unary -> negation
?postfix: (NUMBER | NULL | domain) -> constant
    | NAME -> variable
    | postfix "." NAME -> read
    | "(" expression ")"

IF: "if"
WHILE: "while"
NULL: "null"
"""
)

BYTECODE = (
    _DECLARATIONS
    + r"""
body: "{" locals CODE "}"
%declare CODE
"""
)

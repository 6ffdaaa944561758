"""Our own checkers and compiler behind the line protocol, to measure the search from outside.

python -m dsd_fuzz.outside.stand_in [MUTANT]
"""

import json
import sys
from typing import Any

from dsd_base.diagnostics import InputError
from dsd_core.syntax.printer import show_program
from dsd_core.toolchain import Toolchain


def answer(toolchain: Toolchain, request: dict[str, Any]) -> dict[str, str]:
    is_bytecode = request.get("language") == "bytecode"
    try:
        program = toolchain.parse(request["program"], is_bytecode=is_bytecode)
    except InputError:
        return {"verdict": "reject" if request["op"] == "check" else "unsupported"}
    if request["op"] == "compile":
        return {"bytecode": show_program(toolchain.compile(program))}
    check = toolchain.check_bytecode if is_bytecode else toolchain.check_source
    return {"verdict": "reject" if check(program) else "accept"}


def main() -> None:
    toolchain = Toolchain()
    if sys.argv[1:]:
        from dsd_fuzz.mutants.catalogue import MUTANTS

        toolchain = {each.name: each for each in MUTANTS}[sys.argv[1]].build()
    for line in sys.stdin:
        request = json.loads(line)
        print(json.dumps({"id": request["id"], **answer(toolchain, request)}), flush=True)


if __name__ == "__main__":
    main()

"""An outside tool that misbehaves: outside_tool.py HOW [WORD]. It does so on programs with WORD.

It starts a child of its own, and both write their process ids into the folder $TOOL_PIDS.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

how, word = (*sys.argv[1:], "")[:2]
if folder := os.environ.get("TOOL_PIDS"):
    child = subprocess.Popen(["sleep", "600"], stdin=subprocess.DEVNULL)
    for pid in (os.getpid(), child.pid):
        Path(folder, str(pid)).touch()
for line in sys.stdin:
    request = json.loads(line)
    answer = {"id": request["id"], "verdict": how if how in ("accept", "unsupported") else "reject"}
    if word in request["program"]:
        if how == "crash":
            sys.exit("Fatal error: <b>Match_failure</b>")
        if how == "hang":
            time.sleep(600)
        while how in ("flood", "flood-stderr"):
            print("x" * 2**16, end="", file=sys.stdout if how == "flood" else sys.stderr)
        if how == "prose":
            print("looks fine to me")
        answer |= {"wrong-id": {"id": 0}, "maybe": {"verdict": "maybe"}}.get(how, {})
    print(json.dumps(answer), flush=True)

"""The import hook that serves an edited file from memory."""

import builtins
import os
from importlib.machinery import SourceFileLoader
from types import CodeType

from dsd_engine.edits import runtime


def serve(texts: dict[str, str]) -> set[str]:
    """From now on, each real path in `texts` imports as its text. Returns the paths imported.

    The hook is in the loader and not in a finder, so it also serves a file that is loaded by its
    path. An edited file neither reads nor writes a .pyc.
    """
    imported: set[str] = set()
    from_disk = SourceFileLoader.get_code

    def get_code(self: SourceFileLoader, fullname: str) -> CodeType | None:
        path = os.path.realpath(self.path)
        imported.add(path)
        if path in texts:
            return compile(texts[path], self.path, "exec", dont_inherit=True)
        return from_disk(self, fullname)

    setattr(builtins, runtime.RUNTIME, runtime)
    SourceFileLoader.get_code = get_code  # type: ignore[assignment, method-assign]
    return imported

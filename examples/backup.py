"""The external methods of backup.dsd: a phone's files and two servers, as folders.

BACKUP_FOLDER names the folder, and by default it is a temporary one. The files in its `files` are
copied to its `home` and `cloud`; if it has no `files`, three samples are made. BACKUP_USER is
`sue`, the default, or `dave`.
"""

# ruff: noqa: N802  (the names are those of the DSD methods)

import os
from pathlib import Path
from tempfile import TemporaryDirectory

SAMPLES = {"shopping.txt": "milk\n", "photos.txt": "beach\n", "diary.txt": "Dear diary\n"}
SERVERS = ["home", "cloud"]

# What a user has not classified is in the highest domain, which for Dave is the only one.
POLICIES = {
    "sue": {"shopping.txt": "LOW", "photos.txt": "MED", "cloud": "MED"},
    "dave": {},
}
POLICY = POLICIES[os.environ.get("BACKUP_USER", "sue")]

if not (_folder := os.environ.get("BACKUP_FOLDER")):
    _scratch = TemporaryDirectory()
    _folder = _scratch.name
FOLDER = Path(_folder)

if not (FOLDER / "files").exists():
    (FOLDER / "files").mkdir(parents=True)
    for _name, _text in SAMPLES.items():
        (FOLDER / "files" / _name).write_text(_text)
FILES = sorted(path for path in (FOLDER / "files").iterdir() if path.is_file())


def countFiles(call, this, xdelta):
    return len(FILES)


def openFile(call, this, xdelta, name):
    path = _numbered(call, FILES, name)
    return call.new("File", _domain(call, path.name), number=name, size=path.stat().st_size)


def openServer(call, this, xdelta, name):
    return call.new("Server", _domain(call, _numbered(call, SERVERS, name)), number=name)


def read(call, this, xdelta, position):
    path = _numbered(call, FILES, this["number"])
    with path.open("rb") as file:
        file.seek(_numbered(call, range(path.stat().st_size), position))
        return file.read(1)[0]


def create(call, this, xdelta, name):
    _copy(call, this, name).write_bytes(b"")


def append(call, this, xdelta, name, byte):
    with _copy(call, this, name).open("ab") as file:
        file.write(bytes([_numbered(call, range(256), byte)]))


def _domain(call, name):
    return call.domain(POLICY[name]) if name in POLICY else call.lattice.top


def _copy(call, server, name):
    folder = FOLDER / _numbered(call, SERVERS, server["number"])
    folder.mkdir(exist_ok=True)
    return folder / _numbered(call, FILES, name).name


def _numbered(call, things, number):
    """DSD has no strings, so files and servers go by number."""
    if not (isinstance(number, int) and 0 <= number < len(things)):
        call.refuse("the number is out of range")
    return things[number]

"""A case laid out for people, as plain data that the terminal and the report both draw."""

from dataclasses import asdict, dataclass
from typing import Any

from dsd_engine.runs import Run, Runs


@dataclass(frozen=True, slots=True)
class Listing:
    """Program text. `marked_lines` count from 1, and point at where things go wrong."""

    title: str
    text: str
    marked_lines: tuple[int, ...] = ()
    first_line: int = 1
    """For an excerpt that is printed, and not stored."""


@dataclass(frozen=True, slots=True)
class Row:
    """One place in two states. A secret is hidden from the observer; a leak is not, and differs.

    One that neither run uses does not `matter`, and the terminal leaves it out.
    """

    place: str
    left: str
    right: str
    secret: bool = False
    leak: bool = False
    matters: bool = True


@dataclass(frozen=True, slots=True)
class Comparison:
    title: str
    rows: tuple[Row, ...]


@dataclass(frozen=True, slots=True)
class Policy:
    """A lattice as text, and as elements (bottom first) with their (lower, upper) Hasse edges."""

    text: str
    elements: tuple[str, ...]
    edges: tuple[tuple[str, str], ...]
    observer: str


@dataclass(frozen=True, slots=True)
class Exhibit:
    """The first listing is the program itself; any others are what it compiles to."""

    listings: tuple[Listing, ...]
    policy: Policy | None = None
    comparisons: tuple[Comparison, ...] = ()
    notes: tuple[str, ...] = ()
    runs: Runs | None = None

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Exhibit":
        policy = data["policy"] and Policy(
            str(data["policy"]["text"]),
            tuple(map(str, data["policy"]["elements"])),
            tuple((str(low), str(high)) for low, high in data["policy"]["edges"]),
            str(data["policy"]["observer"]),
        )
        listings = tuple(
            Listing(str(each["title"]), str(each["text"]), tuple(map(int, each["marked_lines"])))
            for each in data["listings"]
        )
        comparisons = tuple(
            Comparison(str(each["title"]), tuple(map(_row, each["rows"])))
            for each in data["comparisons"]
        )
        runs = data.get("runs") and Runs(
            *[Run.from_json(data["runs"][s]) for s in ("left", "right")]
        )
        notes = tuple(map(str, data["notes"]))
        return cls(listings, policy or None, comparisons, notes, runs or None)

    def to_text(self, blamed_line: int | None = None) -> str:
        from dsd_engine.terminal import exhibit_text

        return exhibit_text(self, blamed_line)


def _row(data: dict[str, Any]) -> Row:
    cells = (str(data["place"]), str(data["left"]), str(data["right"]))
    return Row(*cells, bool(data["secret"]), bool(data["leak"]), bool(data.get("matters", True)))

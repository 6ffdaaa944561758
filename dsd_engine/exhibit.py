"""A case laid out for people, as plain data that the terminal and the report both draw."""

from dataclasses import asdict, dataclass
from typing import Any

from dsd_engine.runs import Run, Runs


@dataclass(frozen=True, slots=True)
class Listing:
    """A program's `text`, under a `title`.

    `marked_lines` count from 1, and point at where things go wrong. `first_line` numbers the first
    line of an excerpt that is printed, and not stored.
    """

    title: str
    text: str
    marked_lines: tuple[int, ...] = ()
    first_line: int = 1


@dataclass(frozen=True, slots=True)
class Row:
    """One `place`, such as a variable, with its value in the `left` and in the `right` state.

    A `secret` is hidden from the observer; a `leak` is not, and differs. `matters` is false for a
    place that neither run uses, and the terminal then leaves it out.
    """

    place: str
    left: str
    right: str
    secret: bool = False
    leak: bool = False
    matters: bool = True


@dataclass(frozen=True, slots=True)
class Comparison:
    """Two states side by side, as `rows`, under a `title` that says at which moment."""

    title: str
    rows: tuple[Row, ...]


@dataclass(frozen=True, slots=True)
class Policy:
    """A lattice, as `text` for a terminal and as a diagram for a page.

    `elements` are its names, bottom first, and `edges` the (lower, upper) pairs of its Hasse
    diagram. `observer` names the element that looks on.
    """

    text: str
    elements: tuple[str, ...]
    edges: tuple[tuple[str, str], ...]
    observer: str


@dataclass(frozen=True, slots=True)
class Exhibit:
    """A failing case, as the terminal and the report draw it.

    The first of the `listings` is the program itself; any others are what it compiles to. `policy`
    is the lattice and the observer. `comparisons` are pairs of states, the initial ones first.
    `runs` are the steps between those, and `notes` are sentences to print last.
    """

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

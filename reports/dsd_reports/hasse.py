"""Places a lattice's elements and edges for a Hasse diagram, with the bottom lowest."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from dsd_engine.exhibit import Policy
from dsd_reports.text import shortened

# In pixels.
_LAYER_HEIGHT = 52
_CHARACTER_WIDTH = 8
_PADDING = 22
_GAP = 14
_LONGEST_LABEL = 16

# An element, or the bend of an edge (lower, upper) as it passes a layer.
_Point = str | tuple[str, str, int]


@dataclass(frozen=True, slots=True)
class Node:
    name: str
    label: str
    x: int
    y: int
    width: int
    is_observer: bool
    is_visible: bool


@dataclass(frozen=True, slots=True)
class Diagram:
    width: int
    height: int
    nodes: list[Node]
    edges: list[list[tuple[int, int]]]


def hasse_diagram(policy: Policy) -> Diagram:
    layer_of = dict.fromkeys(policy.elements, 0)
    edges = [(low, high) for low, high in policy.edges if low in layer_of and high in layer_of]
    visible = {policy.observer}
    # A bounded number of rounds, so that a cycle in a damaged finding cannot hold us.
    for _ in layer_of:
        for low, high in edges:
            layer_of[high] = min(max(layer_of[high], layer_of[low] + 1), len(layer_of))
            if high in visible:
                visible.add(low)
    # Bends take up room, which keeps a long edge from running through an element.
    paths: list[list[_Point]] = [
        [low, *[(low, high, at) for at in range(layer_of[low] + 1, layer_of[high])], high]
        for low, high in edges
    ]
    labels = {name: shortened(name, _LONGEST_LABEL) for name in layer_of}
    widths = {name: _PADDING + _CHARACTER_WIDTH * len(label) for name, label in labels.items()}
    layers, column = _layers(layer_of, paths), max(widths.values(), default=0) + _GAP
    width, height = column * max(map(len, layers), default=0), _LAYER_HEIGHT * len(layers)
    places = {
        point: (
            round(width / 2 + column * (index - (len(layer) - 1) / 2)),
            round(height - _LAYER_HEIGHT * (level + 0.5)),
        )
        for level, layer in enumerate(layers)
        for index, point in enumerate(layer)
    }
    nodes = [
        Node(name, label, *places[name], widths[name], name == policy.observer, name in visible)
        for name, label in labels.items()
    ]
    return Diagram(width, height, nodes, [[places[point] for point in path] for path in paths])


def _layers(layer_of: dict[str, int], paths: list[list[_Point]]) -> list[list[_Point]]:
    """Each point goes above the middle of those below it, which spares most crossings."""
    layers: dict[int, list[_Point]] = defaultdict(list)
    below: dict[_Point, list[_Point]] = defaultdict(list)
    for name, level in layer_of.items():
        layers[level].append(name)
    for path in paths:
        for lower, upper in pairwise(path):
            below[upper].append(lower)
            if isinstance(upper, tuple):
                layers[upper[2]].append(upper)
    offsets: dict[_Point, float] = {}
    ordered = [layers[level] for level in sorted(layers)]
    for layer in ordered:
        layer.sort(key=lambda point: fmean([offsets.get(each, 0) for each in below[point]] or [0]))
        offsets |= {point: index - (len(layer) - 1) / 2 for index, point in enumerate(layer)}
    return ordered

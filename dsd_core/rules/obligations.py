"""The flows that must hold at each point, for a batch of demands."""

from collections.abc import Iterator

from dsd_core.labels.label import Flow
from dsd_core.rules.mentions import Mentions


class Obligations(Mentions):
    """Numbers flows as they turn up, so that a whole set crosses an edge in one step."""

    def __init__(self) -> None:
        super().__init__()
        self.flows: list[Flow] = []
        self._bits: dict[Flow, int] = {}
        self.needed: dict[int, int] = {}
        self.settled: dict[int, int] = {}
        """By point, those that its facts imply. They go no further, and are no claim there."""

    def bit(self, flow: Flow) -> int:
        bit = self._bits.get(flow)
        if bit is None:
            bit = self._bits[flow] = 1 << len(self.flows)
            self.flows.append(flow)
            self.enter(flow, bit)
        return bit

    def close(self, count: int) -> None:
        """Keep only the first flows, for the points that need them. Number no more after this."""
        del self.flows[count:]
        self._bits.clear()

    def each(self, members: int) -> Iterator[tuple[int, Flow]]:
        while members:
            bit = members & -members
            members ^= bit
            yield bit, self.flows[bit.bit_length() - 1]

    def at(self, point: int) -> int:
        return self.needed.get(point, 0) & ~self.settled.get(point, 0)

from collections import Counter

from dsd_engine.exhibit import Policy
from dsd_engine.statistics import Statistics
from dsd_reports.features import breakdowns
from dsd_reports.hasse import hasse_diagram
from dsd_reports.text import share
from tests.dsd_reports.samples import campaign


def test_the_pentagon_rises_and_its_long_edge_avoids_the_elements():
    edges = (("0", "a"), ("a", "b"), ("b", "1"), ("0", "c"), ("c", "1"))
    diagram = hasse_diagram(Policy("N5", ("0", "a", "b", "c", "1"), edges, "b"))
    assert {node.name for node in diagram.nodes if node.is_visible} == {"0", "a", "b"}
    assert all(edge[0][1] > edge[-1][1] for edge in diagram.edges)
    (bend,) = [point for edge in diagram.edges for point in edge[1:-1]]
    assert bend not in {(node.x, node.y) for node in diagram.nodes}


def test_a_policy_that_is_no_order_is_still_drawn():
    diagram = hasse_diagram(Policy("", ("a", "b"), (("a", "b"), ("b", "a"), ("a", "?")), "?"))
    assert [node.name for node in diagram.nodes] == ["a", "b"]
    assert hasse_diagram(Policy("", (), (), "")).nodes == []


def breakdown_of(counts):
    statistics = Statistics(counts=Counter({("g", name): n for name, n in counts.items()}))
    return list(breakdowns(campaign(statistics=statistics))["g"].items())


def test_integers_are_a_distribution_and_other_names_go_by_count():
    assert breakdown_of({"11": 5, "8": 1, "9": 2}) == [("8", 1), ("9", 2), ("10", 0), ("11", 5)]
    assert breakdown_of({"10": 2, "0": 1}) == [("0 to 9", 1), ("10 to 19", 2)]
    assert breakdown_of({"1": 1, "many": 2}) == [("many", 2), ("1", 1)]


def test_a_wide_distribution_is_binned_and_loses_nothing():
    assert breakdown_of({str(size): 1 for size in range(100)}) == [
        (f"{low} to {low + 9}", 10) for low in range(0, 100, 10)
    ]


def test_a_share_is_never_rounded_to_none_or_all():
    shares = [share(part, 10**6) for part in (0, 1, 10**6 - 1, 10**6)]
    assert shares == ["0.0%", "<0.1%", ">99.9%", "100.0%"]

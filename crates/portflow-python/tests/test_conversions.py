"""Frames, graphs and matrices mean what files do, and networks come back from them whole."""

import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import ROOT
from scipy import sparse

import portflow
from portflow import Network

TABLES = [
    {"from_bus": [1, 1], "to_bus": [2, 2], "capacity": [4, 20], "in_service": [True, False]},
    {"source": [1, 1], "target": [2, 2], "capacity": [4, 20], "directed": [False, True]},
    {"From Bus": [1, 1], "To Bus": [2, 2], "Rating (MW)": [4, 20]},
    {"from": [1, 2], "to": [2, 1], "limit": [4, 20], "active": [1, 0], "colour": ["red", None]},
]


@pytest.mark.filterwarnings("ignore:.*not in service")
@pytest.mark.parametrize("columns", TABLES)
def test_a_frame_means_what_its_csv_does_and_keeps_whole_ids(columns):
    pd.DataFrame(columns).to_csv("arcs.csv", index=False)
    ours, filed = Network.from_pandas(pd.DataFrame(columns)), portflow.read("arcs.csv")
    assert [arc["bounds"] for arc in ours.arcs] == [arc["bounds"] for arc in filed.arcs]
    assert ours.nodes == [1, 2]


@pytest.mark.filterwarnings("ignore:.*not in service")
def test_edges_are_closed_and_two_way_as_in_a_file():
    graph = nx.Graph([("well", "yard", {"capacity": 4, "lower": 0})])
    assert Network.from_networkx(graph).max_flow_value("yard", "well") == 4
    graph.add_edge("yard", (1, 2), capacity=9, in_service=False, reactance=2)
    net = Network.from_networkx(graph)
    assert [arc["bounds"] for arc in net.arcs] == [(-4, 4), (0, 0)]
    assert net.nodes == ["well", "yard", (1, 2)]
    assert net.weakest_cut().model["left_out"] == ["reactance"]


def test_a_cost_follows_the_order_in_which_the_ends_are_written():
    net = Network([("a", "c", (-5, 5))]).with_costs({("c", "a"): (1, 10)})
    assert net.with_supplies({"c": 1, "a": -1}).cost().cost == 1
    assert net.with_supplies({"c": -1, "a": 1}).cost().cost == 10


def test_a_square_array_or_frame_is_a_matrix_of_demands():
    net = Network.from_scipy(np.array([[0, 5, 1], [0, 0, 3], [0, 0, 0]]))
    matrix = np.array([[0, 0, 99], [0, 0, 99], [0, 0, 0]])
    frame = pd.DataFrame(matrix)
    triples = np.array([[0, 2, 99.0], [1, 2, 99.0]])
    for demands in (matrix, sparse.csr_array(matrix), frame, frame.reset_index(), triples):
        assert net.route(demands).value == Fraction(99, 2)
    with pytest.raises(portflow.InputError, match="each of the 3 nodes"):
        net.route(np.ones((4, 4)))


def priced():
    net = Network([(1, 2, (-3, 4), (2, 7)), (2, 3, Fraction(5, 2), 1), (1, 3, 9)], inputs=1)
    net = net.with_port("tie", "both", 2, (-1, 1)).with_port("town", "out", 3, (0, 6))
    return net.with_costs({2: {"points": [(0, 0), (1, 4), (9, 84)]}, "tie": (3, 5)})


@pytest.mark.parametrize(
    "back",
    [
        lambda net: Network.from_pandas(net.to_pandas()),
        lambda net: Network.from_pandas(net.to_pandas(exact=True)),
        lambda net: Network.from_networkx(net.to_networkx()),
    ],
)
def test_a_network_comes_back_with_its_ports_costs_and_whole_ids(back):
    net = priced()
    assert sorted(back(net).nodes) == [1, 2, 3]
    assert all(type(node) is int for node in back(net).nodes)
    assert back(net).typing() == net.typing()
    for at in ({"town": 6}, {"town": 0, "tie": -1}):
        assert back(net).cost(at=at).cost == net.cost(at=at).cost


def test_a_graph_keeps_supplies_and_serves_networkx_itself():
    market = portflow.read("fixtures/market.json")
    assert Network.from_networkx(market.to_networkx()).cost().cost == market.cost().cost
    valley = portflow.read("fixtures/valley.json")
    theirs = nx.maximum_flow_value(valley.to_networkx(), "ford", "dam")
    assert theirs == valley.max_flow_value("ford", "dam") > 0


def test_a_contract_can_be_built():
    contract = portflow.Contract({"a": "in", "b": "out"}, {"a": (0, 4), ("a", "b"): (0, 0)})
    assert contract.check({"b": 4})
    assert not contract.check({"b": 5})


def test_results_iterate():
    net = portflow.read("fixtures/valley.json")
    assert list(net.outages()) == net.outages().rows
    assert len(net.outages()) == len(net.arcs)
    assert dict(net.flow()) == net.flow().to_dict()


def test_huge_numbers_are_read_whole():
    huge = Fraction(10**5000 + 1, 2)
    flow = Network([("a", "b", huge), ("a", "b", 0.25)], inputs="a", outputs="b").flow()
    assert flow.value == flow.range.max == huge + Fraction(1, 4)
    assert flow.to_pandas()["flow"][0] == huge
    assert "Flow" in repr(flow)


def test_the_manuals_examples_pass_mypy():
    text = (ROOT / "docs/python.md").read_text()
    lines = re.findall(r"^(?:>>>|\.\.\.) (.*)", text, re.MULTILINE)
    Path("manual.py").write_text("\n".join(["client = None", *lines]))
    subprocess.run([sys.executable, "-m", "mypy", "--cache-dir=.", "manual.py"], check=True)

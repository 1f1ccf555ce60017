"""Nodes, numbers and the ways in."""

import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import portflow
from portflow import InputError, Network


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (7, 7),
        (7.0, 7),
        (10**40 + 1, 10**40 + 1),
        (0.1, 0.1),
        (1e-30, 1e-30),
        (Fraction(1, 3), Fraction(1, 3)),
        ("1/3", Fraction(1, 3)),
        (Decimal("0.1000000000000000000000000000001"), Fraction(10**30 + 1, 10**31)),
        (np.uint8(200), 200),
        (np.uint64(2**64 - 1), 2**64 - 1),
        (np.float32(0.1), 0.1),
        (np.float16(0.5), 0.5),
        (math.inf, math.inf),
    ],
)
def test_a_number_comes_back_exactly(given, expected):
    networks = [
        Network([(1, 0, given)], two_way=True),
        Network.from_arrays([0], [1], [given]),
        Network.from_arrays([0], [1], given),
        Network.from_arrays(np.array([0], np.int32), np.array([1], np.uint64), np.array([given])),
    ]
    for net in networks:
        flow = net.max_flow(0, 1)
        for value in (flow.value, flow.range.max, net.max_flow_value(0, 1)):
            assert (value, type(value)) == (expected, type(expected))


def test_floats_add_as_the_decimals_that_they_show():
    assert Network([("a", "b", 0.1), ("a", "b", 0.2)]).max_flow("a", "b").value == 0.3
    net = Network([("a", "b", 5), ("b", "c", math.inf)], inputs="a", outputs="c")
    assert repr(net.flow(at={"c": 0.5}).value) == "0.5"
    assert net.flow(at={"c": "0.5"}).flows[0].denominator == 2


def test_any_hashable_is_a_node():
    nodes = [1, "1", "1'", (0, 1), frozenset([2]), None, "inf", "1/3", "from", 2.5, "", "a->b"]
    arcs = [(tail, head, 20 - at) for at, (tail, head) in enumerate(pairwise(nodes))]
    net = pickle.loads(pickle.dumps(Network(arcs)))
    assert net.nodes == nodes
    flow = net.max_flow((0, 1), "a->b")
    assert flow.paths()[0]["nodes"] == nodes[3:]
    assert [(arc["from"], arc["to"]) for arc in flow.arcs[: len(arcs)]] == [it[:2] for it in arcs]
    assert net.max_flow_values([(1, "1"), ("1", 1)]) == [20, 0]
    assert net.without((1, "1")).max_flow_value(1, "1") == 0
    supplied = net.with_supplies({"inf": 2, "from": -2})
    assert supplied.flow().supplies == {"inf": 2, "from": -2}


def test_every_way_in_gives_the_same_network():
    arcs = [(0, 1, 4), (0, 2, 3), (1, 2, 2), (2, 3, 6)]
    tails, heads, upper = map(np.array, zip(*arcs, strict=True))
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(arcs, weight="capacity")
    ports = {"inputs": [0, 1], "outputs": {"end": [2, 3]}}
    expected = Network(arcs, **ports)
    for net in (
        Network.from_arrays(tails, heads, upper, **ports),
        Network.from_scipy(sparse.csr_array((upper, (tails, heads)), shape=(4, 4)), **ports),
        Network.from_pandas(
            pd.DataFrame(arcs, columns=["Source", "Target", "mw"]), capacity="mw", **ports
        ),
        Network.from_networkx(graph).with_ports(**ports),
    ):
        assert net.arcs == expected.arcs
        assert net.typing().types() == expected.typing().types()
    assert expected.typing().flow == (0, 5)
    assert list(expected.to_pandas().columns) == ["name", "from", "to", "lower", "upper"]


def test_a_graph_keeps_its_bounds_costs_demands_and_attributes():
    graph = nx.Graph()
    graph.add_edge("a", "b", capacity=5, cost=2)
    graph.add_edge("b", "c", lower=-1)
    graph.add_nodes_from([("a", {"demand": 3, "area": 1}), ("b", {"supply": (0, 9), "area": 2})])
    net = Network.from_networkx(graph, default_capacity=4)
    assert [arc["bounds"] for arc in net.arcs] == [(-5, 5), (-1, 4)]
    assert net.cost().cost == 6
    assert {"1", "2"} <= set(net.split(by="area"))
    with pytest.raises(InputError, match="has no 'capacity'"):
        Network.from_networkx(graph)


def test_costs_of_every_shape():
    net = Network([("a", "b", (-9, 9))]).with_supplies({"a": -4, "b": (0, 9)}, costs={"b": 1})
    shapes = [(3, 12), ((3, 5), 20), ({"quadratic": 1}, 16), ({"points": [(-2, 2), (0, 0)]}, 4)]
    for cost, expected in shapes:
        assert net.with_costs({0: cost}).cost().cost == expected + 4
    arrays = Network.from_arrays([0, 0], [1, 1], [2, 9], cost=np.array([1, 5]))
    assert list(arrays.with_supplies(np.array([3, -3])).cost().to_numpy()) == [2, 1]


def test_an_infeasible_network_has_its_witness_in_the_users_nodes():
    net = Network([((0, 0), (0, 1), 3)]).with_supplies({(0, 0): (0, 9), (0, 1): -5})
    for question in (net.flow, net.typing, net.outages, lambda: portflow.compose([net])):
        with pytest.raises(portflow.InfeasibleError) as caught:
            question()
        witness = pickle.loads(pickle.dumps(caught.value)).witness
        assert (witness["nodes"], witness["shortfall"]) == ([(0, 1)], 2)
    with pytest.raises(portflow.InfeasibleError, match="no path") as caught:
        net.route([((0, 1), (0, 0), 1)])
    assert caught.value.witness["no_path"]["from"] == (0, 1)


PIPE = Network([("a", "b", 5)], inputs="a", outputs="b")


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: Network([("a", "b", math.nan)]), InputError, r"arc 0 \(a -> b\)"),
        (lambda: Network([("a", "b", -1)]), InputError, "arc 0"),
        (lambda: Network([("a", "b", None)]), TypeError, "None is not a number"),
        (lambda: Network([("a", "b")]), InputError, "capacity"),
        (lambda: Network([("a", "b", 1, "dear")]), InputError, "no cost"),
        (lambda: Network([("a", "b", 1)], input="a"), TypeError, "input"),
        (lambda: Network.from_arrays([0, 1], [1], 5), InputError, "2 tails"),
        (lambda: Network.from_arrays([-1], [1], 5), InputError, "-1 is not among"),
        (lambda: Network.from_arrays(np.array([0.5]), [1], 5), InputError, "whole numbers"),
        (lambda: Network.from_arrays([0], [1], np.ones((1, 1))), InputError, "one dimension"),
        (lambda: Network.from_arrays([0], [10**12], 5), portflow.LimitError, "nodes"),
        (lambda: Network.from_scipy(np.ones((2, 3))), InputError, "square"),
        (lambda: Network.from_pandas(pd.DataFrame({"u": [1], "v": [2]})), InputError, "capacity"),
        (lambda: Network.from_pandas(pd.DataFrame({"u": [None], "v": [2]})), InputError, "row 0"),
        (lambda: PIPE.max_flow("a", "z"), InputError, "no node `z`"),
        (lambda: PIPE.type_of("z"), InputError, "z"),
        (lambda: PIPE.with_ports(outputs="a"), InputError, "a"),
        (lambda: PIPE.cost(), InputError, "no costs"),
        (lambda: PIPE.route({("a", "b"): -1}), InputError, "negative"),
        (lambda: PIPE.route({("a", "b"): 1}, "speed"), InputError, "objectives are"),
        (lambda: PIPE.outages("lines"), InputError, "`arcs`"),
        (lambda: PIPE.split(), InputError, "either"),
        (lambda: PIPE.flow().write("flow.png"), InputError, "geojson"),
        (lambda: PIPE.write("no/such/folder.json"), OSError, "No such"),
        (lambda: portflow.read("absent.csv"), FileNotFoundError, "absent.csv"),
        (lambda: portflow.read("fixtures/valley.json", port="dam"), TypeError, "ports"),
        (lambda: portflow.read_typing("fixtures/valley.json"), InputError, "is a network"),
        (lambda: portflow.settings(engine="fast").__enter__(), InputError, "engines"),
    ],
)
def test_bad_input_says_what_is_wrong(call, kind, words):
    with pytest.raises(kind, match=words):
        call()


def test_a_bad_file_names_its_line():
    Path("bad.csv").write_text("from,to,capacity\na,b,1\nb,c,lots\n")
    with pytest.raises(portflow.ReadError, match="lots") as caught:
        portflow.read("bad.csv")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line) == ("bad.csv", 3)


def test_a_wide_network_equals_its_own_composition_and_no_narrower_one():
    rng, cells = random.Random(5), [(x, y) for x in range(16) for y in range(16)]
    ends = [((x, y), (x + dx, y + 1 - dx)) for x, y in cells for dx in (0, 1)]
    arcs = [(tail, head, rng.randint(1, 30)) for tail, head in ends]
    ports = rng.sample(cells, 40)
    net = portflow.Network(arcs, two_way=True, ports=ports)
    first, *others = (part.typing() for part in net.split(6).values())
    composed = portflow.compose([first, portflow.compose(others)])
    assert composed == net.typing()
    touching = [at for at, pair in enumerate(ends) if ports[0] in pair]
    assert composed != net.without(*touching).typing()

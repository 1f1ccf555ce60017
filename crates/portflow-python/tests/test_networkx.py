"""The backend and `flow_func`, against NetworkX itself."""

import json
import os
import random
import subprocess
import sys
import warnings
from itertools import combinations, permutations
from pathlib import Path

import networkx as nx
import pytest

import portflow
from _portflow_backend_info import FUNCTIONS


def test_networkxs_own_tests_pass_through_the_backend():
    environment = {
        **os.environ,
        "NETWORKX_TEST_BACKEND": "portflow",
        "NETWORKX_FALLBACK_TO_NX": "True",
        "PYTHONPATH": os.pathsep.join([str(Path(__file__).parent), *sys.path]),
    }
    suites = [
        "networkx.algorithms.flow",
        *(
            f"networkx.algorithms.connectivity.tests.test_{name}"
            for name in ("connectivity", "cuts", "disjoint_paths", "stoer_wagner")
        ),
        "networkx.algorithms.bipartite.tests.test_matching",
    ]
    # These take minutes in a debug build, or call only NetworkX's own `preflow_push`.
    slow = "karate_club or davis_southern or test_preflow_push_global_relabel"
    # These two ask for one of several flows that are equally cheap.
    tied = "test_digraph1 and (test_mincost or test_networksimplex)"
    options = [
        "-q",
        "-k",
        f"not ({slow}) and not ({tied})",
        "-p",
        "count_calls",
        "-p",
        "no:cacheprovider",
        "--pyargs",
    ]
    subprocess.run([sys.executable, "-m", "pytest", *options, *suites], env=environment, check=True)
    calls = json.loads(Path("calls.json").read_text())
    assert set(calls) == set(FUNCTIONS)


def sample(seed, kind):
    """With loops, missing and zero capacities, negative weights and nodes of mixed types."""
    rng, graph = random.Random(seed), kind()
    nodes = [0, "t", (1, 2), *range(3, rng.randint(3, 8))]
    graph.add_nodes_from(nodes)
    for _ in range(rng.randint(0, 25)):
        data = {
            "capacity": rng.randint(0, 9) / (4 if seed % 2 else 1),
            "weight": rng.randint(-1, 9),
        }
        kept = {key: value for key, value in data.items() if rng.random() < 0.9}
        graph.add_edge(rng.choice(nodes), rng.choice(nodes), **kept)
    return graph


def outcome(function, *args, **kwargs):
    try:
        return function(*args, **kwargs)
    except nx.NetworkXException as error:
        return type(error)


def net_outflow(flows, node):
    def total(flow):
        return sum(flow.values()) if isinstance(flow, dict) else flow

    sent = sum(map(total, flows[node].values()))
    return sent - sum(total(row.get(node, 0)) for row in flows.values())


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
def test_flows_and_cuts_are_networkxs(kind):
    for seed in range(60):
        graph = sample(seed, kind)
        expected = outcome(nx.minimum_cut, graph, 0, "t")
        assert outcome(nx.minimum_cut, graph, 0, "t", backend="portflow") == expected, seed
        assert outcome(nx.minimum_cut, graph, 0, "t", flow_func=portflow.flow_func) == expected, (
            seed
        )
        if isinstance(expected, type):
            continue
        for way in ({"backend": "portflow"}, {"flow_func": portflow.flow_func}):
            value, flows = nx.maximum_flow(graph, 0, "t", **way)
            assert value == expected[0]
            assert {node: set(row) for node, row in flows.items()} == {
                it: set(graph[it]) for it in graph
            }
            balance = {0: value, "t": -value}
            assert all(net_outflow(flows, node) == balance.get(node, 0) for node in graph)
            for tail, head in graph.to_directed().edges:
                assert 0 <= flows[tail][head] <= graph[tail][head].get("capacity", value), seed
                assert flows[tail][head] * flows[head].get(tail, 0) == 0, seed


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_costs_are_networkxs(kind):
    kinds = set()
    for seed in range(0, 400, 2):
        graph = sample(seed, kind)
        nx.set_node_attributes(graph, {0: -2, "t": 2}, "demand")
        expected = outcome(nx.min_cost_flow_cost, graph)
        assert outcome(nx.min_cost_flow_cost, graph, backend="portflow") == expected, seed
        kinds.add(expected if isinstance(expected, type) else int)
        if not isinstance(expected, type):
            flows = nx.min_cost_flow(graph, backend="portflow")
            assert [net_outflow(flows, node) for node in (0, "t", (1, 2))] == [2, -2, 0]
    assert kinds == {int, nx.NetworkXUnfeasible, nx.NetworkXUnbounded}


def test_a_cut_tree_is_networkxs_very_own():
    for seed in range(40):
        graph = sample(seed, nx.Graph)
        ours, theirs = (
            outcome(nx.gomory_hu_tree, graph, backend=it) for it in ("portflow", "networkx")
        )
        assert ours == theirs or nx.utils.graphs_equal(ours, theirs), seed


def test_demands_that_balance_only_as_floats_are_met():
    graph = nx.DiGraph([("well", "a"), ("well", "b")])
    nx.set_node_attributes(graph, {"well": -(0.1 + 0.7), "a": 0.1, "b": 0.7}, "demand")
    assert nx.min_cost_flow(graph, backend="portflow")["well"] == {"a": 0.1, "b": 0.7}


def test_a_graph_that_changed_in_place_is_read_again_without_a_warning():
    graph = nx.DiGraph([("s", "t", {"capacity": 1})])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for capacity in (1, 2, 3):
            graph["s"]["t"]["capacity"] = capacity
            assert nx.maximum_flow_value(graph, "s", "t", backend="portflow") == capacity


def test_flow_func_serves_connectivity():
    graph = nx.petersen_graph()
    assert nx.node_connectivity(graph, flow_func=portflow.flow_func) == 3
    assert len(nx.minimum_edge_cut(graph, flow_func=portflow.flow_func)) == 3
    assert (
        len(list(nx.edge_disjoint_paths(graph, 0, 7, flow_func=portflow.flow_func, cutoff=2))) == 2
    )


def connectivity_by_trying(graph):
    """The fewest nodes whose loss leaves the rest unconnected, or leaves one."""
    is_whole = nx.is_strongly_connected if graph.is_directed() else nx.is_connected
    sets = (set(it) for size in range(len(graph) - 1) for it in combinations(graph, size))
    cuts = (lost for lost in sets if not is_whole(graph.subgraph(set(graph) - lost)))
    return next(map(len, cuts), len(graph) - 1)


@pytest.mark.parametrize("directed", [False, True])
def test_connectivity_cuts_and_paths_agree(directed):
    ours, values = {"backend": "portflow"}, set()
    is_whole = nx.is_strongly_connected if directed else nx.is_connected
    for seed in range(60):
        graph = nx.gnp_random_graph(7, 0.3 + seed / 100, seed, directed)
        graph.add_edge(3, 3)
        values.add(value := nx.node_connectivity(graph, **ours))
        assert value == connectivity_by_trying(graph), seed
        if value:
            lost = nx.minimum_node_cut(graph, **ours)
            assert len(lost) == value
            assert value == 6 or not is_whole(graph.subgraph(set(graph) - lost)), seed
            lost = nx.minimum_edge_cut(graph, **ours)
            assert not is_whole(nx.restricted_view(graph, [], lost)), seed
            least = min(nx.edge_connectivity(graph, *ends) for ends in permutations(graph, 2))
            assert len(lost) == nx.edge_connectivity(graph, **ours) == least, seed
            paths = list(nx.node_disjoint_paths(graph, 0, 6, **ours))
            inner = [node for path in paths for node in path[1:-1]]
            assert len(paths) == nx.node_connectivity(graph, 0, 6), seed
            assert len(set(inner)) == len(inner)
            assert all(nx.is_path(graph, it) and (it[0], it[-1]) == (0, 6) for it in paths)
    assert len(values) > 3


def test_a_capacity_may_be_a_function():
    graph = nx.DiGraph([("well", "yard", {"lanes": 4}), ("yard", "mill", {"lanes": 6})])
    capacity = lambda tail, head, data: 10 * data["lanes"]  # noqa: E731
    assert nx.maximum_flow_value(graph, "well", "mill", capacity, backend="portflow") == 40


def test_floats_that_balance_only_by_rounding_get_networkxs_verdict():
    rng, verdicts = random.Random(1), []
    for _ in range(200):
        x, y = (rng.randint(1, 40) / 10 for _ in range(2))
        graph = nx.DiGraph([("well", "hub", {"capacity": x + y, "weight": 4})])
        graph.add_edges_from([("hub", "yard"), ("hub", "mill")])
        nx.set_node_attributes(graph, {"well": -(x + y), "yard": x, "mill": y}, "demand")
        verdicts.append(expected := outcome(nx.min_cost_flow_cost, graph))
        if not isinstance(expected, type):
            assert nx.min_cost_flow_cost(graph, backend="portflow") == pytest.approx(expected)
    assert sum(isinstance(it, float) for it in verdicts) > 50


@pytest.mark.filterwarnings("error")
def test_a_second_matching_of_one_graph_warns_of_no_cache():
    graph = nx.complete_bipartite_graph(2, 3)
    for _ in range(2):
        assert len(nx.bipartite.hopcroft_karp_matching(graph, [0, 1], backend="portflow")) == 4

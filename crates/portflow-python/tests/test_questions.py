"""Each question gives what the command gives."""

import json
import pickle
from fractions import Fraction
from math import isfinite
from pathlib import Path

import pandas as pd
import pytest

import portflow

VALLEY, MARKET = "fixtures/valley.json", "fixtures/market.json"
DEMANDS = "fixtures/valley-demands.csv"

QUESTIONS = [
    (f"flow {VALLEY}", lambda net: net.flow()),
    (f"flow {VALLEY} --min --at town=30", lambda net: net.flow(minimum=True, at={"town": 30})),
    (f"flow {VALLEY} --through wind,mill", lambda net: net.flow(through=["wind", "mill"])),
    (f"flow {VALLEY} --all-cuts --top 1", lambda net: net.flow(cuts=1)),
    (f"check {VALLEY} town=95", lambda net: net.check({"town": 95})),
    (f"cuts {VALLEY}", lambda net: net.weakest_cut()),
    (f"cuts {VALLEY} --tree", lambda net: net.cut_tree()),
    (
        f"serve {VALLEY} --at town=100 --growth",
        lambda net: net.serve(at={"town": 100}, growth=True),
    ),
    (f"outages {VALLEY}", lambda net: net.outages()),
    (f"outages {VALLEY} --nodes --serve", lambda net: net.outages("nodes", serve=True)),
    (f"outages {VALLEY} --pairs --top 4", lambda net: net.outages("pairs", top=4)),
    (f"outages {VALLEY} --by area", lambda net: net.outages(by="area")),
    (f"outages {MARKET} --producers --serve", lambda net: net.outages("producers", serve=True)),
    (f"outages {VALLEY} --upgrades --at wind=9", lambda net: net.upgrades(at={"wind": 9})),
    (f"cost {MARKET} --ranges", lambda net: net.cost(ranges=True)),
    (f"cost {MARKET} --max", lambda net: net.cost(maximum=True)),
    (f"cost {MARKET} --curve", lambda net: net.cost_curve()),
    (f"route {VALLEY} --demands {DEMANDS} --shared", lambda net: net.route(DEMANDS, shared=True)),
    (f"route {VALLEY} --demands {DEMANDS} --outages", lambda net: net.route(DEMANDS, outages=True)),
]


def spelt(value):
    """Python's or the command's answer, with each number as text."""
    if isinstance(value, portflow.Range):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: spelt(item) for key, item in value.items()}
    if isinstance(value, list):
        return [spelt(item) for item in value]
    return str(Fraction(repr(value)) if isinstance(value, float) and isfinite(value) else value)


@pytest.mark.parametrize(("line", "question"), QUESTIONS, ids=[line for line, _ in QUESTIONS])
def test_an_answer_is_the_commands(command, line, question):
    answer, expected = question(portflow.read(line.split()[1])), command(line)
    assert spelt(answer.to_dict()) == spelt(expected)
    assert pickle.loads(pickle.dumps(answer)).to_dict() == answer.to_dict()
    assert len(answer.to_pandas()) > 0
    assert type(answer).__name__ in repr(answer)
    answer.write("answer.json")
    assert json.loads(Path("answer.json").read_text(), parse_float=Fraction) == expected


def test_paths_and_measures_come_on_demand(command):
    flow, expected = portflow.read(VALLEY).flow(), command(f"flow {VALLEY} --paths --measures")
    assert spelt(flow.paths()) == spelt(expected["paths"])
    assert spelt(flow.measures()) == spelt(expected["measures"])
    assert flow.flows == [arc["flow"] for arc in expected["arcs"]] == list(flow.to_numpy())


def test_flags_are_keywords(command):
    net = portflow.read(
        "fixtures/formats/valley.m", supplies=True, inputs={"north": [1, 2]}, ports=[3], without=0
    )
    line = "type fixtures/formats/valley.m --supplies --in north=1,2 --port 3 --without #0"
    expected = {
        frozenset(it["ports"]): (Fraction(it["min"]), Fraction(it["max"]))
        for it in command(line)["types"]
    }
    assert net.typing().types() == expected
    assert net.type_of([3]) == net.typing().type_of("3") == expected[frozenset(["3"])]


def test_rows_may_be_a_table_whose_empty_cells_are_free():
    net = portflow.read(VALLEY)
    table = pd.DataFrame({"town": [50, 95, None], "mill": [None, 20, 10]})
    for part in (net, net.typing(), net.typing().lean()):
        assert [row["satisfied"] for row in part.check_each(table).rows] == [True, False, False]
    rows = [{"town": 50}, {"town": 100}]
    assert [it["unserved"] for it in net.serve_each(rows).rows] == [
        net.serve(at=it).unserved for it in rows
    ]
    market, rows = portflow.read(MARKET), [{"import": 0}, {"import": 20}]
    assert [it["cost"] for it in market.cost_each(rows).rows] == [
        market.cost(at=it).cost for it in rows
    ]


def test_parts_compose_to_the_whole_and_compare():
    net = portflow.read(VALLEY)
    whole, weaker = net.typing(), net.without("lowline")
    assert portflow.compose(net.split(by="area").values()) == whole == net.reduce().typing()
    assert portflow.compose(part.typing() for part in net.split(3).values()) == whole
    assert whole.to_network().typing() == whole != weaker.typing()
    assert portflow.compare(weaker, whole)
    assert portflow.compare(net, whole.lean().tighten()).equal
    refusal = portflow.compare(net, weaker)
    assert not refusal
    assert net.check(refusal.witness)
    assert not weaker.check(refusal.witness)


def test_labelled_parts_bind_by_hand():
    pipe = portflow.Network([("a", "b", 5)], inputs="a", outputs="b")
    parts = {"first": pipe, "second": pipe.with_bounds({0: (0, 3)})}
    assert portflow.compose(parts, {"first.b": "second.a"}).type_of("first.a") == (0, 3)


def test_a_wide_typing_is_saved_pickled_and_asked():
    star = portflow.Network(
        [("hub", at, at + 1) for at in range(40)], inputs="hub", outputs=range(40)
    )
    typing = star.typing()
    for path in ("star.pft", "star.json"):
        typing.write(path)
        assert portflow.read_typing(path).flow == (0, 820)
    assert pickle.loads(pickle.dumps(typing)).type_of([0, 39]) == (-41, 0)
    with pytest.raises(portflow.LimitError):
        typing.types()


def test_a_typing_keeps_costs():
    market, at = portflow.read(MARKET), {"import": 10, "export": 5}
    assert market.typing(costs=True).to_network().cost(at=at).cost == market.cost(at=at).cost


def test_no_flow_passes_through_a_zone():
    header = "<NUMBER OF ZONES> 3\n<NUMBER OF NODES> 4\n<FIRST THRU NODE> 4\n<NUMBER OF LINKS> 4\n"
    links = [(1, 2, 9), (2, 3, 9), (1, 4, 2), (4, 3, 5)]
    rows = "".join(f"{a} {b} {capacity} 1 1 0 0 0 0 1 ;\n" for a, b, capacity in links)
    Path("zones_net.tntp").write_text(f"{header}<END OF METADATA>\n{rows}")
    net = pickle.loads(pickle.dumps(portflow.read("zones_net.tntp")))
    assert net.max_flow(1, 3).value == net.max_flow_value(1, 3) == 2
    assert net.route({(1, 3): 1}).value == Fraction(1, 2)
    assert net.with_costs({(1, 4): 7}).route({(1, 3): 1}, "cost").value == 8
    assert net.with_node_capacities({4: 1}).max_flow_value(1, 3) == 1
    assert net.without((1, 4)).max_flow_value(1, 3) == 0
    with pytest.raises(portflow.InputError, match="zone"):
        net.with_ports(inputs=1)


def test_a_flow_between_nodes_leaves_ports_and_supplies_out():
    for net, ends in [
        (portflow.read(VALLEY), ("dam", "wharf")),
        (portflow.read(MARKET), ("dam", "city")),
    ]:
        assert net.max_flow(*ends).value == net.max_flow_value(*ends) > 0
    assert portflow.read(VALLEY).max_flow(["dam", "ridge"], ["square", "wharf"]).value == Fraction(
        265, 2
    )


def test_pictures_and_files():
    net, market = portflow.read(VALLEY), portflow.read(MARKET)
    for shown in (net, net.flow(), net.route(DEMANDS), market.serve(), market.cost()):
        assert "<svg" in shown._repr_svg_()
    assert net.weakest_cut()._repr_svg_() is None
    market.cost().write("prices.html")
    assert "<svg" in Path("prices.html").read_text()
    net.report("valley.html")
    assert "<svg" in Path("valley.html").read_text()
    net.flow().write("flow.geojson")
    assert json.loads(Path("flow.geojson").read_text())["features"]
    net.write("copy.graphml")
    assert portflow.read("copy.graphml").typing() == net.typing()
    assert "7 nodes" in net.plan()


def test_no_answer_replaces_the_file_that_it_came_from():
    Path("net.json").write_text(text := Path(VALLEY).read_text())
    net = portflow.read("net.json").with_ports(ports="bridge")
    writes = [net.flow().write, net.max_flow("dam", "ford").write, net.typing().write]
    writes += [net.typing().lean().write, net.split(2)["1"].write]
    for write in writes:
        with pytest.raises(portflow.InputError, match="would replace the"):
            write("./net.json")
    assert Path("net.json").read_text() == text
    net.write("net.json")
    assert "bridge" in portflow.read("net.json").ports


def test_a_cost_that_is_convex_only_to_rounding_is_warned_of():
    net = portflow.Network([("a", "b", 4)], inputs="a", outputs="b")
    with pytest.warns(portflow.InputWarning, match="convex"):
        net.with_costs({0: {"points": [(0, 0), (2, "1.0000000001"), (4, 2)]}}).cost(at={"a": 2})


def test_an_attribute_is_matched_in_any_case():
    net = portflow.read(VALLEY)
    assert net.outages(by="AREA").rows == net.outages(by="area").rows


def test_a_contract_composes():
    typing = portflow.read("fixtures/paper/n2.csv").typing()
    with pytest.warns(portflow.InputWarning, match="is a contract"):
        assert portflow.compose([typing.lean()]) == typing


def test_names_that_look_like_numbers_or_fields_stay_names():
    net = portflow.Network([("inf", 7, 2)]).with_ports(inputs={"1/3": "inf"}, outputs={"line": 7})
    assert [arc["name"] for arc in net.flow().arcs] == [None, "1/3", "line"]
    assert net.flow().arcs[0] == {"name": None, "from": "inf", "to": 7, "flow": 2}
    assert portflow.compare(net, net.without(0)).witness == {"1/3": 2, "line": 2}


def test_a_result_that_was_pickled_as_plain_json_still_opens():
    naming = portflow.Network([(1, 2, 3)])._naming
    fields = {"flow": {"min": 0, "max": "inf"}, "value": "1/3", "cut": {"nodes": ["1"]}}
    flow = portflow.results.Flow(fields, naming)
    assert (flow.range.max, flow.value, flow.cut["nodes"]) == (float("inf"), Fraction(1, 3), [1])

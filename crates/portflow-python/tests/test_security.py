"""Screening, secure questions, keys and domains."""

import numpy as np
import pytest
from conftest import ROOT

import portflow


@pytest.fixture
def ring():
    return portflow.read(ROOT / "fixtures/ring.json")


@pytest.fixture
def areas():
    groups = {"inputs": "north=area:north", "outputs": "south=area:south"}
    return portflow.read(ROOT / "fixtures/ring.json", **groups)


def test_screening_finds_the_overload_and_the_island(ring):
    screened = ring.screen()
    assert not screened
    assert screened.outages[0]["worst"] == {"arc": 2, "flow": 85, "loading": 1.0625}
    assert screened.outages[5]["island"] == ["farm"]
    assert len(screened.to_pandas()) == 6
    assert ring.screen(emergency=1.1)
    assert ring.screen(losses=["west", 2, ("plant", "city")])
    assert ring.screen({"dam": 150, "plant": 50})
    assert len(ring.screen(pairs=True, top=2).pairs) == 2
    steps = ring.screen(series={"demand_factor": [0.5, 1]})
    assert [row["secure"] for row in steps.results] == [True, False]


def test_a_secure_dispatch_passes_the_screening(ring):
    best = ring.cost(secure=True)
    assert best.cost == pytest.approx(7600 / 3)
    assert best.prices["city"] == pytest.approx(70 / 3)
    assert [(limit["arc"], limit["lost"]) for limit in best.limits] == [(2, 0)]
    assert ring.screen(best)
    assert not ring.screen(ring.cost(physics=True))


def test_overloads_have_a_price(ring):
    with pytest.raises(portflow.InfeasibleError, match="after the loss of"):
        ring.cost(secure=True, emergency=0.5)
    overloads = ring.cost(secure=True, overload_cost=1).overloads
    assert overloads == [{"arc": 2, "excess": 20, "lost": 0}]


def test_factors_give_the_flows(ring):
    flows = np.array([arc["flow"] for arc in ring.screen().arcs])
    assert ring.ptdf() @ [180, -30, 20, -150, -20] == pytest.approx(flows)
    shares = ring.lodf()
    assert flows[2] + shares[2, 0] * flows[0] == pytest.approx(85)
    assert np.isnan(shares[:, 5]).all()
    assert ring.lodf(["east"], ["hill"]).tolist() == [[shares[2, 0]]]


def test_keys_and_facets_agree(areas):
    shift = {"keys": {"dam": 1, "city": 1}, "dispatch": {"dam": 150, "plant": 50}, "secure": True}
    most = areas.flow(**shift)
    assert most.ties["north"] == pytest.approx(most.value + 120)
    assert areas.type_of("north", **shift).max == pytest.approx(most.value)
    assert areas.check({"north": most.value - 1}, **shift)
    assert not areas.check({"north": most.value + 1}, **shift)
    rooms = [
        row["max"] - sum(row["weights"].values()) * most.value
        for row in areas.facets(**shift).facets
        if row["lost"] is not None
    ]
    assert min(rooms) == pytest.approx(0, abs=1e-6)


def test_a_keyword_is_never_ignored(ring):
    with pytest.raises(portflow.InputError, match="secure"):
        ring.cost(emergency=1.2)
    with pytest.raises(TypeError, match="overload_cost"):
        ring.serve(secure=True, overload_cost=1)

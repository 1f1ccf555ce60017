"""Flows that follow reactances and efficiencies."""

import pickle

import pytest
from conftest import ROOT

import portflow


@pytest.fixture
def grid():
    return portflow.read(ROOT / "fixtures/triangle.json")


def test_a_full_line_parts_the_prices(grid):
    assert grid.cost().cost == 1500
    best = grid.cost(physics=True)
    assert best.cost == pytest.approx(2100)
    assert best.prices == pytest.approx({"dam": 10, "plant": 30, "city": 50})
    assert best.limits == [{"arc": 0, "weight": pytest.approx(60)}]
    assert best.angles["city"] == pytest.approx(-0.09)
    assert best["exact"] is False
    assert best.model["physics"] is True


def test_every_question_takes_physics(grid):
    assert grid.flow(through=["export"], minimum=True, physics=True).value == pytest.approx(-15)
    assert grid.type_of("export", physics=True).min == pytest.approx(-15)
    assert len(grid.types(physics=True).rows) == len(grid.types().rows) == 3
    assert grid.check({"export": 20})
    assert not grid.check({"export": 20}, physics=True)
    assert grid.serve(at={"export": 40}, physics=True).unserved == pytest.approx(25)
    assert grid.outages(serve=True, physics=True).rows[2]["unserved"] == pytest.approx(60)
    assert grid.upgrades(serve=True, at={"export": 40}, physics=True).rows[0]["arc"] == 0
    rows = [{"export": 10}, {"export": 20}]
    assert [row["feasible"] for row in grid.cost_each(rows, physics=True).rows] == [True, False]
    assert [row["unserved"] for row in grid.serve_each(rows, physics=True).rows] == [0, 5]
    assert [row["satisfied"] for row in grid.check_each(rows, physics=True).rows] == [True, False]


def test_an_infeasible_grid_names_its_limits(grid):
    with pytest.raises(portflow.InfeasibleError, match="direct"):
        grid.cost(at={"export": 40}, physics=True)


def test_typings_under_physics_save_compose_and_compare(grid, tmp_path):
    parts = [part.typing(physics=True, costs=True) for part in grid.split(2, physics=True).values()]
    parts[0].write(tmp_path / "part.pft")
    copies = [portflow.read_typing(tmp_path / "part.pft"), pickle.loads(pickle.dumps(parts[1]))]
    whole = portflow.compose(copies)
    assert whole.physics
    assert whole.type_of("export").min == pytest.approx(-15)
    assert whole.types()[frozenset(["export"])].min == pytest.approx(-15)
    assert not whole.check({"export": 20})
    assert whole.to_network().cost(physics=True).cost == pytest.approx(2100)
    assert whole == grid.typing(physics=True)
    assert portflow.compare(grid, grid.reduce(physics=True), physics=True).equal
    assert "3 lines" in grid.plan(physics=True)

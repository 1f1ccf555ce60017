"""What to build, and traffic in equilibrium."""

import pytest
from conftest import ROOT

import portflow

pytestmark = pytest.mark.filterwarnings("ignore")
BACKBONE = ROOT / "fixtures/backbone.txt"


def test_the_widened_network_survives():
    network = portflow.read(BACKBONE)
    assert not network.route(BACKBONE, survive=1).survives
    plan = network.build(BACKBONE, survive=1)
    assert plan.cost == sum(row["cost"] for row in plan.build) > 0
    assert plan.network.route(BACKBONE, survive=1).survives


@pytest.mark.parametrize("physics", [False, True])
def test_the_worst_step_decides_what_is_built(physics):
    network = portflow.read(ROOT / "fixtures/growth.json")
    alone = network.build(physics=physics)
    assert alone.network.serve(physics=physics).unserved == 0
    over = network.build(series={"demand_factor": [0.5, 1, 0.8]}, physics=physics)
    assert over.cost == pytest.approx(alone.cost)
    assert network.build(series={"demand_factor": [1.2]}, physics=physics).cost > alone.cost


def test_a_loss_that_nothing_mends_is_named():
    network = portflow.read(ROOT / "fixtures/growth.json", without=["north", "cable"])
    with pytest.raises(portflow.InfeasibleError, match="after the loss of tie"):
        network.build(survive=1)


def test_drivers_take_longer_than_a_planner_would_have_them():
    town, trips = portflow.read(ROOT / "fixtures/town_net.tntp"), ROOT / "fixtures/town_trips.tntp"
    selfish, planned = (town.route(trips, objective) for objective in ("equilibrium", "system"))
    assert planned.total_time < selfish.total_time
    assert selfish.pairs[0]["time"] * 3000 == pytest.approx(selfish.total_time)

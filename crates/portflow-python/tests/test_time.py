"""Steps, stores and risk, in one process and on a cluster."""

import pickle

import pandas as pd
import pytest

import portflow
from portflow import distributed

DAY = "fixtures/island-day.csv"


@pytest.fixture
def island():
    return portflow.read("fixtures/island.json")


def test_tables_over_steps_keep_the_index_of_the_series(island):
    hours = pd.date_range("2030-06-01", periods=3, freq="h", tz="Europe/Oslo", name="when")
    series = pd.DataFrame({"solar": [20, 0, 0], "village": [2, 8, 12.5]}, index=hours)
    plan = island.cost(series=series, physics=True)
    for result in (plan, pickle.loads(pickle.dumps(plan))):
        tables = [result.to_pandas(), result.prices(), result.levels(), result.flows()]
        assert all(table.index.equals(hours) for table in [*tables, result.supplies()])
    assert plan.to_pandas()["cost"].sum() == plan.cost
    assert list(plan.flows().columns) == ["coast line", "hill line"]
    assert plan.supplies()["solar"].tolist() == [18, 0, 0]
    assert plan.levels()["battery"].diff().iloc[1:].sum() == -6


def test_steps_are_otherwise_indexed_by_their_names(island):
    assert island.serve(series=DAY).to_pandas().index[2] == "noon"
    long = pd.DataFrame({"week": [2, 1], "node": ["village"] * 2, "demand": [40, 3]})
    assert island.serve(series=long).to_pandas()["unserved"].to_dict() == {1: 0, 2: 12}
    unnamed = island.serve(series={"demand_factor": [1, 2]}).to_pandas()
    assert unnamed.index.tolist() == [0, 1]


@pytest.mark.filterwarnings("ignore::portflow.InputWarning")
def test_snapshots_are_indexed_by_their_times(command):
    network = portflow.read("fixtures/files/pypsa-ties", supplies=True)
    plan = network.cost(snapshots=True, physics=True)
    due = command("cost fixtures/files/pypsa-ties --supplies --snapshots --physics")
    assert plan.cost == float(due["cost"])
    assert plan.prices().index[1] == pd.Timestamp("2030-01-01 02:00")
    with pytest.raises(portflow.InputError, match="for one step"):
        network.cost(snapshots=True, ranges=True)


def test_risk_takes_rates_by_name_and_gives_flat_tables(island):
    rates = {"diesel 1": 0.5, "diesel 2": 0, "diesel 3": 0, "coast line": 0, "hill line": 0}
    for given in (rates, pd.Series(rates)):
        risk = island.without("solar").risk(outage_rates=given)
        assert risk.unserved_energy == {"mean": 1, "low": 1, "high": 1}
    assert risk.to_pandas("supplies").loc[0, ["name", "unserved_energy_high"]].tolist() == [
        "diesel 1",
        1,
    ]


@pytest.mark.parametrize("physics", [False, True])
def test_a_cluster_gives_the_answers_of_one_process(island, client, physics):
    options = {"physics": physics, "sample": True, "precision": 0.05, "seed": 3}
    found = distributed.risk(island, DAY, client=client, **options)
    assert found.to_dict() == island.risk(DAY, **options).to_dict()
    series = {"demand_factor": [(step % 7) / 4 for step in range(150)]}
    for question in ("serve", "cost"):
        ask = getattr(distributed, question)
        found = ask(island, series, physics=physics, batches=4, client=client)
        due = getattr(island, question)(series=series, physics=physics)
        assert found.to_dict() == due.to_dict()

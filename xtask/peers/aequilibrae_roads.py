"""AequilibraE's biconjugate Frank-Wolfe on one thread: `aequilibrae_roads.py PROBLEM`.

It prints `ready`. Each line that it then reads is a relative gap, and it answers with the processor
seconds of one assignment and Beckmann's sum. Building the network is off the clock.
"""

import json
import sys
from pathlib import Path
from time import process_time
from typing import Any

import numpy as np
import pandas as pd
from aequilibrae.matrix import AequilibraeMatrix
from aequilibrae.routing import Network
from aequilibrae.traffic import TrafficAssignment, TrafficClass
from aequilibrae.traffic.vdf import bpr

COLUMNS = ["a_node", "b_node", "capacity", "time", "b", "power", "extra"]


def roads(problem: dict[str, Any]) -> Any:
    """Give the links. An extra time is folded into `time` and `b`, which keeps the law."""
    links = pd.DataFrame(problem["arcs"], columns=COLUMNS)
    whole = links["time"] + links["extra"]
    links = links.assign(b=links["b"] * links["time"] / whole, time=whole, direction=1, modes="c")
    links[["a_node", "b_node"]] += 1
    return links.assign(link_id=np.arange(len(links)) + 1)


def assignment(problem: dict[str, Any], links: Any) -> Any:
    """Give an assignment that is ready to run. Routes may pass through any node."""
    demands = np.array(problem["demands"])
    centroids, places = np.unique(demands[:, :2].astype(int) + 1, return_inverse=True)
    trips = np.zeros((len(centroids), len(centroids)))
    trips[tuple(places.reshape(-1, 2).T)] = demands[:, 2]
    matrix = AequilibraeMatrix(index=centroids)
    matrix["trips"] = trips
    options = {"block_centroid_flows": False}
    cars = TrafficClass(name="car", mode="c", cost="time", demand=matrix, graph_options=options)
    return TrafficAssignment(
        network=Network(links, centroids=centroids),
        classes=[cars],
        time_field="time",
        capacity_field="capacity",
        vdf=bpr,
        name_mapping={"alpha": "b", "beta": "power"},
        algorithm="bfw",
    )


def main() -> None:
    """Answer each request."""
    problem = json.loads(Path(sys.argv[1]).read_text())
    links = roads(problem)
    print("ready", flush=True)
    for line in sys.stdin:
        prepared, start = assignment(problem, links), process_time()
        results = prepared.execute(max_iterations=100_000, rgap=float(line), cores=1)
        seconds = process_time() - start
        loads = results["PCE_tot"].loc[links["link_id"]].to_numpy()
        rise = links["b"] * (loads / links["capacity"]) ** links["power"] / (links["power"] + 1)
        print(seconds, (links["time"] * loads * (1 + rise)).sum(), flush=True)


if __name__ == "__main__":
    main()

"""Steps, stores and risk beside PyPSA and OR-Tools.

Usage: time_and_risk.py PORTFLOW DATA PART. It prints one JSON line for each comparison, and fails
if the two sides disagree. Times are CPU seconds on one thread, except those of Dask.
"""

import csv
import json
import logging
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

BINARY, DATA = sys.argv[1], Path(sys.argv[2]) / "data"
SCIGRID = DATA / "csv/pypsa_scigrid-de"
HOURS = DATA / "rts79/hours.csv"
RELEASED_SECONDS = 0.013
"""What a snapshot of SciGRID took, reading included, before series were read into columns."""


def portflow(*arguments: object) -> tuple[Any, float, float]:
    """The answer, and the CPU seconds and peak bytes of the whole process."""
    command = [BINARY, *map(str, arguments), "--json", "--quiet", "--threads", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, _, usage = os.wait4(process.pid, 0)
    return json.loads(output), usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024.0


def report(target: str, workload: str, rival: str, ours: float, theirs: float) -> None:
    row = {"target": target, "workload": workload, "rival": rival, "ours": ours, "theirs": theirs}
    print(json.dumps(row), flush=True)


def repeated(folder: Path, days: int, *, stores: bool) -> Path:
    """SciGRID with its day repeated."""
    copy = folder / f"days-{days}"
    shutil.copytree(SCIGRID, copy, copy_function=shutil.copyfile)
    copy.chmod(0o755)
    if not stores:
        (copy / "storage_units.csv").unlink()
    for name in ("loads-p_set.csv", "generators-p_max_pu.csv"):
        header, *rows = (SCIGRID / name).read_text().splitlines()
        lines = (f"{at},{row.split(',', 1)[1]}" for at, row in enumerate(rows * days))
        (copy / name).write_text("\n".join([header, *lines]))
    hours = (f"{at},hour {at}" for at in range(24 * days))
    (copy / "snapshots.csv").write_text("\n".join([",snapshot", *hours]))
    return copy


def dispatch(folder: Path) -> tuple[Any, float, float]:
    return portflow("cost", folder, "--supplies", "--physics", "--snapshots", "--value-only")


def day(scratch: Path) -> None:
    """Our whole command against HiGHS alone, on the program that PyPSA builds."""
    import highspy
    import pypsa

    logging.disable(logging.WARNING)
    answer, ours, _ = dispatch(SCIGRID)
    pypsa.Network(SCIGRID).optimize.create_model().to_file(scratch / "day.lp")
    for method in ("simplex", "ipm"):
        solver = highspy.Highs()
        for option, value in (("output_flag", False), ("threads", 1), ("solver", method)):
            solver.setOptionValue(option, value)
        solver.readModel(str(scratch / "day.lp"))
        start = time.process_time()
        solver.run()
        theirs = time.process_time() - start
        assert abs(solver.getObjectiveValue() / answer["cost"] - 1) < 1e-6
        report("day", "SciGRID's day with stores", f"HiGHS, {method}", ours, theirs)


def growth(scratch: Path) -> None:
    _, seconds, size = dispatch(SCIGRID)
    _, more_seconds, more_size = dispatch(repeated(scratch, 10, stores=True))
    report("growth", "SciGRID with stores, seconds", "ten days", seconds, more_seconds)
    report("growth", "SciGRID with stores, MB", "ten days", size / 1e6, more_size / 1e6)


def year(scratch: Path) -> None:
    folder = repeated(scratch, 365, stores=False)
    answer, seconds, _ = portflow("serve", folder, "--supplies", "--snapshots")
    assert len(answer["results"]) == 8760
    report("year", "a step of SciGRID's year", "13 ms", seconds / 8760, RELEASED_SECONDS)


def test_system() -> dict[str, Any]:
    """The 1979 reliability test system. Its 38 lines fail as in RTS-GMLC's first area."""
    case = (DATA / "matpower/pglib_opf_case24_ieee_rts.m").read_text()

    def matrix(name: str) -> list[list[str]]:
        rows = re.split(rf"mpc\.{name} = \[", case)[1].split("];")[0].strip().splitlines()
        return [row.split() for row in rows]

    nodes: dict[str, Any] = {
        row[0]: {"id": row[0], "supplies": [{"supply": -float(row[2])}]} for row in matrix("bus")
    }
    for unit in json.loads((DATA / "rts79/one-bus.json").read_text())["nodes"][0]["supplies"]:
        if "outage_rate" in unit:
            nodes[str(int(unit["name"][:3]) - 100)]["supplies"].append(unit)
    with (DATA / "csv/rts-gmlc/branch.csv").open() as file:
        out = {
            (int(row["From Bus"]) - 100, int(row["To Bus"]) - 100): float(row["Perm OutRate"])
            * float(row["Duration"])
            for row in csv.DictReader(file)
        }
    arcs = []
    for row in matrix("branch"):
        hours, rating = out[int(row[0]), int(row[1])], float(row[5])
        arcs.append({"from": row[0], "to": row[1], "lower": -rating, "upper": rating})
        arcs[-1] |= {"outage_rate": round(hours / (8760 + hours), 9), "reactance": float(row[3])}
    assert len(arcs) == 38
    return {"nodes": list(nodes.values()), "arcs": arcs}


def plain_sampling(system: dict[str, Any], samples: int) -> tuple[float, Any]:
    """The seconds for each state, with one OR-Tools solve each, and what each leaves unserved."""
    import numpy as np
    from ortools.graph.python import max_flow

    index = {node["id"]: at for at, node in enumerate(system["nodes"])}
    source, sink = len(index), len(index) + 1
    edges = [
        (index[it["from"]], index[it["to"]], it["upper"], it["outage_rate"])
        for it in system["arcs"]
    ]
    edges += [(head, tail, size, rate) for tail, head, size, rate in edges]
    for node in system["nodes"]:
        load, *units = node["supplies"]
        edges += [(source, index[node["id"]], it["supply"][1], it["outage_rate"]) for it in units]
        edges += [(index[node["id"]], sink, -load["supply"], 0.0)] if load["supply"] else []
    tails, heads, sizes, rates = map(np.array, zip(*edges, strict=True))
    factors, rng = np.loadtxt(HOURS, skiprows=1), np.random.default_rng(1)
    solver, lines = max_flow.SimpleMaxFlow(), len(system["arcs"])
    arcs = solver.add_arcs_with_capacity(tails, heads, sizes.astype(np.int64))
    start = time.process_time()
    is_up = rng.random((samples, len(edges)), dtype=np.float32) >= rates
    is_up[:, lines : 2 * lines] = is_up[:, :lines]
    scale = np.where(heads == sink, rng.choice(factors, (samples, 1)), 1.0)
    states = (1e4 * sizes * scale * is_up).astype(np.int64)
    unserved = states[:, heads == sink].sum(axis=1)
    for at, state in enumerate(states):
        solver.set_arcs_capacity(arcs, state)
        solver.solve(source, sink)
        unserved[at] -= solver.optimal_flow()
    return (time.process_time() - start) / samples, unserved * len(factors) / 1e4


def risk(scratch: Path) -> None:
    system, samples = test_system(), 200_000
    (scratch / "system.json").write_text(json.dumps(system))
    answer, ours, _ = portflow("risk", scratch / "system.json", "--series", HOURS)
    each, unserved = plain_sampling(system, samples)
    mean = answer["unserved_energy"]["mean"]
    assert answer["precise"]
    assert abs(unserved.mean() - mean) < 4 * unserved.std() / samples**0.5
    needed = (1.96 * unserved.std() / unserved.mean() / 0.02) ** 2
    rival = f"OR-Tools, {each * 1e6:.0f} us for each of {needed / 1e6:.0f} million states"
    report("risk", "the 1979 system with its lines, to 2%", rival, ours, each * needed)


def dask(scratch: Path) -> None:
    """Wall seconds on one worker and on two, at a precision that takes one about 20 seconds."""
    import portflow as package
    from distributed import Client, LocalCluster

    (scratch / "system.json").write_text(json.dumps(test_system()))
    network = package.read(scratch / "system.json")
    with package.settings(threads=1):
        start = time.perf_counter()
        network.risk(HOURS, precision=0.01)
        precision = 0.01 * ((time.perf_counter() - start) / 20) ** 0.5
    seconds, answers = [], []
    for workers in (1, 2):
        quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
        local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": quiet}
        with LocalCluster(workers, threads_per_worker=1, **local) as cluster, Client(cluster):
            package.distributed.risk(network, HOURS, precision=0.1)
            start = time.perf_counter()
            answers.append(package.distributed.risk(network, HOURS, precision=precision).to_dict())
            seconds.append(time.perf_counter() - start)
    assert answers[0] == answers[1]
    report("dask", "risk on two Dask workers", "one worker", seconds[1], seconds[0])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        parts = {"day": day, "growth": growth, "year": year, "risk": risk, "dask": dask}
        parts[sys.argv[3]](Path(temporary))

"""A cluster gives the answers of one process."""

import json
import os
import random
from pathlib import Path

import psutil
import pytest
from distributed import WorkerPlugin

import portflow
from portflow import distributed


@pytest.fixture(scope="module")
def grid():
    rng, side = random.Random(3), 8
    ends = [
        ((x, y), (x + dx, y + 1 - dx)) for x in range(side) for y in range(side) for dx in (0, 1)
    ]
    arcs = [(tail, head, rng.randint(1, 30) / 4, rng.randint(1, 5)) for tail, head in ends]
    inputs, outputs = {"west": [(0, 2), (0, 5)]}, {"east": [(7, 1), (7, 4)], "top": [(4, 7)]}
    return portflow.Network(arcs, two_way=True, inputs=inputs, outputs=outputs, ports=(3, 3))


def written(result):
    files = [Path("result.json"), Path("result.csv")]
    for file in files:
        result.write(file)
    return json.loads(files[0].read_text()), files[1].read_text()


class DiesAtItsThirdTask(WorkerPlugin):
    """Ends the first worker to get that far, with all that it holds."""

    def __init__(self, marker):
        self.marker, self.finished = marker, 0

    def transition(self, key, start, finish, **kwargs):
        self.finished += (start, finish) == ("executing", "memory")
        if self.finished == 3:
            try:
                self.marker.touch(exist_ok=False)
            except FileExistsError:
                return
            os._exit(1)


def test_parts_give_the_whole_typing_also_when_a_worker_dies(client, grid, tmp_path):
    expected = grid.typing().types()
    assert distributed.typing(grid, parts=5, client=client).types() == expected
    client.register_plugin(DiesAtItsThirdTask(tmp_path / "died"), name="dies")
    assert distributed.typing(grid, parts=16, client=client).types() == expected
    assert (tmp_path / "died").exists()
    client.wait_for_workers(2)
    client.unregister_worker_plugin("dies")


@pytest.mark.parametrize("of", ["arcs", "nodes", "pairs"])
@pytest.mark.parametrize("serve", [False, True])
def test_outages_in_batches(client, grid, of, serve):
    options = {"serve": serve, "at": {"top": 3}, "top": 25}
    gathered = distributed.outages(grid, of, batches=3, client=client, **options)
    alone = grid.outages(of, **options)
    assert gathered.to_dict() == alone.to_dict()
    assert written(gathered) == written(alone)


def test_rows_in_batches(client, grid):
    rows = [{"west": amount, "east": amount} for amount in range(0, 28, 4)]
    for name in ("check_each", "serve_each", "cost_each"):
        gathered = getattr(distributed, name)(grid, rows, client=client)
        assert written(gathered) == written(getattr(grid, name)(rows))
    assert distributed.check_each(grid.typing(), [], client=client).rows == []
    pairs = [((0, y), (7, y)) for y in range(5)]
    assert distributed.max_flow_values(grid, pairs, client=client) == grid.max_flow_values(pairs)


def test_a_gathered_result_does_not_replace_its_input(client):
    Path("net.csv").write_text("from,to,capacity\na,b,3\n")
    gathered = distributed.outages(portflow.read("net.csv", inputs="a", outputs="b"), client=client)
    with pytest.raises(portflow.InputError):
        gathered.write("net.csv")
    assert Path("net.csv").read_text() == "from,to,capacity\na,b,3\n"


def test_a_witness_comes_back(client, grid):
    starved = grid.with_supplies({(6, 6): -1000})
    for question in (distributed.typing, distributed.outages):
        with pytest.raises(portflow.InfeasibleError) as caught:
            question(starved, client=client)
        assert caught.value.witness["shortfall"] > 900


def test_the_cluster_listens_only_on_this_machine(client):
    processes = [psutil.Process(), *map(psutil.Process, client.run(os.getpid).values())]
    sockets = [it for process in processes for it in process.net_connections()]
    assert {it.laddr.ip for it in sockets if it.status == psutil.CONN_LISTEN} == {"127.0.0.1"}

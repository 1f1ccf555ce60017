"""The example notebook runs, and shows what its text says."""

import json
from pathlib import Path

import nbformat
import pytest
from conftest import ROOT
from jupyter_client import KernelManager
from nbclient import NotebookClient

PEER = """
n.optimize.optimize_security_constrained(solver_name="highs", log_to_console=False)
import json
theirs = n.buses_t.marginal_price.iloc[0].to_dict()
json.dump([secure.cost, secure.prices, n.objective, theirs], open("both.json", "w"))
"""


def test_the_notebook_gives_pypsas_secure_prices_and_a_picture():
    notebook = nbformat.read(ROOT / "crates/portflow-python/examples/secure_prices.ipynb", 4)
    notebook.cells.append(nbformat.v4.new_code_cell(PEER))
    NotebookClient(notebook, km=KernelManager(transport="ipc", ip="kernel")).execute(
        cleanup_kc=True
    )
    assert "<svg" in notebook.cells[-2].outputs[0].data["image/svg+xml"]
    cost, prices, their_cost, their_prices = json.loads(Path("both.json").read_text())
    assert cost == pytest.approx(their_cost)
    assert prices == pytest.approx(their_prices)
    assert len({round(price) for price in prices.values()}) > 2

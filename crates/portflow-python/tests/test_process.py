"""Threads, signals, forks, imports and the manual."""

import doctest
import multiprocessing
import random
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import portflow

ROOT = Path(__file__).resolve().parents[3]


def endless_question():
    """Minutes of maximum flows."""
    rng = random.Random(1)
    arcs = [(rng.randrange(3000), rng.randrange(3000), rng.randint(1, 99)) for _ in range(30_000)]
    net = portflow.Network(arcs, two_way=True)
    pairs = [(rng.randrange(3000), rng.randrange(3000)) for _ in range(1000)]
    return lambda: net.max_flow_values(pairs * 300)


def test_another_thread_runs_during_a_solve_and_its_ctrl_c_stops_it():
    question = endless_question()
    main = threading.main_thread().ident
    timer = threading.Timer(1.5, signal.pthread_kill, [main, signal.SIGINT])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            question()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    assert small_flow() == 5


def small_flow():
    return portflow.Network([("a", "b", 5)]).max_flow("a", "b").value


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_solve():
    assert small_flow() == 5
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(small_flow).get(timeout=60) == 5


def test_settings_change_no_answer():
    net = portflow.read("fixtures/valley.json")
    expected = net.typing().types()
    for engine in ("tables", "flows", "paper"):
        with portflow.settings(engine=engine, threads=1):
            assert net.typing().types() == expected
    with portflow.settings(max_memory=1), pytest.raises(portflow.LimitError):
        net.typing().types()


@pytest.mark.parametrize(
    ("module", "absent"),
    [("portflow", "numpy pandas networkx distributed"), ("networkx", "portflow")],
)
def test_an_import_loads_nothing_heavy(module, absent):
    script = f"import sys, {module}; sys.exit(any(it in sys.modules for it in {absent.split()}))"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    "page", ["docs/python.md", "docs/parallel.md", "README.md", "crates/portflow-python/README.md"]
)
def test_the_manual_shows_what_python_prints(page, client):
    # The end of a block ends an example's output too.
    text = (ROOT / page).read_text().replace("\n```\n", "\n\n")
    examples = doctest.DocTestParser().get_doctest(text, {"client": client}, page, page, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert outcome.failed == 0
    assert outcome.attempted > 0 or ">>>" not in text

"""What holds whichever few arcs are lost."""

import pickle

import pytest
from conftest import ROOT

import portflow


@pytest.fixture
def pipes():
    return portflow.read(ROOT / "fixtures/pipes.csv")


def test_a_network_names_the_losses(pipes):
    assert pipes.type_of("feed", survive=1) == (0, 45)
    assert pipes.type_of("farm", survive=1) == (0, 0)
    for lane in ["lane", 3, ("square", "hill"), ["lane"]]:
        assert pipes.type_of("farm", survive=1, reliable=lane) == (-10, 0)
    assert pipes.types(["feed"], survive=2).rows[0]["max_lost"] == [1, 2]
    verdict = pipes.check({"town": 50}, survive=1)
    assert (bool(verdict), verdict.lost) == (False, [1])
    rows = pipes.check_each([{"town": 45}, {"town": 46}], survive=1).rows
    assert [row["satisfied"] for row in rows] == [True, False]


def test_a_loss_that_leaves_no_flow_is_named():
    with pytest.raises(portflow.InfeasibleError) as caught:
        portflow.read(ROOT / "fixtures/valley.json").typing(survive=1)
    assert (caught.value.lost, caught.value.witness["shortfall"]) == ([11], 10)


@pytest.mark.parametrize("suffix", ["pft", "json"])
def test_a_typing_keeps_its_guarantees(pipes, tmp_path, suffix):
    typing = pipes.typing(survive=1)
    assert (typing.flow, typing.type_of("feed", survive=0)) == ((0, 45), (0, 100))
    assert not typing.check({"town": 50})
    assert typing.types()[frozenset(["town"])] == (-45, 0)
    assert pickle.loads(pickle.dumps(typing)) == typing != pipes.typing()
    path = tmp_path / f"pipes.{suffix}"
    typing.write(path)
    plain = portflow.read_typing(path)
    assert (plain.flow, plain.survive, plain.saved_losses) == ((0, 100), None, 1)
    assert plain.type_of("feed", survive=1) == portflow.read_typing(path, survive=1).flow == (0, 45)
    with pytest.raises(portflow.InputError, match="up to 1 arc"):
        plain.type_of("feed", survive=2)
    with pytest.raises(portflow.InputError, match="guarantees"):
        typing.to_network()


def test_parts_compose_and_compare(pipes):
    parts = [part.typing(survive=2) for part in pipes.split(2).values()]
    assert portflow.compose(parts, survive=1) == pipes.typing(survive=1)
    assert portflow.compose(parts) == pipes.typing()
    even = pipes.with_bounds({"big": (0, 50), "small": (0, 50)})
    assert portflow.compare(even, pipes).equal
    comparison = portflow.compare(even, pipes, survive=1)
    assert (bool(comparison), comparison.lost, comparison.violated["new"]) == (False, [1], (0, 45))

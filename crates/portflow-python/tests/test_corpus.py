"""Every case of the corpus gives the same JSON and the same warnings here as from the command."""

import json
import os
import re
import subprocess
import sys
import warnings
from fractions import Fraction
from pathlib import Path

import pytest
from conftest import ROOT

import portflow
from portflow.files import Flags

CORPUS = (ROOT / os.environ.get("PORTFLOW_CORPUS", "../shared")).resolve()
PROGRAM = Path(sys.executable).with_name("portflow")

READING = {"in": "inputs", "out": "outputs", "port": "ports", "without": "without"}
KEYWORDS = {"min": "minimum", "max": "maximum"}
REPEATED = {"inputs", "outputs", "ports", "without", "capacity", "at", "only"}


def cases():
    """The project's own cases, and those of the corpus if there is one."""
    files = [ROOT / "fixtures/files.json", *sorted((CORPUS / "cases").glob("*.json"))]
    for file in files:
        folder, rows = file.parents[1], json.loads(file.read_text())
        for at, row in enumerate(rows if isinstance(rows, list) else []):
            args = row.get("args", ["type"] if "network" in row else None)
            # Python has no standard output to send a file to.
            if args and "-o" not in args:
                name = f"{folder.name}-{file.stem}-{at}"
                yield pytest.param(folder, args, row.get("network"), id=name)
    for file in sorted(CORPUS.glob("cases/paper/*.csv")):
        yield pytest.param(CORPUS, ["type", str(file)], None, id=f"paper-{file.stem}")


def parsed(command, args):
    """The arguments that are no flags, and each flag as a keyword."""
    usage = subprocess.run([PROGRAM, command, "-h"], capture_output=True, text=True, check=True)
    plain, flags, words = [], {}, iter(args)
    for word in words:
        if not word.startswith("--"):
            plain.append(word)
            continue
        name = word[2:].replace("-", "_")
        key = READING.get(name) or KEYWORDS.get(name, name)
        value = next(words) if f"{word} <" in usage.stdout else True
        flags[key] = [*flags.get(key, []), value] if key in REPEATED else value
    return plain, flags


def values(texts):
    return dict(text.rsplit("=", 1) for text in texts)


def answer(command, plain, flags):
    """What a user of Python would write for this command line."""
    files = [word for word in plain if Path(word).exists()]
    nomination = files.pop() if command == "check" and files[-1].endswith(".scn") else None
    reading = {key: flags.pop(key) for key in [*Flags.__annotations__, "without"] if key in flags}
    network = portflow.read(*files, **reading)
    for key, convert in [("at", values), ("through", lambda it: it.split(",")), ("top", int)]:
        if key in flags:
            flags[key] = convert(flags[key])
    if command == "type" and "physics" in flags:
        return network.types([it.split(",") for it in flags.pop("only", [])], **flags)
    if command == "type":
        return network.typing(**flags)
    if command == "check" and "assignments" not in flags:
        return network.check(nomination or values(plain[len(files) :]), **flags)
    if command != "outages" and "assignments" in flags:
        return getattr(network, f"{command}_each")(flags.pop("assignments"), **flags)
    if flags.pop("curve", False):
        return network.cost_curve(**flags)
    if flags.pop("upgrades", False):
        return network.upgrades(**flags)
    if command == "outages":
        kinds = [kind for kind in ("nodes", "pairs", "producers") if flags.pop(kind, False)]
        return network.outages(*kinds, **flags)
    return getattr(network, command)(**flags)


def unspelt(warning):
    """A warning without its options, which each front end spells in its own way."""
    return re.sub(
        r"(option )?`[^`]*`|--[\w-]+( [A-Z=:,|.]+\b)?|, for example .*", "", warning
    ).split()


@pytest.mark.parametrize(("folder", "args", "network"), list(cases()))
def test_python_agrees_with_the_command(folder, args, network, tmp_path, monkeypatch):
    command, *rest = args
    if network is not None:
        (tmp_path / "net.json").write_text(json.dumps(network))
        rest.insert(0, str(tmp_path / "net.json"))
    monkeypatch.chdir(folder)
    done = subprocess.run(
        [PROGRAM, command, *rest, "--json"], capture_output=True, text=True, check=False
    )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = answer(command, *parsed(command, rest))
        except portflow.Error as error:
            result = error
    if done.returncode == 2:
        assert isinstance(result, portflow.InputError | portflow.LimitError), done.stderr
        return
    expected = json.loads(done.stdout, parse_float=Fraction)
    if isinstance(result, portflow.InfeasibleError):
        assert str(result).startswith(expected.get("witness", expected)["reason"])
    else:
        assert not isinstance(result, Exception), result
        result.write(tmp_path / "answer.json")
        written = json.loads((tmp_path / "answer.json").read_text(), parse_float=Fraction)
        assert written == expected
    told = re.findall(r"^warning: (.*)", done.stderr, re.MULTILINE)
    given = [str(it.message) for it in caught]
    if "--physics" in args and {"--snapshots", "--series"} & set(args):
        # Python reads a file before it knows that the question will use its stores.
        given = [warning for warning in given if not warning.endswith("under physics")]
    if command != "cost":
        # It also reads the costs before it knows that the question has no use for them.
        given = [warning for warning in given if "convex" not in warning]
    assert list(map(unspelt, given)) == list(map(unspelt, told))

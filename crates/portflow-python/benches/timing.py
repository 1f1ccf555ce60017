"""Timing two sides, and printing a line of JSON for each comparison."""

import json
import statistics
from collections.abc import Callable
from time import perf_counter
from typing import Any

Timed = tuple[float, Any]
"""The median seconds, and the answer."""

# A call that takes longer than this is timed only once.
PATIENCE = 1.0


def timed(call: Callable[[], Any], rounds: int) -> Timed:
    times: list[float] = []
    while len(times) < rounds and sum(times) < PATIENCE * min(len(times) + 1, 2):
        start = perf_counter()
        answer = call()
        times.append(perf_counter() - start)
    return statistics.median(times), answer


def report(target: str, workload: str, ours: Timed, rival: str, theirs: Timed) -> None:
    if ours[1] != theirs[1]:
        raise SystemExit(f"{workload}: portflow and {rival} disagree")
    times = {"ours": ours[0], "theirs": theirs[0]}
    print(json.dumps({"target": target, "workload": workload, "rival": rival, **times}), flush=True)

"""A pytest plugin that counts the calls which reach the backend, and writes `calls.json`."""

import json
from collections import Counter
from functools import wraps
from pathlib import Path

from _portflow_backend_info import FUNCTIONS
from portflow._networkx import backend

CALLS = Counter()


def counting(function):
    @wraps(function)
    def counted(*args, **kwargs):
        CALLS[function.__name__] += 1
        return function(*args, **kwargs)

    return counted


def pytest_configure():
    for name in FUNCTIONS:
        setattr(backend, name, counting(getattr(backend, name)))


def pytest_sessionfinish():
    Path("calls.json").write_text(json.dumps(CALLS))

"""Exact flows, cuts, costs, routes and typings of networks."""

from portflow import distributed, records, results
from portflow._core import VERSION
from portflow._naming import Number, Range
from portflow._networkx import flow_func
from portflow._settings import settings
from portflow.errors import (
    Error,
    InfeasibleError,
    InputError,
    InputWarning,
    LimitError,
    ReadError,
    UndecidedError,
)
from portflow.files import read, read_typing
from portflow.network import Network
from portflow.typings import Contract, Typing, compare, compose

__version__ = VERSION

__all__ = [
    "Contract",
    "Error",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "LimitError",
    "Network",
    "Number",
    "Range",
    "ReadError",
    "Typing",
    "UndecidedError",
    "compare",
    "compose",
    "distributed",
    "flow_func",
    "read",
    "read_typing",
    "records",
    "results",
    "settings",
]

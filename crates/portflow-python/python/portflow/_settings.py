"""How questions are solved."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, TypedDict

from portflow import _core
from portflow.errors import InputError

Engine = Literal["auto", "tables", "flows", "paper"]


class Settings(TypedDict):
    engine: Engine
    threads: int | None
    max_memory: int | None


_DEFAULT = Settings(engine="auto", threads=None, max_memory=None)
current: ContextVar[Settings] = ContextVar("portflow.settings", default=_DEFAULT)


@contextmanager
def settings(
    *, engine: Engine | None = None, threads: int | None = None, max_memory: int | None = None
) -> Iterator[None]:
    """Set the engine, the threads or the bytes for tables, within a `with` block in this thread.

    No answer depends on them. By default there is a thread for each core, and 4 GiB.
    """
    if any(value is not None and value < 1 for value in (threads, max_memory)):
        raise InputError("threads and max_memory must be at least 1")
    outer = current.get()
    inner = Settings(
        engine=engine or outer["engine"],
        threads=threads or outer["threads"],
        max_memory=max_memory or outer["max_memory"],
    )
    _core.Solver(**inner)
    token = current.set(inner)
    try:
        yield
    finally:
        current.reset(token)


def solver() -> _core.Solver:
    """The library's solver, with the current settings."""
    return _core.Solver(**current.get())

"""The exceptions, by kind."""

import json
from fractions import Fraction
from typing import Any

from portflow._naming import Naming, Record
from portflow._old_pickles import typed


class Error(Exception):
    """The base of every exception here."""

    def __str__(self) -> str:
        return str(self.args[0])


class InputError(Error, ValueError):
    """A network or a question that makes no sense."""


class ReadError(InputError):
    """A file that cannot be read, with the place where that is known."""

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message, file, line)
        self.file = file
        self.line = line


class LimitError(Error):
    """A question that is past a limit on ports, numbers or memory."""


class UndecidedError(LimitError):
    """A question that was still open at its time limit, or that cannot be decided."""


class InfeasibleError(Error):
    """No flow exists, or the demands cannot be delivered."""

    def __init__(self, reason: str, proof: Record | str) -> None:
        super().__init__(reason, proof)
        self._naming = Naming()

    @property
    def witness(self) -> Record:
        """The proof, as the command gives it: such as `nodes`, `arcs` and their `shortfall`."""
        proof = self.args[1]
        if isinstance(proof, str):
            proof = typed(json.loads(proof, parse_float=Fraction))
        witness: Record = self._naming.own(proof.get("witness", proof))
        return witness

    @property
    def lost(self) -> list[Any] | None:
        """Under `survive`, the arcs whose loss leaves no flow: positions, or places in parts."""
        proof = self.args[1] if isinstance(self.args[1], dict) else {}
        lost: list[Any] | None = self._naming.own(proof.get("lost", proof.get("lost_in")))
        return lost


class InputWarning(UserWarning):
    """Something in a file that may not mean what it was taken to, or that a file cannot hold."""

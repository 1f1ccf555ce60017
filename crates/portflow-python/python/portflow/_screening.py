"""The questions that only a grid of lines answers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from portflow import _core, _security, results
from portflow._asking import Request
from portflow._naming import Amount, Naming
from portflow._security import Contingencies, Transfer
from portflow._steps import Tables, steps

if TYPE_CHECKING:
    import numpy as np
    import numpy.typing as npt
    from typing_extensions import Unpack


class Screenable:
    """A network whose lines have reactances."""

    _native: _core.Network
    _naming: Naming

    def _in_floats(self, question: str) -> Request:
        return Request(question, self._naming.given([0.5]))

    def screen(
        self,
        dispatch: Any = "own",
        *,
        limit: Amount | None = None,
        pairs: bool = False,
        top: int = 20,
        series: Tables = None,
        snapshots: bool = False,
        **contingencies: Unpack[Contingencies],
    ) -> results.Screening:
        """The flows of one fixed dispatch, and the overloads after each line's loss.

        `dispatch` is "own", "cheapest", the result of `cost`, `{supply: value}`, a table or a file.
        `pairs` adds the `top` worst pairs of losses. With steps, there is a row for each.
        """
        _security.refuse_unknown(contingencies, Contingencies)
        request = self._in_floats("screen").limits(limit=limit)
        request.set(
            dispatch=_security.dispatch(self._naming, dispatch), pairs=top if pairs else None
        )
        request.set(contingencies=_security.contingencies(request, contingencies))
        request.set(steps=steps(series, snapshots))
        return results.Screening(request.ask(self._native), request.naming)

    def facets(self, **security: Unpack[Transfer]) -> results.Domain:
        """All that the ports can carry together, as rows of which none is redundant."""
        request = _security.secured(self._in_floats("type"), security, Transfer).set(facets=True)
        return results.Domain(request.ask(self._native), request.naming)

    def ptdf(self, monitor: Any = None) -> npt.NDArray[np.float64]:
        """What each arc carries of a unit that enters at each node and leaves at its reference.

        There is a row for each arc, or each in `monitor`, and a column for each node.
        """
        return self._factors(monitor=_security.arcs(self._naming, monitor))

    def lodf(self, monitor: Any = None, losses: Any = None) -> npt.NDArray[np.float64]:
        """What each arc takes up of the flow of each lost one.

        There is a row for each arc, or each in `monitor`, and a column for each arc, or each in
        `losses`. The column of a loss that makes an island, or is of no line in service, is NaN.
        """
        monitor, losses = (_security.arcs(self._naming, it) for it in (monitor, losses))
        return self._factors(outages=True, monitor=monitor, losses=losses)

    def _factors(self, **options: Any) -> npt.NDArray[np.float64]:
        import numpy as np

        answer = self._in_floats("factors").set(**options).ask(self._native)
        shape = answer.fields()
        return np.frombuffer(answer.cells(), np.float64).reshape(shape["rows"], shape["columns"])

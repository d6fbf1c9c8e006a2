"""An unknown, or a derivative of it, as something to call."""
from __future__ import annotations

from typing import Any, Callable, Sequence

from ._errors import BadInput
from ._numbers import Value

Evaluator = Callable[[int, int, Sequence[Any]], Value]


class Function:
    """On numbers it gives a ball or an exact value. On arrays or lists it gives floats."""

    def __init__(self, evaluate: Evaluator, unknowns: Sequence[str], name: str) -> None:
        stem = name.rstrip("'")
        if stem not in unknowns:
            raise KeyError(f"{name} is not an unknown; those are {', '.join(unknowns)}")
        self.name = name
        self._evaluate = evaluate
        self._unknown = unknowns.index(stem)
        self._derivative = len(name) - len(stem)

    def __repr__(self) -> str:
        return f"<mddim function {self.name}>"

    def _at(self, *point: Any) -> Value:
        return self._evaluate(self._unknown, self._derivative, point)

    def _float_at(self, *point: Any) -> float:
        value = self._at(*point)
        return float(value) if value is not None else float("nan")

    def __call__(self, *point: Any) -> Any:
        if not point:
            raise BadInput(f"{self.name} needs a point")
        if any(getattr(x, "ndim", 0) > 0 for x in point):
            import numpy
            return numpy.vectorize(self._float_at, otypes=[float])(*point)
        if all(isinstance(x, (list, tuple, range)) for x in point):
            if len({len(x) for x in point}) > 1:
                raise BadInput("the lists of coordinates differ in length")
            return [self._float_at(*coordinates) for coordinates in zip(*point)]
        return self._at(*point)

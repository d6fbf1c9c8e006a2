"""A series, its values and its exports."""
from __future__ import annotations

import json
from ctypes import byref, c_void_p
from functools import cached_property
from typing import TYPE_CHECKING, Any, Sequence

from ._expression import expression
from ._functions import Function
from ._library import Handle, c, call, call_slow, count, decode, encode, take_string
from ._names import REPORTS, UNKNOWNS, names
from ._numbers import Arb, Digits, Value, new_number, read_bound, read_number

if TYPE_CHECKING:
    from ._proof import Certificate

_SUM_ONLY, _SUM_DIGITS = 1, 2


class PartialSum(Function):
    """The partial sum of one unknown, or a derivative of it."""

    def __init__(self, series: Series, name: str) -> None:
        super().__init__(series._evaluate, names(series._problem, UNKNOWNS), name)
        self._series = series

    def sympy(self) -> Any:
        """The sum as an expression, with the midpoints of its coefficients."""
        from ._sympy import read_sum
        export = json.loads(self._series._export("json", True, None, warns=False))
        return read_sum(export, self.name.rstrip("'"), self._derivative)

    def term(self, k: int) -> dict[str, Value]:
        """The coefficients of the unknown's term u_k, by base function."""
        series, handle = self._series, self._series._handle
        if not 0 <= k <= series.order:
            raise IndexError(f"the terms are numbered from 0 to {series.order}")
        coefficients = {}
        with handle.lock:
            for i in range(c.mddim_series_term_length(handle, self._unknown, k)):
                number, base = new_number(), c_void_p()
                call(c.mddim_series_coefficient, number.out, byref(base), handle,
                     self._unknown, k, i)
                coefficients[take_string(base)] = read_number(number, series.digits)
        return coefficients


class Series:
    """From Problem.solve. Its balls cover rounding only; `estimates` judge the truncation."""

    def __init__(self, handle: Handle, problem: Handle, digits: int, pade: bool = False) -> None:
        self._handle = handle
        self._problem = problem
        self._summation = int(pade)
        self.digits = digits
        self.order: int = c.mddim_series_order(handle)
        self.choices = decode(c.mddim_series_choices(handle))

    def _call(self, function: Any, *arguments: Any, warns: bool = True) -> None:
        call_slow(function, *arguments, lock=self._handle.lock, warns=warns)

    def _judge(self) -> None:
        self._call(c.mddim_series_judge, self._handle, self._summation)

    def _evaluate(self, unknown: int, derivative: int, point: Sequence[Any]) -> Value:
        number = new_number()
        with self._handle.lock:
            call(c.mddim_series_evaluate, number.out, self._handle, unknown, derivative,
                 encode(", ".join(map(expression, point))))
        return read_number(number, self.digits)

    @cached_property
    def values(self) -> dict[str, Value]:
        """The reports of the partial sum, or of the Pade approximant if that was asked for."""
        values = {}
        for i, name in enumerate(names(self._problem, REPORTS)):
            number = new_number()
            self._call(c.mddim_series_value, number.out, self._handle, i, self.order,
                       self._summation)
            values[name] = read_number(number, self.digits)
        return values

    @cached_property
    def estimates(self) -> dict[str, Digits | None]:
        """How far each value is believed to be from the true one. These are not bounds."""
        estimates = {}
        for i, name in enumerate(names(self._problem, REPORTS)):
            scratch = Arb()
            self._call(c.mddim_series_estimate, scratch.rad, self._handle, i, self._summation)
            estimates[name] = read_bound(scratch)
        return estimates

    @property
    def checked(self) -> bool:
        """Whether the estimates come from an independent numerical solution."""
        with self._handle.lock:
            return bool(c.mddim_series_is_checked(self._handle))

    def __getitem__(self, name: str) -> PartialSum:
        """An unknown such as "f", or a derivative such as "f''"."""
        return PartialSum(self, name)

    def certify(self, digits: int | None = None) -> Certificate:
        """Proves the solution near this series, and bounds the series' error."""
        from ._proof import Certificate
        handle = Handle(c.mddim_certificate_free)
        self._call(c.mddim_certify_series, handle.out, self._handle, count(digits))
        return Certificate(handle, self)

    def _export(self, format: str, sum_only: bool, certificate: Handle | None,
                warns: bool = True) -> str:
        text = c_void_p()
        self._call(c.mddim_export, byref(text), self._handle, certificate, encode(format),
                   _SUM_DIGITS | (_SUM_ONLY if sum_only else 0), warns=warns)
        return take_string(text)

    def export(self, format: str = "text", *, sum_only: bool = False) -> str:
        """The series as text, in any format of `mddim export`."""
        return self._export(format, sum_only, None)

    def __repr__(self) -> str:
        return f"<mddim.Series of order {self.order}: {self.values}>"

    def _repr_latex_(self) -> str:
        return f"$$\n{self.export('math').strip()}\n$$"

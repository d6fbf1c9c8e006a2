"""A proof, and what it encloses."""
from __future__ import annotations

import os
import warnings
from ctypes import byref, c_long, c_void_p
from pathlib import Path
from typing import Any, Sequence

from ._errors import BadInput, NotProved
from ._expression import expression
from ._foreign import exact_ends, is_interval
from ._functions import Function
from ._library import Handle, c, call, call_slow, decode, encode, run, take_string
from ._names import REPORTS, UNKNOWNS, VARIABLES, names
from ._numbers import Arb, Ball, Digits, new_number, read_ball, read_bound
from ._series import Series

_SPARE_BITS = 64


class Certificate:
    """From Problem.certify. Every ball here encloses a value of the true solution.

    values      the reports
    errors      each report of the partial sum, less its true value
    max_errors  bounds on max |u_M - u| over the domain, by unknown or derivative
    series      the series that the errors refer to, or None
    sharp       whether the balls have the `digits` that were asked for
    theorem     what was proved, in words
    """

    def __init__(self, handle: Handle, series: Series | None = None) -> None:
        self._handle = handle
        self._problem = Handle(None, c.mddim_certificate_problem(handle), owner=handle)
        self.digits: int = c.mddim_certificate_digits(handle)
        self.sharp = bool(c.mddim_certificate_is_sharp(handle))
        self.theorem = decode(c.mddim_certificate_theorem(handle))
        self.values = self._reports(c.mddim_certificate_true)
        self.errors = self._reports(c.mddim_certificate_error)
        self.max_errors = self._max_errors()
        self.series = series
        if own := c.mddim_certificate_series(handle):
            self.series = Series(Handle(None, own, owner=handle), self._problem, self.digits)
        if not self.sharp:
            warnings.warn(f"the proved enclosure is wider than the {self.digits} digits asked for",
                          RuntimeWarning, stacklevel=3)

    def _reports(self, get: Any) -> dict[str, Ball]:
        scratch = Arb()
        return {name: ball for i, name in enumerate(names(self._problem, REPORTS))
                if get(scratch, self._handle, i) and (ball := read_ball(scratch, self.digits))}

    def _max_errors(self) -> dict[str, Digits | None]:
        scratch, derivative = Arb(), c_long()
        return {name + "'" * derivative.value: read_bound(scratch)
                for i, name in enumerate(names(self._problem, UNKNOWNS))
                if c.mddim_certificate_max_error(scratch.rad, byref(derivative), self._handle, i)}

    def _coordinate(self, value: Any) -> Arb:
        """A ball that holds the whole of `value`."""
        if is_interval(value) and (ends := exact_ends(value)):
            x = self._coordinate((ends[0] + ends[1]) / 2)
            c.arb_add_error(x, self._coordinate((ends[1] - ends[0]) / 2))
            return x
        x, text = Arb(), expression(value)
        if text in ("inf", "-inf"):
            (c.arb_pos_inf if text == "inf" else c.arb_neg_inf)(x)
        else:
            number = new_number()
            call(c.mddim_problem_constant, number.out, self._problem, encode(text),
                 4 * self.digits + _SPARE_BITS)
            c.mddim_number_get_arb(x, number)
        return x

    def _evaluate(self, unknown: int, derivative: int, point: Sequence[Any]) -> Ball | None:
        if len(point) != 1 or len(names(self._problem, VARIABLES)) != 1:
            raise BadInput("a proof gives values at points only in one variable")
        value = Arb()
        with self._handle.lock:
            if not run(c.mddim_certificate_evaluate, value, self._handle, unknown, derivative,
                       self._coordinate(point[0])):
                raise NotProved(f"the proof has no such value at {point[0]}; is it in the domain?")
        return read_ball(value, self.digits)

    def __getitem__(self, name: str) -> Function:
        """The true solution: an unknown such as "f", or a derivative such as "f''"."""
        return Function(self._evaluate, names(self._problem, UNKNOWNS), name)

    def export(self, format: str = "text", *, sum_only: bool = False) -> str:
        """The series, with the proved values and bounds."""
        if self.series is None:
            raise BadInput("this certificate has no series to export")
        return self.series._export(format, sum_only, self._handle)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a file for mddim.verify, or for the command of that name, whole or not at all."""
        text = c_void_p()
        call_slow(c.mddim_certificate_save, byref(text), self._handle, lock=self._handle.lock)
        target = Path(path).resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}")
        try:
            draft.write_text(take_string(text), encoding="utf-8")
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)

    def __repr__(self) -> str:
        return f"<mddim.Certificate, proved: {self.values}>"

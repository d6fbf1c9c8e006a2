"""The points of scans and branches."""
from __future__ import annotations

import ctypes
from ctypes import POINTER, byref, c_char_p, c_int, c_long, c_void_p
from dataclasses import dataclass
from typing import Any, Callable, TypeVar

from ._library import AUTO, c, call_slow, decode
from ._names import REPORTS, names
from ._numbers import Arb, Ball, Bound, MaybeNone, Value, read_ball, read_bound, read_number

T = TypeVar("T")


class RawPoint(ctypes.Structure):
    """mddim_point."""

    _fields_ = [
        ("problem", c_void_p), ("choices", c_char_p), ("param_count", c_long),
        ("names", POINTER(c_char_p)), ("params", POINTER(c_void_p)), ("counts", POINTER(c_long)),
        ("branch", c_long), ("is_fold", c_int),
        ("status", c_int), ("reason", c_char_p), ("order", c_long), ("values", c_void_p),
        ("estimates", c_void_p), ("residuals", c_void_p),
        ("proof_status", c_int), ("proof_reason", c_char_p), ("proof_digits", c_long),
        ("is_sharp", c_int), ("true_values", c_void_p), ("theorem", c_char_p),
        ("selection", c_char_p),
    ]


_Visitor = ctypes.CFUNCTYPE(c_int, POINTER(RawPoint), c_void_p)


@dataclass(frozen=True)
class Point:
    """One solution of a study. A value that could not be had is None."""

    params: dict[str, Value]
    values: dict[str, Ball | MaybeNone]  # not proved; the radii cover rounding only
    estimates: dict[str, Bound]  # of the errors of those values
    reason: str | None  # why they are missing or not to be trusted
    order: int | None
    choices: str
    proved: bool
    true_values: dict[str, Ball | MaybeNone]  # enclosures, if proved; at a fold, so is the param
    proof_reason: str | None
    branch: int
    is_fold: bool
    theorem: str | None = None
    selection: str | None = None  # as in a Certificate


@dataclass(frozen=True)
class Branches:
    """The points from one fold to the next make a branch."""

    branches: list[list[Point]]
    folds: list[Point]


def read_point(raw: RawPoint, digits: int) -> Point:
    values, estimates, true_values = {}, {}, {}
    value, estimate, true_value = Arb(), Arb(), Arb()
    for i, name in enumerate(names(raw.problem, REPORTS)):
        c.mddim_point_report(value, estimate.rad, true_value, byref(raw), i)
        values[name] = read_ball(value, digits)
        estimates[name] = read_bound(estimate)
        true_values[name] = read_ball(true_value, raw.proof_digits)
    return Point(
        params={decode(raw.names[i]): read_number(raw.params[i], digits) if raw.params[i] else None
                for i in range(raw.param_count)},
        values=values,
        estimates=estimates,
        reason=decode(raw.reason) or None,
        order=raw.order if raw.order != AUTO else None,
        choices=decode(raw.choices),
        proved=raw.proof_status == 0,
        true_values=true_values,
        proof_reason=decode(raw.proof_reason) or None,
        branch=raw.branch,
        is_fold=bool(raw.is_fold),
        theorem=decode(raw.theorem) or None,
        selection=decode(raw.selection) or None)


def collect(read: Callable[[RawPoint], T], study: Any, *arguments: Any) -> list[T]:
    """Runs a study of the library, and reads each point as it comes."""
    points: list[T] = []
    failures: list[Exception] = []

    def visit(raw: Any, data: Any) -> int:
        try:
            points.append(read(raw.contents))
        except Exception as failure:  # ctypes would print it and go on
            failures.append(failure)
        return len(failures)

    try:
        call_slow(study, *arguments, _Visitor(visit), None)
    finally:
        if failures:
            raise failures[0]
    return points

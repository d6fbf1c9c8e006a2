"""The exact values of Python's, NumPy's, mpmath's, SymPy's and python-flint's numbers.

Their str() and float() round, so neither is used. No package is imported for this.
"""
from __future__ import annotations

import numbers
from fractions import Fraction
from typing import Any

from ._errors import BadInput, OverLimit

_LARGEST_EXPONENT = 1 << 22  # a Fraction far past this would fill the memory


def _binary(mantissa: Any, exponent: Any) -> Fraction:
    if abs(exponent) > _LARGEST_EXPONENT:
        raise OverLimit(f"a number's binary exponent passes the limit of {_LARGEST_EXPONENT}")
    return int(mantissa) * Fraction(2)**int(exponent)


def _mpf(parts: tuple[int, int, int, int]) -> Fraction:
    is_negative, mantissa, exponent, _ = parts
    if mantissa == 0 and exponent != 0:
        raise BadInput("a number is not finite")
    return _binary(-mantissa if is_negative else mantissa, exponent)


def _is_ball(value: Any) -> bool:
    return hasattr(value, "mid") and hasattr(value, "rad")


def is_interval(value: Any) -> bool:
    return _is_ball(value) or hasattr(value, "_mpi_")


def exact_ends(value: Any) -> tuple[Fraction, Fraction] | None:
    """The ends of a ball or interval, or a number twice; None for any other object. One that is
    not finite raises ValueError or OverflowError."""
    if _is_ball(value):
        if callable(value.rad):  # python-flint's arb
            mid, rad = _binary(*value.mid().man_exp()), _binary(*value.rad().man_exp())
        else:
            mid, rad = Fraction(value.mid), Fraction(value.rad)
        return mid - rad, mid + rad
    if hasattr(value, "_mpi_"):
        return _mpf(value._mpi_[0]), _mpf(value._mpi_[1])
    if isinstance(value, numbers.Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    elif hasattr(value, "_mpf_"):
        number = _mpf(value._mpf_)
    elif hasattr(value, "as_integer_ratio"):
        number = Fraction(*map(int, value.as_integer_ratio()))
    else:
        return None
    return number, number

"""Params and points, as the library reads them, with no digit lost and no radius dropped."""
from __future__ import annotations

import math
import numbers
import re
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._errors import BadInput, OverLimit
from ._foreign import exact_ends, is_interval
from ._numbers import Exact

_MOST_BITS = 1 << 19  # well past the library's own limit, and still quick to write in decimal


def _rational(number: Fraction) -> str:
    if max(number.numerator.bit_length(), number.denominator.bit_length()) > _MOST_BITS:
        raise OverLimit("a number has more digits than a problem may hold")
    # Through Decimal, since str() refuses a long integer.
    numerator, denominator = (str(Decimal(n)) for n in number.as_integer_ratio())
    return numerator if denominator == "1" else f"{numerator}/{denominator}"


def _printed(value: Any) -> str | None:
    """The decimal that a floating-point number prints as, if that gives the same number back."""
    if isinstance(value, float):
        return float.__repr__(value)
    if isinstance(value, Decimal):
        return str(value).lower()
    if "numpy" in sys.modules and isinstance(value, sys.modules["numpy"].floating):
        # Unlike str(), this does not depend on NumPy's print options.
        return str(Decimal(sys.modules["numpy"].format_float_scientific(value))).lower()
    if type(value).__module__.startswith(("mpmath.", "sympy.")) and hasattr(value, "_mpf_"):
        from mpmath import libmp
        bits = value._prec if hasattr(value, "_prec") else value.context.prec
        text: str = libmp.to_str(value._mpf_, libmp.prec_to_dps(bits))
        if libmp.from_rational(*Decimal(text).as_integer_ratio(), bits, "n") == value._mpf_:
            return text
    return None


def _written_out(value: Exact) -> str:
    text = value.text
    for definition in reversed(value.where):
        name, _, radical = (part.strip() for part in definition.partition("="))
        text = re.sub(rf"\b{re.escape(name)}\b", f"({radical})", text)
    return text


def _number(value: Any) -> str | None:
    """None for an object that is no number."""
    try:
        ends = None if isinstance(value, Decimal) and value.is_finite() else exact_ends(value)
    except OverLimit:
        raise
    except (ValueError, OverflowError):
        if is_interval(value) or math.isnan(value):
            raise BadInput(f"{value} is not a number that a problem can hold") from None
        return "inf" if value > 0 else "-inf"
    if ends is not None and ends[0] != ends[1]:
        raise BadInput(f"{value} has a radius, and one number is needed here. Pass its .mid, and "
                       "the result holds for that number alone")
    return _printed(value) or (_rational(ends[0]) if ends is not None else None)


def expression(value: Any) -> str:
    """A number or a formula, in the syntax of problem files."""
    if isinstance(value, Exact):
        return _written_out(value)
    mpmath = sys.modules.get("mpmath")
    if mpmath is not None and (value is mpmath.pi or value is mpmath.e):  # of no fixed precision
        return "pi" if value is mpmath.pi else "exp(1)"
    if getattr(value, "ndim", 0) > 0:
        raise BadInput("one number is needed here, and not an array")
    if "numpy" in sys.modules and type(value) is sys.modules["numpy"].ndarray:
        return expression(value[()])
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        raise BadInput(f"{value} is not real")
    if not isinstance(value, (str, bool)) and (text := _number(value)) is not None:
        return text
    if "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic):
        from ._sympy import Printer
        value = Printer(expression).doprint(value)
    return str(value).replace("**", "^")

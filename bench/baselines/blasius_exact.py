"""Baseline: the recurrence of blasius_exact.gp, on SymPy's polynomial ring.

Usage: python3 blasius_exact.py ORDER
"""
import sys
from typing import Any

from sympy import QQ, ring

RING, T = ring("t", QQ)


def derive(p: Any) -> Any:
    return -T**2 * p.diff(T)


def inverse(p: Any) -> Any:
    return RING({(n,): c / (n**2 - n**3 - QQ(n, 4) + QQ(1, 10))
                 for (n,), c in p.items()})


def shear(order: int) -> Any:
    f = [3 * T - 3]
    f2 = [derive(derive(f[0]))]
    for m in range(1, order + 1):
        delta = derive(f2[-1]) + QQ(9, 2) * (f2[-1].exquo(T) - f2[-1])
        delta += QQ(3, 2) * sum(a * b for a, b in zip(f, reversed(f2)))
        p = QQ(-3, 2) * inverse(delta) + (f[-1] if m > 1 else 0)
        f.append(p - p(1) + p.diff(T)(1) * (1 - T))
        f2.append(derive(derive(f[-1])))
    return sum(p(1) for p in f2) / 9


if __name__ == "__main__":
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    print(shear(int(sys.argv[1])))

"""Checks in SymPy that exported terms meet their conditions and recurrence.

Reads blasius.py, eigen.py, sums.py and gelfand.py from the current folder.
"""

import runpy

from sympy import I, QQ, Poly, Rational, Symbol, exp, expand, pi, ring, sin, sqrt

t = Symbol("t")


def cauchy(a, b, k):
    return sum(a[j] * b[k - j] for j in range(k + 1))


def step(terms, k):
    """The part of term k that is new."""
    return terms[k] - (terms[k - 1] if k > 1 else 0)


def check_blasius():
    export = runpy.run_path("blasius.py")
    eta, s, c0 = export["eta"], Rational(1, 3), Rational(-3, 2)
    f = [expand(u.subs(eta, (1 / t - 1) / s)) for u in export["f_terms"]]
    assert len(f) == 4

    def derive(u, times):
        for _ in range(times):
            u = expand(-s * t**2 * u.diff(t))
        return u

    def inverse(u):
        return sum(
            c * t**n / (s**3 * (-(n**3) + n**2 - Rational(n, 4) + Rational(1, 10)))
            for (n,), c in Poly(u, t).terms()
        )

    second = [derive(u, 2) for u in f]
    for k, u in enumerate(f):
        assert u.subs(t, 1) == 0 and derive(u, 1).subs(t, 1) == 0
        assert derive(u, 1).subs(t, 0) == (1 if k == 0 else 0)
        if k > 0:
            delta = derive(f[k - 1], 3) + cauchy(f, second, k - 1) / 2
            assert Poly(step(f, k) - c0 * inverse(delta), t).degree() <= 1
    assert expand(export["f_sum"].subs(eta, (1 / t - 1) / s)) == sum(f)
    assert export["f_sum"].diff(eta, 2).subs(eta, 0) == export["shear_value"]


def check_eigen(name, eps, c0, normalise_sums):
    """In t = exp(i pi x), where products of sines are polynomials."""
    export = runpy.run_path(name)
    x, lambdas = export["x"], export["lambda_terms"]

    def as_powers(angle):
        return (t ** (angle / (pi * x)) - t ** (-angle / (pi * x))) / (2 * I)

    for term in export["u_terms"]:
        assert term.subs(x, 0) == 0 and term.subs(x, 1) == 0
    u = [expand(term.replace(sin, as_powers)) for term in export["u_terms"]]
    square = [expand(cauchy(u, u, k)) for k in range(len(u))]
    assert u[0] == expand(sqrt(2) * as_powers(pi * x))
    assert len(u) == len(lambdas) + 1 >= 3
    for k in range(1, len(u)):
        second = -(pi**2) * t * (t * u[k - 1].diff(t)).diff(t)
        cube = cauchy(square, u, k - 1)
        delta = expand(second + cauchy(lambdas, u, k - 1) + eps * cube)
        new = expand(step(u, k))
        assert vanishes(delta.coeff(t, 1))
        for n in range(2, 2 * k + 4):
            image = -delta.coeff(t, n) / ((n - 1) * (n + 2) * pi**2)
            assert vanishes(new.coeff(t, n) - c0 * image)
        norm = expand(sum(u[: k + 1]) ** 2 - 1) if normalise_sums else square[k]
        assert vanishes(norm.coeff(t, 0))
    assert vanishes(export["lambda_sum"] - sum(lambdas))


def vanishes(value):
    return expand(value) == 0


def check_gelfand():
    """In polynomials, once the factor exp(A) has moved to the eigenvalue."""
    export = runpy.run_path("gelfand.py")
    polynomials, x, y, A = ring([export[name] for name in ["x", "y", "A"]], QQ)
    u = [polynomials(term) for term in export["u_terms"]]
    lambdas = [polynomials(term * exp(export["A"])) for term in export["lambda_terms"]]
    assert len(u) == 4 and u[0] == A
    exponential = [1, u[1], u[2] + u[1] ** 2 / 2]
    for k in range(1, len(u)):
        laplacian = u[k - 1].diff(x).diff(x) + u[k - 1].diff(y).diff(y)
        delta = laplacian + cauchy(lambdas, exponential, k - 1)
        # With B1 = 3 and B0 = 2, J inverts this derivative, and it kills a blend of edges.
        assert step(u, k).diff(x).diff(x).diff(y).diff(y) == delta
        assert u[k].subs([(x, 0), (y, 0)]) == 0
        for edge in [(x, -1), (x, 1), (y, -1), (y, 1)]:
            assert sum(u[: k + 1]).subs(*edge) == 0


check_blasius()
check_eigen("eigen.py", Symbol("eps"), Symbol("c0"), normalise_sums=False)
check_eigen("sums.py", -50, Rational(-5, 8), normalise_sums=True)
check_gelfand()
print("all checked")

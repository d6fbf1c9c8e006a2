"""A problem, and all that can be asked of it."""
from __future__ import annotations

import os
from ctypes import byref, c_char_p, c_void_p
from functools import partial
from pathlib import Path
from typing import Any, Iterable, Mapping

from ._errors import BadInput, Diverges
from ._expression import expression
from ._library import Handle, c, call, call_slow, count, decode, encode, take_string
from ._names import REPORTS, UNKNOWNS, VARIABLES, names
from ._proof import Certificate, check
from ._series import Series
from ._study import Branches, Point, collect, read_point

_DIGITS = 20
_CERTIFY, _PADE = 1, 2


class Problem:
    """A problem, from the text of a problem file. It never changes.

    Wherever a method takes further keywords, they set params or method keys. A trailing underscore
    is dropped, so `lambda_=2` sets lambda.
    """

    def __init__(self, text: str, origin: str = "<string>") -> None:
        self._read(text, origin, warns=True)

    def _read(self, text: str, origin: str, warns: bool) -> None:
        self._handle = Handle(c.mddim_problem_free)
        chars = text.encode("utf-8", "surrogateescape")
        call(c.mddim_problem_from_string, self._handle.out, chars, len(chars), encode(origin),
             warns=warns)

    @classmethod
    def _own(cls, pointer: int | None) -> Problem:
        problem = cls.__new__(cls)
        problem._handle = Handle(c.mddim_problem_free, pointer)
        return problem

    def __getstate__(self) -> str:
        return self.text

    def __setstate__(self, text: str) -> None:
        self._read(text, "<string>", warns=False)

    def __repr__(self) -> str:
        return f"<mddim.Problem {self.title!r}>"

    @property
    def text(self) -> str:
        return take_string(c.mddim_problem_text(self._handle))

    @property
    def title(self) -> str:
        return decode(c.mddim_problem_title(self._handle))

    @property
    def variables(self) -> tuple[str, ...]:
        return names(self._handle, VARIABLES)

    @property
    def unknowns(self) -> tuple[str, ...]:
        return names(self._handle, UNKNOWNS)

    @property
    def reports(self) -> tuple[str, ...]:
        return names(self._handle, REPORTS)

    def replace(self, /, **params: Any) -> Problem:
        """A copy with other params or method keys."""
        copy = Problem._own(c.mddim_problem_copy(self._handle))
        for name, value in params.items():
            call(c.mddim_problem_set, copy._handle, encode(name.removesuffix("_")),
                 encode(expression(value)))
        return copy

    def solve(self, /, order: int | None = None, digits: int = _DIGITS, *, exact: bool = False,
              symbols: str | Iterable[str] = (), pade: bool = False, **params: Any) -> Series:
        """The series. `symbols` names params or c0 to leave free, and makes it exact."""
        problem = self.replace(**params)
        free = symbols.replace(",", " ").split() if isinstance(symbols, str) else list(symbols)
        build = partial(problem._new_series, count(order), count(digits), exact, free)
        series = Series(build(warns=True), build, problem._handle, count(digits), pade)
        try:
            series._judge()
        except Diverges as failure:
            failure.series = series
            raise
        return series

    def _new_series(self, order: int, digits: int, exact: bool, free: list[str],
                    warns: bool) -> Handle:
        problem = self.replace()._handle
        for name in free:
            call(c.mddim_problem_set_symbol, problem, encode(name), warns=warns)
        handle = Handle(c.mddim_series_free)
        call_slow(c.mddim_series_new_exact if exact or free else c.mddim_series_new, handle.out,
                  problem, order, digits, warns=warns)
        return handle

    def certify(self, /, digits: int | None = None, order: int | None = None,
                **params: Any) -> Certificate:
        """Proves that a solution exists, and encloses its values; or raises NotProved."""
        prove = partial(self.replace(**params)._new_certificate, count(order), count(digits))
        return Certificate(prove(warns=True), prove)

    def _new_certificate(self, order: int, digits: int, warns: bool) -> Handle:
        handle = Handle(c.mddim_certificate_free)
        call_slow(c.mddim_certify, handle.out, self._handle, order, digits, warns=warns)
        return handle

    def formula(self, tolerance: Any, format: str = "text", /, **params: Any) -> str:
        """A short formula that is proved to lie within `tolerance` of the solution."""
        text = c_void_p()
        call_slow(c.mddim_export_formula, byref(text), self.replace(**params)._handle,
                  encode(expression(tolerance)), encode(format))
        return take_string(text)

    def solutions(self, /, **params: Any) -> list[Problem]:
        """A problem for each solution found, with a guess that selects it. There may be others."""
        return collect(lambda raw: Problem._own(c.mddim_problem_copy(raw.problem)),
                       c.mddim_solutions, self.replace(**params)._handle)

    def scan(self, vary: str | Mapping[str, Iterable[Any]], values: Iterable[Any] | None = None, /,
             *, order: int | None = None, digits: int | None = None, certify: bool = False,
             pade: bool = False, **params: Any) -> list[Point]:
        """As in scan("a", [1, 2]), scan("a=1:2:0.1") or scan({"a": [1, 2], "b": "0:1:0.5"})."""
        if isinstance(vary, str):
            axes = [vary if values is None else _axis(vary, values)]
        else:
            axes = [_axis(name, listed) for name, listed in vary.items()]
        return collect(lambda raw: read_point(raw, digits or _DIGITS), c.mddim_scan,
                       self.replace(**params)._handle, (c_char_p * len(axes))(*map(encode, axes)),
                       len(axes), count(order), count(digits), _CERTIFY * certify | _PADE * pade)

    def branches(self, name: str, start: Any = None, stop: Any = None, /, *, digits: int = _DIGITS,
                 certify: bool = False, **params: Any) -> Branches:
        """Follows the solution round its folds: branches("a", 0, 4) or branches("a=0:4")."""
        vary = name if start is None else f"{name}={expression(start)}:{expression(stop)}"
        points = collect(lambda raw: read_point(raw, digits), c.mddim_branches,
                         self.replace(**params)._handle, encode(vary), count(digits),
                         _CERTIFY * certify)
        return Branches([[point for point in points if point.branch == i and not point.is_fold]
                         for i in range(points[-1].branch + 1)],
                        [point for point in points if point.is_fold])


def _axis(name: str, values: Iterable[Any]) -> str:
    return f"{name}={values if isinstance(values, str) else ','.join(map(expression, values))}"


def load(source: str | os.PathLike[str]) -> Problem:
    """A problem file, a JSON export or a certificate; or else a built-in problem by its name."""
    built_in = {path.stem: path for path in Path(__file__).parent.glob("*.mddim")}
    if isinstance(source, str) and source in built_in and not Path(source).is_file():
        return Problem(built_in[source].read_text(encoding="utf-8"), source)
    if isinstance(source, str) and os.sep not in source and not Path(source).exists():
        raise BadInput(f"{source}: no such file or built-in problem; those are "
                       + ", ".join(sorted(built_in)))
    problem = Problem._own(None)
    call(c.mddim_problem_from_file, problem._handle.out, encode(os.fspath(source)))
    return problem


def verify(path: str | os.PathLike[str]) -> Certificate:
    """Checks a saved certificate, with no search; or raises NotProved."""
    return Certificate(check(Path(path).read_bytes(), os.fspath(path), warns=True))

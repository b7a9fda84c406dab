"""The operators and functions of curve fits and likelihoods, on arrays. An error value is NaN."""

import math
import operator
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats


def _checked(function: Callable[..., Any]) -> Callable[..., Any]:
    """An infinity is an error in a sheet, and must not turn back into a number further on."""
    return lambda *values: (result := function(*values)) + 0 * result


def _comparison(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda a, b: compare(a, b) + 0 * (a + b)


def _power(base: Any, exponent: Any) -> Any:
    return np.where((base == 0) & (exponent == 0), np.nan, base**exponent + 0 * (base + exponent))


def _where(test: Any, yes: Any, no: Any = 0.0) -> Any:
    return np.where(test != 0, yes, no) + 0 * test


def _special() -> Any:
    """Imported on demand, since it takes as long as solving a small model."""
    import scipy.special

    return scipy.special


def _positive(value: Any) -> Any:
    return np.where(value > 0, value, np.nan)


def _count(value: Any) -> Any:
    return np.where(value >= 0, np.floor(value), np.nan)


def _normal(x: Any, mean: Any = 0.0, sd: Any = 1.0, cumulative: Any = 1.0) -> Any:
    z = (x - mean) / _positive(sd)
    density = np.exp(-z * z / 2) / (sd * math.sqrt(2 * math.pi))
    return _where(cumulative, _special().ndtr(z), density) if np.any(cumulative) else density


def _lognormal(x: Any, mean: Any, sd: Any, cumulative: Any = 1.0) -> Any:
    return _normal(np.log(_positive(x)), mean, sd, cumulative) / _where(cumulative, 1.0, x)


def _poisson(x: Any, mean: Any, cumulative: Any) -> Any:
    special, k, mean = _special(), _count(x), np.where(mean >= 0, mean, np.nan)
    mass = np.exp(special.xlogy(k, mean) - mean - special.gammaln(k + 1))
    return (
        _where(cumulative, special.pdtr(k, mean) + 0 * mass, mass) if np.any(cumulative) else mass
    )


def _combinations(trials: Any, x: Any) -> Any:
    n, k = _count(trials), _count(x)
    return np.where(k <= n, _special().binom(n, k), np.nan)


def _binomial(x: Any, trials: Any, p: Any, cumulative: Any) -> Any:
    special, n, k = _special(), _count(trials), _count(x)
    k, p = np.where(k <= n, k, np.nan), np.where((p >= 0) & (p <= 1), p, np.nan)
    log_ways = -np.log1p(n) - special.betaln(n - k + 1, k + 1)
    mass = np.exp(log_ways + special.xlogy(k, p) + special.xlog1py(n - k, -p))
    below = np.where(k < n, special.betaincc(k + 1, n - k, p), 1.0) if np.any(cumulative) else 0.0
    return _where(cumulative, below + 0 * mass, mass)


def _squared_deviations(numbers: Floats) -> Any:
    return ((numbers - numbers.mean(axis=0)) ** 2).sum(axis=0)


def _variance(numbers: Floats) -> Any:
    return _squared_deviations(numbers) / (len(numbers) - 1)


_COMPARISONS = {"=": operator.eq, "<>": operator.ne, "<": operator.lt, ">": operator.gt}
_COMPARISONS |= {"<=": operator.le, ">=": operator.ge}
#: From the loosest binding to the tightest.
OPERATORS: list[Mapping[str, Callable[..., Any]]] = [
    {sign: _comparison(compare) for sign, compare in _COMPARISONS.items()},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": _checked(operator.truediv)},
    {"^": _checked(_power)},
]
#: By name and number of arguments.
CELL_BY_CELL: dict[tuple[str, int], Callable[..., Any]] = {
    ("ABS", 1): np.abs,
    ("EXP", 1): _checked(np.exp),
    ("LN", 1): _checked(np.log),
    ("LOG", 1): _checked(np.log10),
    ("LOG10", 1): _checked(np.log10),
    ("SQRT", 1): np.sqrt,
    ("SIN", 1): np.sin,
    ("COS", 1): np.cos,
    ("ATAN", 1): np.arctan,
    ("POWER", 2): _checked(_power),
    ("PI", 0): lambda: np.float64(math.pi),
    ("LOG", 2): _checked(lambda x, base: np.log(x) / np.log(_positive(base))),
    ("TANH", 1): np.tanh,
    ("TRUE", 0): lambda: np.float64(1),
    ("FALSE", 0): lambda: np.float64(0),
    ("NOT", 1): lambda test: _where(test, 0.0, 1.0),
    ("IF", 2): _where,
    ("IF", 3): _where,
    ("FACT", 1): _checked(lambda x: _special().gamma(_count(x) + 1)),
    ("COMBIN", 2): _checked(_combinations),
    ("GAMMALN", 1): lambda x: _special().gammaln(_positive(x)),
    ("NORMSDIST", 1): _normal,
    ("NORM.S.DIST", 2): lambda z, cumulative: _normal(z, cumulative=cumulative),
    ("LOGNORMDIST", 3): _lognormal,
    ("LOGNORM.DIST", 4): _lognormal,
    **dict.fromkeys([("NORMDIST", 4), ("NORM.DIST", 4)], _normal),
    **dict.fromkeys([("POISSON", 3), ("POISSON.DIST", 3)], _poisson),
    **dict.fromkeys([("BINOMDIST", 4), ("BINOM.DIST", 4)], _binomial),
    ("IFERROR", 2): lambda value, other: np.where(np.isfinite(value), value, other),
}
OVER_NUMBERS: dict[str, Callable[[Floats], Any]] = {
    "SUM": lambda numbers: numbers.sum(axis=0),
    "SUMSQ": lambda numbers: (numbers * numbers).sum(axis=0),
    "PRODUCT": lambda numbers: numbers.prod(axis=0),
    "AVERAGE": lambda numbers: numbers.mean(axis=0),
    "COUNT": lambda numbers: np.isfinite(numbers).sum(axis=0).astype(float),
    "MAX": lambda numbers: numbers.max(axis=0),
    "MIN": lambda numbers: numbers.min(axis=0),
    "AND": lambda numbers: np.sign(np.abs(numbers).min(axis=0)),
    "OR": lambda numbers: np.sign(np.abs(numbers).max(axis=0)),
    "DEVSQ": _squared_deviations,
    **dict.fromkeys(["VAR", "VAR.S"], _variance),
    **dict.fromkeys(["STDEV", "STDEV.S"], lambda numbers: np.sqrt(_variance(numbers))),
}

"""What ring radii tell: marginal growth rate and past lengths (Watari 2006, chapter 2)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.options import choice
from xlvpa.core.text import Text
from xlvpa.methods.numerics.regression import regress
from xlvpa.methods.numerics.sample_checks import column, one_of, same_length

RELATION = choice("log_linear", "linear", "power")
METHOD = choice("regression", "proportional", "fraser_lee")
RING_REMEDY = Text(
    "Ring radii must start at the first ring, rise with no gap, and not pass the whole radius.",
    "輪径は第1輪から空欄をはさまず小さい順に、全径以下の値で入力してください。",
)


@dataclass(frozen=True)
class BackCalculation:
    """The relation of length L to radius R, and the past lengths that it gives.

    Attributes:
        relation: "linear" is L = a + b R, "log_linear" L = a + b ln R, "power" ln L = a + b ln R.
        a: The intercept.
        b: The slope.
        r_squared: The share of the variance that the relation explains.
        lengths: Length when each ring formed, by fish and ring, in the unit of the lengths given.
    """

    relation: str
    a: float
    b: float
    r_squared: float
    lengths: Floats

    def length(self, radius: ArrayLike) -> Floats:
        return _predict(self.relation, self.a, self.b, np.asarray(radius, dtype=float))


def misplaced_rings(radius: Floats, rings: Floats) -> Flags:
    """By fish and ring, the radii that follow a gap, do not rise or pass the whole radius."""
    inner = np.column_stack([np.zeros(len(rings)), rings[:, :-1]])
    return ~np.isnan(rings) & (~(rings > inner) | (rings > radius[:, None]))


def marginal_growth_rate(radius: ArrayLike, rings: ArrayLike) -> Floats:
    """Growth beyond the last ring, as a share of the growth between the last two.

    Args:
        radius: Each fish's whole radius R.
        rings: A row of ring radii r for each fish, filled out with NaN.
    Returns:
        (R - r[n]) / (r[n] - r[n-1]) for each fish, where r[0] = 0. NaN for a fish with no ring.
    Source:
        Watari (2006), chapter 2.
    Example:
        >>> toolbox.marginal_growth_rate([3.5], [[2.0, 3.0]]).tolist()
        [0.5]
    """
    whole, radii = _checked(radius, rings)
    count = (~np.isnan(radii)).sum(axis=1)
    padded = np.column_stack([np.full(len(whole), np.nan), np.zeros(len(whole)), radii])
    last, before = (padded[np.arange(len(whole)), count + shift] for shift in (1, 0))
    return (whole - last) / (last - before)


def back_calculate(
    length: ArrayLike,
    radius: ArrayLike,
    rings: ArrayLike,
    *,
    relation: str = "log_linear",
    method: str = "regression",
) -> BackCalculation:
    """Each fish's length at each of its rings, from a regression of length on radius.

    Args:
        length: Each fish's length.
        radius: Each fish's whole radius.
        rings: A row of ring radii for each fish, filled out with NaN.
        relation: "log_linear", "linear" or "power".
        method: "regression" reads the length off the line, "proportional" keeps the ratio of a
            fish's own length to the line, and "fraser_lee" joins the fish to a line's intercept.
    Returns:
        A `BackCalculation`.
    Source:
        Watari (2006), chapter 2.
    Example:
        >>> rings = [[0.5], [1], [2]]
        >>> past = toolbox.back_calculate([10, 20, 30], [1, 2, 3], rings, relation="linear")
        >>> past.lengths.round().ravel().tolist()
        [5.0, 10.0, 20.0]
    """
    relation, method = one_of(RELATION, "relation", relation), one_of(METHOD, "method", method)
    relation = "linear" if method == "fraser_lee" else relation
    whole, radii = _checked(radius, rings)
    lengths = column(length, "length", low=0, above=True)
    same_length(lengths, whole)
    if np.isnan(radii).all():
        raise InputError.saying("No fish has a ring. Give their radii.", "輪径を入力してください。")
    a, b, r_squared = _regress(lengths, whole, relation)
    past = _predict(relation, a, b, radii)
    if method == "proportional":
        past = past * (lengths / _predict(relation, a, b, whole))[:, None]
    elif method == "fraser_lee":
        past = a + ((lengths - a) / whole)[:, None] * radii
    return BackCalculation(relation, a, b, r_squared, past)


def _checked(radius: ArrayLike, rings: ArrayLike) -> tuple[Floats, Floats]:
    whole = column(radius, "radius", low=0, above=True)
    radii = np.atleast_2d(column(rings, "rings", low=0, above=True))
    same_length(whole, radii)
    if (wrong := misplaced_rings(whole, radii)).any():
        fish = int(np.argmax(wrong.any(axis=1))) + 1
        raise InputError(Text(f"Fish {fish}: ", f"{fish} 番目の個体: ") + RING_REMEDY)
    return whole, radii


def _regress(lengths: Floats, whole: Floats, relation: str) -> tuple[float, float, float]:
    used = ~np.isnan(lengths + whole)
    if used.sum() < 3 or not np.ptp(whole[used]):
        raise InputError.saying(
            "Too few points: length and radius are needed for at least 3 fish, not all of "
            "one radius.",
            "データが足りません。全径の異なる3個体以上について、体長と全径が必要です。",
        )
    x = whole[used] if relation == "linear" else np.log(whole[used])
    y = np.log(lengths[used]) if relation == "power" else lengths[used]
    line = regress(y, x)
    if line.coefficients[1] <= 0 or not np.ptp(y):
        raise EstimationError.saying(
            "Length does not rise with the radius, so past lengths cannot be calculated.",
            "全径とともに体長が増えていないため、過去の体長を逆算できません。",
        )
    a, b = line.coefficients.tolist()
    return a, b, line.r2


def _predict(relation: str, a: float, b: float, radius: Floats) -> Floats:
    line = a + b * (radius if relation == "linear" else np.log(radius))
    return np.exp(line) if relation == "power" else line

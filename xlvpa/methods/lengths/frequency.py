"""A length frequency, and the age that a growth curve gives to a length."""

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core import limits
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, number
from xlvpa.core.text import Text
from xlvpa.methods.numerics.sample_checks import column, same_length

FEWEST_CLASSES = 3
GROWTH_OPTIONS = _LINF, _K = (
    Option("Linf", number(0, above=True), None, Text("Limiting length Linf", "極限体長 Linf")),
    Option("K", number(0, above=True), None, Text("Growth coefficient K", "成長係数 K")),
)


def frequency(length: ArrayLike, count: ArrayLike) -> tuple[Floats, Floats]:
    """The edges and counts of classes, from lower bounds. The last is as wide as the one before."""
    lower = column(length, "length", low=0, gaps=False)
    counts = column(count, "count", low=0, gaps=False)
    same_length(lower, counts)
    sized = FEWEST_CLASSES <= len(lower) <= limits.LENGTH_CLASSES
    if not (sized and (np.diff(lower) > 0).all() and counts.any()):
        raise InputError.saying(
            f"Give {FEWEST_CLASSES} to {limits.LENGTH_CLASSES:,} length classes in rising order, "
            "with some fish in them.",
            f"体長階級を小さい順に {FEWEST_CLASSES}〜{limits.LENGTH_CLASSES:,} 個並べ、"
            "個体数を入力してください。",
        )
    return np.append(lower, 2 * lower[-1] - lower[-2]), counts


class Bertalanffy:
    """Von Bertalanffy's curve, with ages in years since length 0."""

    def __init__(self, Linf: float, K: float) -> None:
        self.Linf, self.K = _LINF.parse(Linf), _K.parse(K)

    def length_at(self, age: Floats) -> Floats:
        return self.Linf * -np.expm1(-self.K * age)

    def age_at(self, length: Floats) -> Floats:
        """Infinite from Linf on."""
        with np.errstate(divide="ignore"):
            return -np.log(np.maximum(1 - length / self.Linf, 0)) / self.K


def slice_lengths(
    length: ArrayLike,
    count: ArrayLike,
    *,
    Linf: float,
    K: float,
    t0: float = 0.0,
    first_age: int = 0,
    plus_age: int,
    whole_classes: bool = False,
) -> Floats:
    """Numbers at age, by cutting a length frequency at the lengths of each birthday.

    Args:
        length: The lower bound of each class, rising.
        count: The fish in each class.
        Linf: The limiting length of von Bertalanffy's curve, in the unit of `length`.
        K: Its growth coefficient, per year.
        t0: Its age at length 0. Add 0.5 to round ages to the nearest year.
        first_age: The youngest age, which takes all that are younger.
        plus_age: The oldest age, which takes all that are older, and lengths beyond Linf.
        whole_classes: Give each class the age of its lower bound, instead of sharing it out.
    Returns:
        Fish by age, from `first_age` to `plus_age`.
    Source:
        Kell and Kell (2011), as in the R package ALKr.
    Example:
        >>> toolbox.slice_lengths([0, 4, 8], [10, 10, 10], Linf=20, K=np.log(2), plus_age=1)
        array([25.,  5.])
    """
    edges, counts = frequency(length, count)
    curve, birthdays = Bertalanffy(Linf, K), np.arange(first_age + 1, plus_age + 1, dtype=float)
    if whole_classes:
        younger = (t0 + curve.age_at(edges[:-1]) < birthdays[:, None]) @ counts
    else:
        younger = np.interp(curve.length_at(birthdays - t0), edges, np.append(0, np.cumsum(counts)))
    return np.diff(younger, prepend=0, append=counts.sum())

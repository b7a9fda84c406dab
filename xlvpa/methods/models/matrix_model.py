"""Tanaka's matrix model of a salmon that dies on spawning.

The share D[a] of each age matures and dies, leaving b v[a] young for each fish. So b is the
reproductive efficiency, in young for each parent whose fecundity v is 1.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text


@dataclass(frozen=True, eq=False)
class Forward:
    """Numbers by age and year from the starting year on, with what b was predicted from."""

    N: Floats
    b: Floats
    mean_age: Floats
    biomass: Floats
    warnings: tuple[Text, ...]


class MatrixModel:
    """The matrix model of a salmon that dies on spawning.

    Args:
        D: The share of each age that matures and dies in a year.
        v: The relative fecundity of each age.
        first_age: The age at which both lists start.
    Source:
        Tanaka, 行列モデルによるビワマスの資源動態解析.
    Example:
        >>> model = toolbox.MatrixModel(D=[0.5, 1.0], v=[0, 1])
        >>> model.replacement_b()
        2.0
    """

    def __init__(self, D: ArrayLike, v: ArrayLike, *, first_age: int = 0) -> None:
        self.D, self.v = np.asarray(D, dtype=float), np.asarray(v, dtype=float)
        alike = self.D.ndim == 1 and self.D.shape == self.v.shape
        if not (alike and ((self.D >= 0) & (self.D <= 1) & (self.v >= 0)).all()):
            raise InputError.saying(
                "Give each age a death rate D from 0 to 1 and a fecundity v of 0 or more.",
                "各年齢に 0〜1 の自然死亡率 D と 0 以上の出産係数 v を指定してください。",
            )
        self.parents = self.v * self.D
        if not self.parents.any():
            raise InputError.saying(
                "No age reproduces. Some age needs both D and v above 0.",
                "再生産する年齢がありません。D と v がともに正の年齢が必要です。",
            )
        self.ages = first_age + np.arange(len(self.D))

    def efficiency(self, N: Floats) -> Floats:
        """The b of each year that gives the next year's youngest age. NaN for the last year."""
        spawning = self.parents > 0
        parents = self.parents[spawning] @ N[spawning]
        return np.r_[N[0, 1:], np.nan] / np.where(parents > 0, parents, np.nan)

    def mean_age(self, N: Floats) -> Floats:
        """Of the ages that can be parents."""
        fertile = self.v > 0
        total = N[fertile].sum(axis=0)
        return self.ages[fertile] @ N[fertile] / np.where(total > 0, total, np.nan)

    def matrix(self, b: float, exploitation: ArrayLike = 0.0) -> Floats:
        """The transition matrix, with an exploitation rate for all ages or for each."""
        matrix = np.diag(self._survival(exploitation), k=-1)
        matrix[0] = b * self.parents
        return matrix

    def growth_rate(self, b: float, exploitation: ArrayLike = 0.0) -> float:
        """The dominant eigenvalue. NaN if more of some age are caught than survive."""
        matrix = self.matrix(b, exploitation)
        return float(np.abs(np.linalg.eigvals(matrix)).max()) if (matrix >= 0).all() else np.nan

    def replacement_b(self, exploitation: ArrayLike = 0.0) -> float:
        """The b at which the dominant eigenvalue is 1: each fish just replaces itself."""
        lifetime = self.parents @ np.cumprod(np.r_[1, self._survival(exploitation)])
        return float(1 / lifetime) if lifetime > 0 else np.nan

    def forward(
        self, start: Floats, catch: Floats, weight: Floats, coefficients: ArrayLike
    ) -> Forward:
        """Step through the years of `catch`, predicting b from mean age and biomass.

        `weight` has one more year than `catch`. The coefficients are the intercept and the two
        slopes.
        """
        years = catch.shape[1] + 1
        N, b = np.empty((len(start), years)), np.empty(years)
        N[:, 0] = start
        cut = False
        for year in range(years):
            now = N[:, year]
            predictors = np.r_[1, self.mean_age(now), now @ weight[:, year]]
            predicted = predictors @ np.asarray(coefficients, dtype=float)
            b[year] = np.maximum(predicted, 0)
            if year + 1 < years:
                following = self.matrix(np.nan_to_num(b[year])) @ now - np.r_[0, catch[:-1, year]]
                cut |= bool(predicted < 0 or (following < -1e-6 * now.sum()).any())
                N[:, year + 1] = np.maximum(following, 0)
        warning = Text(
            "The forward estimate gave a negative b, or fewer fish than were caught. Those values "
            "are set to 0, and the years after them are not reliable.",
            "前進計算で b が負になるか、資源尾数が漁獲尾数を下回りました。その値は 0 としたため、"
            "以降の年の推定値は信頼できません。",
        )
        return Forward(N, b, self.mean_age(N), (N * weight).sum(axis=0), (warning,) if cut else ())

    def _survival(self, exploitation: ArrayLike) -> Floats:
        survival = (1 - self.D - np.asarray(exploitation, dtype=float))[:-1]
        return np.where(survival > -1e-9, np.maximum(survival, 0), np.nan)

"""Ordinary least squares with an intercept, with the table that Excel's regression tool prints."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError

_NO_SPREAD = 1e-12
_COLLINEAR = 1e-8


@dataclass(frozen=True, eq=False, kw_only=True)
class Regression:
    """A fitted regression. Its properties give `r2`, `t`, `p_values` and the rest of the table.

    Attributes:
        coefficients: The intercept, then a slope for each predictor.
        se: Their standard errors.
        fitted: The fitted value of each point; NaN where a predictor is missing.
        points: The number of complete points.
        residual_ss: The residual sum of squares.
        total_ss: The sum of squares about the mean.
        vif: The variance inflation factor of each predictor.
    """

    coefficients: Floats
    se: Floats
    fitted: Floats
    points: int
    residual_ss: float
    total_ss: float
    vif: Floats

    @property
    def degrees_of_freedom(self) -> int:
        return self.points - len(self.coefficients)

    @property
    def sigma(self) -> float:
        return float(np.sqrt(self.residual_ss / self.degrees_of_freedom))

    @property
    def t(self) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.coefficients / self.se

    @property
    def p_values(self) -> Floats:
        from scipy.special import stdtr

        return 2 * stdtr(self.degrees_of_freedom, -np.abs(self.t))

    @property
    def r2(self) -> float:
        return 1 - self.residual_ss / self.total_ss if self.total_ss else np.nan

    @property
    def adjusted_r2(self) -> float:
        return 1 - (1 - self.r2) * (self.points - 1) / self.degrees_of_freedom

    @property
    def f_ratio(self) -> float:
        explained = max(self.total_ss - self.residual_ss, 0) / (len(self.coefficients) - 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            return float(np.divide(explained, self.sigma**2))

    @property
    def p_value(self) -> float:
        """Of the regression as a whole."""
        from scipy.special import fdtrc

        return float(fdtrc(len(self.coefficients) - 1, self.degrees_of_freedom, self.f_ratio))


def regress(response: ArrayLike, *predictors: ArrayLike) -> Regression:
    """Ordinary least squares with an intercept. Points with a missing value are left out.

    Args:
        response: A number for each point.
        predictors: One or more lists of the same length.
    Returns:
        A `Regression`.
    Source:
        The tables of Aoyagi et al. (table 9) and Tanaka (table 9) are reproduced with it.
    Example:
        >>> toolbox.regress([3, 5, 7, 9], [1, 2, 3, 4]).coefficients.round(6).tolist()
        [1.0, 2.0]
    """
    every_y, *columns = (np.asarray(values, dtype=float) for values in (response, *predictors))
    if not columns or every_y.ndim != 1 or any(c.shape != every_y.shape for c in columns):
        raise InputError.saying(
            "Give lists of equal length.", "同じ長さのデータの列を指定してください。"
        )
    every_x = np.column_stack(columns)
    used = np.isfinite(every_y) & np.isfinite(every_x).all(axis=1)
    x, y = every_x[used], every_y[used]
    if len(y) < (fewest := len(columns) + 2):
        raise InputError.saying(
            f"The regression needs at least {fewest} complete points, and has {len(y)}.",
            f"回帰には欠測のない点が {fewest} 個以上必要ですが、{len(y)} 個しかありません。",
        )
    # Centring and scaling make the result independent of the units.
    centre, spread = x.mean(axis=0), x.std(axis=0) * np.sqrt(len(y))
    if (spread <= _NO_SPREAD * np.abs(centre)).any():
        raise _unidentifiable()
    scaled = (x - centre) / spread
    if np.linalg.svd(scaled, compute_uv=False)[-1] < _COLLINEAR:
        raise _unidentifiable()
    solver = np.linalg.pinv(scaled) / spread[:, None]
    slopes = solver @ (y - y.mean())
    fitted = y.mean() + (every_x - centre) @ slopes
    residual_ss = float(((y - fitted[used]) ** 2).sum())
    variance = residual_ss / (len(y) - len(slopes) - 1)
    unscaled = solver @ solver.T
    intercept_variance = 1 / len(y) + centre @ unscaled @ centre
    return Regression(
        coefficients=np.r_[y.mean() - centre @ slopes, slopes],
        se=np.sqrt(variance * np.r_[intercept_variance, np.diag(unscaled)]),
        fitted=fitted,
        points=len(y),
        residual_ss=residual_ss,
        total_ss=float(((y - y.mean()) ** 2).sum()) if np.ptp(y) else 0.0,
        vif=np.diag(unscaled) * spread**2,
    )


def _unidentifiable() -> EstimationError:
    return EstimationError.saying(
        "The slope cannot be estimated: an explanatory variable never changes, or moves in "
        "step with another.",
        "傾きを推定できません。説明変数の値がすべて同じか、ほかの説明変数と完全に連動しています。",
    )

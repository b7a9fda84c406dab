"""The chance that a trip catches anything: the logistic half of a delta model (Lo et al. 1992)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse, special

from xlvpa.core.arrays import Floats
from xlvpa.methods.numerics.linear_model import Design, Term

_MOST_STEPS, _MOST_HALVINGS, _SMALLEST_GAIN = 60, 30, 1e-9
#: The reference trips are thinned to this many, which is ample for a mean.
_REFERENCE_TRIPS = 20_000


@dataclass(frozen=True, eq=False)
class PresenceFit:
    """A logistic regression on the `terms` of a design whose response is 1 or 0."""

    design: Design
    terms: tuple[Term, ...]
    coefficients: Floats
    covariance: Floats
    #: Orthonormal directions of the coefficients that no trip bears on.
    undetermined: Floats
    aic: float

    def chances(self, *names: str) -> tuple[Floats, Floats]:
        """The chance of a catch and its standard error, with an axis for each named factor.

        Each is the mean over the same trips, as if all had been made at those levels. A mean of
        logits would not do: one area that never fails would make every year's chance 1.
        """
        shape = self.design.shape(names)
        chance, se = np.empty(shape), np.empty(shape)
        size = len(self.design.response)
        trips = np.arange(0, size, -(-size // _REFERENCE_TRIPS))
        for levels in np.ndindex(shape):
            rows = self.design.rows_at(self.terms, trips, dict(zip(names, levels, strict=True)))
            each = special.expit(rows @ self.coefficients)
            slopes = rows.T @ (each * (1 - each)) / len(trips)
            known = np.abs(rows.mean(axis=0) @ self.undetermined).max(initial=0) < 1e-6
            chance[levels] = each.mean() if known else np.nan
            se[levels] = np.sqrt(max(slopes @ self.covariance @ slopes, 0)) if known else np.nan
        return chance, se


def fit_presence(design: Design, terms: Sequence[Term], *, select: bool) -> PresenceFit:
    """With `select`, terms but the first are dropped one by one while AIC falls."""
    best = _fit(design, tuple(terms))
    while select:
        outermost = [t for t in best.terms[1:] if not any(set(t) < set(o) for o in best.terms)]
        simpler = [_fit(design, tuple(t for t in best.terms if t != gone)) for gone in outermost]
        if not simpler or (found := min(simpler, key=lambda fit: fit.aic)).aic > best.aic + 1e-6:
            break
        best = found
    return best


def _fit(design: Design, terms: tuple[Term, ...]) -> PresenceFit:
    """Newton's method. Where a level never fails, its chance ends as near to 1 as matters."""
    matrix, caught = design.matrix[:, design.kept(terms)].tocsr(), design.response
    _, basis, undetermined = design.directions(terms)
    coefficients, rank = np.zeros(len(basis)), basis.shape[1]

    def deviance(trial: Floats) -> float:
        return 2 * float(np.logaddexp(0, (1 - 2 * caught) * (matrix @ trial)).sum())

    least = deviance(coefficients)
    for _ in range(_MOST_STEPS):
        chance = special.expit(matrix @ coefficients)
        weights = sparse.diags_array(np.maximum(chance * (1 - chance), 1e-12))
        information = basis.T @ (matrix.T @ weights @ matrix).toarray() @ basis
        covariance = basis @ np.linalg.solve(information, basis.T)
        step = covariance @ (matrix.T @ (caught - chance))
        for _ in range(_MOST_HALVINGS):
            if (gain := least - deviance(coefficients + step)) >= 0:
                coefficients, least = coefficients + step, least - gain
                break
            step /= 2
        if gain < _SMALLEST_GAIN * (1 + least):
            break
    return PresenceFit(design, terms, coefficients, covariance, undetermined, least + 2 * rank)

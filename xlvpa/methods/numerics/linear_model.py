"""Linear models with factors, covariates and two-way interactions, of any rank.

Every level has a column of its own, so no level is a baseline and empty cells need no special
case: a mean or a test exists exactly when it lies in the row space of the design.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from math import prod
from typing import Any

import numpy as np
from scipy import sparse, special
from scipy.linalg import lapack, solve_triangular

from xlvpa.core import limits
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.methods.numerics.sample_checks import label

#: The names of one main effect or of the two that interact. The intercept is ().
Term = tuple[str, ...]

_RANK_TOLERANCE = 1e-10
_ZERO = 1e-6


def term_name(term: Term) -> str:
    return "*".join(term)


@dataclass(frozen=True)
class Factor:
    levels: tuple[str, ...]
    codes: Integers

    @staticmethod
    def of(values: Sequence[object]) -> "Factor":
        """Levels are in numerical order if all are numbers, else in order of appearance."""
        labels = [label(value) for value in values]
        levels = list(dict.fromkeys(labels))
        if all(level.replace(".", "", 1).isdecimal() for level in levels):
            levels.sort(key=float)
        code = {level: position for position, level in enumerate(levels)}
        return Factor(tuple(levels), np.array([code[name] for name in labels], dtype=np.intp))


@dataclass(frozen=True)
class TermTest:
    """A row of the type III table. With no degrees of freedom the rest is NaN."""

    term: Term
    df: int
    sum_of_squares: float
    F: float
    p: float


class Design:
    """The columns of the fullest model and their cross-products, shared by all its submodels."""

    def __init__(
        self,
        response: Floats,
        factors: Mapping[str, Factor],
        covariates: Mapping[str, Floats],
        terms: Sequence[Term],
    ) -> None:
        self.response, self.factors = response, factors
        self.centre = float(response.mean())
        self.spread = {name: float(values.std()) for name, values in covariates.items()}
        self._covariates = {
            name: (values - values.mean()) / self.spread[name]
            for name, values in covariates.items()
        }
        terms = [(), *terms]
        edges = np.cumsum([0, *(prod(self.shape(term)) for term in terms)])
        _refuse_large(int(edges[-1]))
        self.columns = {term: np.arange(*edges[i : i + 2]) for i, term in enumerate(terms)}
        self._every = np.arange(len(response))
        self.matrix = sparse.hstack([self._block(t, self._every, {}) for t in terms], format="csc")
        products = (self.matrix.T @ self.matrix).toarray()
        lengths = np.sqrt(np.diag(products))
        #: Cross-products are those of columns scaled to unit length, so one tolerance fits all.
        self.lengths = np.where(lengths > _ZERO, lengths, 1.0)
        self.products = products / np.outer(self.lengths, self.lengths)
        self.moments = self.matrix.T @ (response - self.centre) / self.lengths
        self.total = float(np.sum((response - self.centre) ** 2))

    def shape(self, term: Term) -> tuple[int, ...]:
        return tuple(len(self.factors[name].levels) for name in term if name in self.factors)

    def counts(self, *names: str, weights: Floats | None = None) -> Any:
        """The number of records, or their weight, at each combination of these factors' levels."""
        cells, shape = self._cells(names, self._every, {}), self.shape(names)
        return np.bincount(cells, weights, prod(shape)).reshape(shape)

    def kept(self, terms: Sequence[Term]) -> Integers:
        return np.concatenate([self.columns[term] for term in [(), *terms]])

    def score(self, terms: Sequence[Term]) -> tuple[int, float]:
        """The rank and AIC of a submodel, without the cost of fitting it in full."""
        kept = self.kept(terms)
        root, order, rank, _ = lapack.dpstrf(self.products[np.ix_(kept, kept)], _RANK_TOLERANCE)
        moments = self.moments[kept[order[:rank] - 1]]
        explained = solve_triangular(root[:rank, :rank], moments, trans="T", check_finite=False)
        return rank, self.aic(self.total - float(explained @ explained), rank)

    def directions(self, terms: Sequence[Term]) -> tuple[Floats, Floats, Floats]:
        """A submodel's positive eigenvalues, their directions, and a basis of the undetermined."""
        kept, rank = self.kept(terms), self.score(terms)[0]
        values, vectors = np.linalg.eigh(self.products[np.ix_(kept, kept)])
        vectors = vectors / self.lengths[kept, None]
        return values[-rank:], vectors[:, -rank:], np.linalg.qr(vectors[:, :-rank])[0]

    def aic(self, residual_ss: float, rank: int) -> float:
        """NaN for a model that leaves no residual. The variance counts as a parameter."""
        size = len(self.response)
        if rank >= size:
            return np.nan
        # Below this floor the sum is rounding error, which must not decide between exact fits.
        variance = max(residual_ss, 1e-11 * self.total, 1e-300) / size
        return float(size * (np.log(2 * np.pi * variance) + 1) + 2 * (rank + 1))

    def rows_at(
        self, terms: Sequence[Term], records: Integers, levels: Mapping[str, int]
    ) -> sparse.csr_array:
        """A submodel's rows for some records, as if the named factors had these levels."""
        blocks = [self._block(term, records, levels) for term in [(), *terms]]
        return sparse.hstack(blocks, format="csr")

    def _cells(self, term: Term, records: Integers, levels: Mapping[str, int]) -> Integers:
        cells = np.zeros(len(records), dtype=np.intp)
        for name in (name for name in term if name in self.factors):
            factor = self.factors[name]
            cells = cells * len(factor.levels) + levels.get(name, factor.codes[records])
        return cells

    def _block(self, term: Term, records: Integers, levels: Mapping[str, int]) -> sparse.csc_array:
        size, cells = len(records), self._cells(term, records, levels)
        slopes = (self._covariates[name][records] for name in term if name not in self.factors)
        return sparse.csc_array(
            (reduce(np.multiply, slopes, np.ones(size)), (np.arange(size), cells)),
            shape=(size, prod(self.shape(term))),
        )


class LinearFit:
    """The least-squares fit of some of a design's terms."""

    def __init__(self, design: Design, terms: Sequence[Term]) -> None:
        self.design, self.terms = design, tuple(terms)
        kept = design.kept(terms)
        self._places = {
            term: np.flatnonzero(np.isin(kept, design.columns[term])) for term in [(), *terms]
        }
        values, vectors, self._null = design.directions(terms)
        # root @ root.T is a generalised inverse of X'X.
        self.rank, self._root = len(values), vectors / np.sqrt(values)
        self._solution = self._root @ (self._root.T @ (design.moments * design.lengths)[kept])
        self.fitted: Floats = design.centre + design.matrix[:, kept] @ self._solution
        self.residuals: Floats = design.response - self.fitted
        self.residual_ss = float(self.residuals @ self.residuals)
        self.df = len(self.residuals) - self.rank
        self.variance = self.residual_ss / self.df
        self.aic = design.aic(self.residual_ss, self.rank)

    def means(self, *names: str) -> tuple[Floats, Floats]:
        """Least-squares means and their standard errors, with an axis for each named factor.

        Levels of the other factors count equally, and covariates are at their means. NaN marks
        a mean that the data cannot give.
        """
        shape = self.design.shape(names)
        rows = np.array(
            [self._average(dict(zip(names, at, strict=True))) for at in np.ndindex(shape)]
        )
        means, errors = self._estimate(rows)
        return self.design.centre + means.reshape(shape), errors.reshape(shape)

    def slope(self, name: str) -> tuple[float, float]:
        """The effect of one unit of a covariate, averaged over levels, and its standard error."""
        value, error = self._estimate(self._average({}, name)[None])
        spread = self.design.spread[name]
        return float(value[0] / spread), float(error[0] / spread)

    def type_three(self) -> list[TermTest]:
        return [self._test(term) for term in self.terms]

    def _slopes(self, term: Term) -> tuple[str, ...]:
        return tuple(name for name in term if name not in self.design.factors)

    def _average(self, at: Mapping[str, int], *slopes: str) -> Floats:
        row = np.zeros(len(self._solution))
        for term, places in self._places.items():
            if self._slopes(term) == slopes:
                weights = [self._weights(name, at) for name in term if name not in slopes]
                row[places] = np.prod(np.meshgrid(*weights, indexing="ij"), axis=0).ravel()
        return row

    def _weights(self, name: str, at: Mapping[str, int]) -> Floats:
        count = len(self.design.factors[name].levels)
        if name in at:
            return (np.arange(count) == at[name]).astype(float)
        return np.full(count, 1 / count)

    def _estimate(self, rows: Floats) -> tuple[Floats, Floats]:
        lost = np.where(np.linalg.norm(rows @ self._null, axis=1) < _ZERO, 0.0, np.nan)
        errors = np.sqrt(self.variance) * np.linalg.norm(rows @ self._root, axis=1)
        return rows @ self._solution + lost, errors + lost

    def _test(self, term: Term) -> TermTest:
        """The estimable hypotheses on a term that are orthogonal to those on the terms that
        contain it. Unlike dropping sum-coded columns, this is defined with empty cells too."""
        containing = [
            other
            for other in self.terms
            if set(term) < set(other) and self._slopes(other) == self._slopes(term)
        ]
        both, higher = self._estimable([term, *containing]), self._estimable(containing)
        hypothesis = both @ _null_space(higher.T @ both)
        df = hypothesis.shape[1]
        if not df:
            return TermTest(term, 0, np.nan, np.nan, np.nan)
        estimate, root = hypothesis.T @ self._solution, hypothesis.T @ self._root
        squares = float(estimate @ np.linalg.solve(root @ root.T, estimate))
        ratio = squares / df / self.variance if self.variance else np.nan
        return TermTest(term, df, squares, ratio, float(special.fdtrc(df, self.df, ratio)))

    def _estimable(self, terms: Sequence[Term]) -> Floats:
        """An orthonormal basis of the estimable functions of these terms' coefficients alone."""
        places = np.array([place for term in terms for place in self._places[term]], dtype=np.intp)
        within = _null_space(self._null[places].T)
        basis = np.zeros((len(self._solution), within.shape[1]))
        basis[places] = within
        return basis


def _null_space(matrix: Floats) -> Floats:
    """Unlike scipy's, the tolerance is absolute: a matrix of rounding errors has rank 0."""
    if not matrix.size:
        return np.eye(matrix.shape[1])
    _, values, vectors = np.linalg.svd(matrix)
    return vectors[np.count_nonzero(values > _ZERO) :].T


def _refuse_large(columns: int) -> None:
    if columns > limits.CPUE_COEFFICIENTS:
        most = limits.CPUE_COEFFICIENTS
        raise InputError.saying(
            f"The full model has {columns:,} coefficients, and the limit is {most:,}. Name "
            "fewer interactions, and make a measured quantity a covariate, not a factor.",
            f"フルモデルの係数が {columns:,} 個あり、上限の {most:,} 個を超えています。"
            "交互作用を減らし、連続量は要因ではなく共変量にしてください。",
        )

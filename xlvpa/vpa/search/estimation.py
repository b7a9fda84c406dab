"""Finding the unknowns: local searches from several starts, and the best of their results."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.vpa.model import Data, Model, Trials
from xlvpa.vpa.parts.catches import Catches
from xlvpa.vpa.search.common import Point, Status
from xlvpa.vpa.search.one_unknown import minimise_one
from xlvpa.vpa.search.scan import crossings, grid_for, valleys
from xlvpa.vpa.search.several_unknowns import minimise_many

#: A scan only picks starts, so its last-year F need be right to about the square of this.
_LAST_SCAN_STEP = 2e-3
_EVEN_STARTS = (0.5, 0.2, 0.05, 1.5)
_SCATTERED_STARTS = 8
STARTS = len(_EVEN_STARTS) + _SCATTERED_STARTS
_FLAT = 1e-10
_ROOT = 1e-6


@dataclass(frozen=True)
class Optima:
    """Where local searches ended. The last axis runs over the searches."""

    point: Point
    status: Integers
    log_F: Floats
    #: The replicate that each search belongs to.
    owner: Integers

    def take(self, rows: Integers | Flags) -> "Optima":
        return Optima(
            self.point.take(rows), self.status[rows], self.log_F[:, rows], self.owner[rows]
        )

    def best(self) -> "Optima":
        """The lowest optimum of each replicate, in order. A tie goes to one that converged."""
        if len(self.owner) == 1:
            return self
        order = np.lexsort((self.status, self.worse(), self.owner))
        return self.take(order[np.diff(self.owner[order], prepend=-1) > 0])

    def worse(self) -> Flags:
        """Whether a search ended above the lowest of its replicate."""
        least = np.full(self.owner.max() + 1, np.inf)
        np.minimum.at(least, self.owner, self.point.value)
        return self.point.value > (least + 1e-9 * np.abs(least) + 1e-14)[self.owner]


class Estimator:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.data = Data(model.catches, model.log_observed[..., None], model.penalty)
        self.grid = grid_for(model)

    def optima(self, data: Data | None = None) -> Optima:
        """Searches from several starts for each replicate, or for the stock's own data."""
        data = data or self.data
        if self.model.settings.last_year == "given":
            return self._given(data)
        if self.model.unknowns > 1:
            starts = _spread_starts(self.model.unknowns)
            owner = np.arange(data.replicates).repeat(starts.shape[1])
            return self.descend(data, np.tile(starts, data.replicates), owner)
        if data.catches is self.model.catches:
            return self._from_scan(data, *self._own_scan)
        scans = [self._scan(data.take(np.array([row]))) for row in range(data.replicates)]
        values, log_F = (np.concatenate(parts, axis=-1) for parts in zip(*scans, strict=True))
        return self._refine(data, values, log_F)

    def refit(self, data: Data, estimate: Floats) -> Optima:
        """The estimate of each replicate, found quickly from what the stock's own data gave."""
        one = self.model.unknowns == 1
        settings = self.model.settings
        # With a constant oldest F, what is feasible depends on the catch: our scan is no guide.
        unguided = settings.last_year == "given" or settings.oldest_f == "constant"
        if one and (unguided or data.catches is self.model.catches):
            return self.optima(data).best()
        if one:
            found = self._from_scan(data, *self._own_scan).best()
        else:
            starts = estimate[:, None].repeat(data.replicates, axis=1)
            found = self.descend(data, starts, np.arange(data.replicates))
        # In cohort sizes the objective is near to convex, so a bound is no accident of the start.
        settled = (Status.CONVERGED,) if one else (Status.CONVERGED, Status.BOUND)
        failed = np.flatnonzero(~np.isin(found.status, settled))
        if failed.size:
            again = self.optima(data.take(failed)).best()
            found.point.put(failed, again.point)
            found.status[failed], found.log_F[:, failed] = again.status, again.log_F
        return found

    def descend(
        self,
        data: Data,
        starts: Floats,
        owner: Integers,
        log_F: Floats | None = None,
        curvature: Floats | float = np.nan,
        fixed: Flags | None = None,
    ) -> Optima:
        """One local search from each start, with the unknowns in `fixed` held.

        `log_F` and `curvature` are what a scan suggests of the last-year F and the objective.
        """
        model, data = self.model, data.take(owner)
        trials = Trials(model, data, starts, log_F)
        if model.unknowns == 1 and fixed is None:
            point, status = minimise_one(trials, starts, model.bounds, curvature)
        else:
            held = np.zeros(starts.shape, dtype=bool) if fixed is None else fixed
            low, high = (np.where(held, starts, bound) for bound in model.bounds)
            point, status = minimise_many(partial(trials, curved=True), starts, low, high)
        if model.tuned:
            flat = flat_directions(point).any(axis=0) & (status == Status.CONVERGED)
            status[flat] = Status.FLAT
        else:
            status[~(point.value < _ROOT**2) | (status == Status.BOUND)] = Status.NO_ROOT
        return Optima(point, status, trials.log_F(point.unknowns), owner)

    def _given(self, data: Data) -> Optima:
        zeros = np.zeros((1, data.replicates))
        log_F, _ = self.model.last_year(data.catches, zeros)
        point = Point.of(zeros, 0 * log_F.sum(axis=0), zeros, zeros[None], zeros[0])
        status = np.where(np.isfinite(point.value), Status.CONVERGED, Status.INFEASIBLE)
        return Optima(point, status, log_F, np.arange(data.replicates))

    @cached_property
    def _own_scan(self) -> tuple[Floats, Floats]:
        return self._abundance_on_grid(self.model.catches)

    def _abundance_on_grid(
        self, catches: Catches, guess: Floats | None = None
    ) -> tuple[Floats, Floats]:
        model = self.model
        log_F, _ = model.last_year(catches, self.grid[None], guess, _LAST_SCAN_STEP)
        if not model.tuned:
            return np.empty(0), log_F
        return model.log_abundance(model.backward.run(np.exp(log_F), catches), catches)[0], log_F

    def _scan(self, data: Data) -> tuple[Floats, Floats]:
        _, own_log_F = self._own_scan
        log_abundance, log_F = self._abundance_on_grid(data.catches, own_log_F)
        return self._values(data, log_abundance, log_F), log_F[..., None]

    def _from_scan(self, data: Data, log_abundance: Floats, log_F: Floats) -> Optima:
        values = self._values(data, log_abundance, log_F)
        shape = (len(self.grid), data.replicates)
        every_log_F = np.broadcast_to(log_F[..., None], (len(log_F), *shape))
        return self._refine(data, np.broadcast_to(values, shape), every_log_F)

    def _values(self, data: Data, log_abundance: Floats, log_F: Floats) -> Floats:
        """By grid point and replicate: the objective, or the untuned VPA's imbalance."""
        model = self.model
        if not model.tuned:
            return model.imbalance(log_F)[:, None]
        squares = model.misfit.squares_of_every_pair(log_abundance, data.log_observed, data.held_b)
        return data.penalty.added_to(model.misfit.value(squares), self.grid[None, :, None])

    def _refine(self, data: Data, values: Floats, log_F: Floats) -> Optima:
        place, owner, bend = valleys(values) if self.model.tuned else crossings(values)
        left = np.clip(np.floor(place).astype(int), 0, len(self.grid) - 2)
        part = place - left
        guess = (1 - part) * log_F[:, left, owner] + part * log_F[:, left + 1, owner]
        starts = np.interp(place, np.arange(len(self.grid)), self.grid)
        curvature = bend / np.diff(self.grid)[left] ** 2
        return self.descend(data, starts[None], owner, guess, curvature)


def flat_directions(point: Point) -> Flags:
    """By unknown and replicate, whether it can change with no effect on the objective."""
    relative = np.nan_to_num(point.hessian / point.scale, posinf=0, neginf=0).transpose(2, 0, 1)
    curvatures, directions = np.linalg.eigh(relative)
    return ((directions**2 * (np.abs(curvatures) < _FLAT)[:, None]).sum(axis=2) > 0.01).T


def _spread_starts(unknowns: int) -> Floats:
    # A fixed seed, since a fit must not depend on the user's.
    scattered = np.random.default_rng(0).uniform(-4, 0.7, (unknowns, _SCATTERED_STARTS))
    return np.hstack([np.tile(np.log(_EVEN_STARTS), (unknowns, 1)), scattered])

"""The test of an optimum: no better point that keeps the constraints can be found around it.

No optimiser's own word is taken. Points are tried at many distances along each variable, the
steepest allowed descent, Newton's steps and the directions in which the objective curves least.
"""

from functools import cached_property

import numpy as np

from xlvpa.core.arrays import Flags, Floats
from xlvpa.solver.search.problem import CONSTRAINTS, OBJECTIVE, STEP, Slopes, moved

_ACTIVE = 1e-7
_CURVATURE_STEP = 1e-4
_WEAKEST = 6
#: Below this, with each variable's own curvature as 1, a direction may be level.
_NEARLY_LEVEL = 1e-4
_DISTANCES = np.array([1e-7, 1e-5, 1e-3, 1e-2, 0.1, 0.5, 0.99, 10.0])
_MAGNITUDES = np.geomspace(1e-9, 1e9, 18 * 8 + 1)
_DAMPINGS = np.array([[1e-12], [1e-7], [1e-4], [1e-1]])
_FRACTIONS = np.array([1 / 256, 1 / 32, 1 / 8, 1 / 2, 1, 2, 4, 16])


class Neighbourhood:
    """The points around one that is to be tested. Directions are in natural sizes."""

    def __init__(self, slopes: Slopes) -> None:
        self.slopes, self.problem, self.point = slopes, slopes.problem, slopes.point
        self.at_lower = self.point - self.problem.lower <= _ACTIVE * slopes.sizes
        self.at_upper = self.problem.upper - self.point <= _ACTIVE * slopes.sizes
        self.normals = slopes.first[CONSTRAINTS] / slopes.units[:, None]
        is_tight = slopes.values[CONSTRAINTS] <= _ACTIVE * slopes.units
        self.active: Flags = self.problem.equal | is_tight
        self.descent, self.multipliers, self.free = self._steepest(slopes.first[:1])

    def best_nearby(self, reach: float) -> tuple[Floats, float]:
        """The best of the trial points within so many sizes, and by how much it is better."""
        curvatures, directions = self._curvature
        along = directions @ self.slopes.first[OBJECTIVE]
        newton = -along / (np.abs(curvatures) + _DAMPINGS) @ directions
        axes = np.concatenate([np.eye(len(self.point)), directions[:_WEAKEST]])
        axes = _unit(np.concatenate([axes, -axes]))
        downhill = _unit(np.array([self.descent, *self._across_corner()]))
        steps = [
            *(fraction * newton for fraction in _FRACTIONS),
            *(distance * downhill for distance in np.geomspace(1e-10, 1e3, 40)),
            *(distance * axes for distance in _DISTANCES),
        ]
        trials = np.concatenate(steps)
        trials = trials[np.abs(trials).max(axis=1) <= reach]
        return self._best_of(self.point + trials * self.slopes.sizes)

    def best_off_plateau(self) -> tuple[Floats, float]:
        """The best point far along the variables that have no effect here, and its gain."""
        effects = np.abs(self.slopes.first[OBJECTIVE]) + np.abs(self.slopes.second)
        idle = np.flatnonzero(effects * STEP <= self.slopes.tolerance).tolist()
        line = np.concatenate([_MAGNITUDES, -_MAGNITUDES])
        trials = [moved(self.point, index, line) for index in idle[:_WEAKEST]]
        return self._best_of(np.concatenate([self.point[None], *trials]))

    def _best_of(self, points: Floats) -> tuple[Floats, float]:
        """The best of the points that can be pulled back onto the constraints, and its gain."""
        points = self.problem.clip(points)
        values = self.problem.evaluate(points)
        allowed = max(1e-12, float(self.slopes.violation(self.slopes.values)))
        if self.active.any():
            movable = self.free if self.free.any() else ~self.free
            back = np.linalg.pinv(self.normals[self.active] * movable, rcond=1e-9)
            for _ in range(8):
                violation = self.slopes.violation(values)
                astray = (violation > 1e-14) & (violation < 1)
                if not astray.any():
                    break
                gaps = self.problem.shortfalls(values[astray]) / self.slopes.units
                correction = gaps[:, self.active] @ back.T * self.slopes.sizes
                points[astray] = self.problem.clip(points[astray] - correction)
                values[astray] = self.problem.evaluate(points[astray])
        objectives = np.where(self.slopes.violation(values) <= allowed, self._merit(values), np.inf)
        best = int(np.argmin(objectives))
        return points[best], float(self._merit(self.slopes.values) - objectives[best])

    def _merit(self, values: Floats) -> Floats:
        """The objective, less what it gains from constraints that hold only to within rounding."""
        gaps = self.problem.shortfalls(values) / self.slopes.units
        return values[..., OBJECTIVE] - np.where(self.active, gaps, 0) @ self.multipliers

    def level_directions(self) -> Floats:
        """Those in which the objective hardly curves, so that the variables may be undecided."""
        curvatures, directions = self._curvature
        rounding = 300 * self.slopes.noise * (directions**2).sum(axis=1) / _CURVATURE_STEP**2
        return _unit(directions[curvatures < _NEARLY_LEVEL + np.minimum(rounding, 0.5)])

    def _steepest(self, gradients: Floats) -> tuple[Floats, Floats, Flags]:
        """The allowed descent, the constraints' multipliers and the variables not held by a bound.

        Several gradients stand for the sides of a corner: the descent is one for them all.
        """
        multipliers = np.zeros(len(self.active))
        if len(gradients) == 1 and not self.active.any():
            held = (self.at_lower & (gradients[0] > 0)) | (self.at_upper & (gradients[0] < 0))
            held |= self.at_lower & self.at_upper
            return np.where(held, 0.0, -gradients[0]), multipliers, ~held
        from scipy.optimize import nnls

        axes, scale = np.eye(len(self.point)), np.abs(gradients).max() or 1.0
        walls = [self.normals[self.active], -self.normals[self.problem.equal]]
        walls += [axes[self.at_lower], -axes[self.at_upper]]
        pulls = np.concatenate([*walls, -gradients / scale])
        # The last equation makes the weights of the gradients add up to one.
        shares = np.arange(len(pulls)) >= len(pulls) - len(gradients)
        goal = np.append(np.zeros(len(self.point)), 1.0)
        weights = nnls(np.vstack([pulls.T, shares]), goal, maxiter=100 * len(pulls))[0]
        weights *= scale / (weights[shares].sum() or 1.0)
        on_active, against_equal, on_lower, on_upper, _ = np.split(
            weights, np.cumsum([len(wall) for wall in walls])
        )
        multipliers[self.active] = on_active
        multipliers[self.problem.equal] -= against_equal
        held = self.at_lower & self.at_upper
        held[self.at_lower] |= on_lower > 1e-8 * scale
        held[self.at_upper] |= on_upper > 1e-8 * scale
        multipliers[np.abs(multipliers) < 1e-8 * scale] = 0
        return weights @ pulls, multipliers, ~held

    def _across_corner(self) -> list[Floats]:
        """Gradient sampling (Burke, Lewis and Overton 2005), for a valley with a sharp floor."""
        count = len(self.point)
        if count == 1 or not self.slopes.has_corner:
            return []
        random, found = np.random.default_rng(0), []
        for radius in (1e-3, 1e-5, 1e-7):
            centres = radius * random.normal(size=(min(8 * count + 16, 200), 1, count))
            steps = radius / 100 * np.concatenate([np.eye(count), -np.eye(count)])
            points = self.point + (centres + steps).reshape(-1, count) * self.slopes.sizes
            values = self.problem.evaluate(points)[:, OBJECTIVE].reshape(len(centres), 2, count)
            up, down = values.swapaxes(0, 1)
            gradients = up - down
            if len(gradients := gradients[np.isfinite(gradients).all(axis=1)]):
                found.append(self._steepest(gradients)[0])
        return found

    @cached_property
    def _curvature(self) -> tuple[Floats, Floats]:
        """The Lagrangian's principal curvatures along the binding constraints, least first."""
        hessian = self._hessian()
        own = np.sqrt(np.abs(np.diag(hessian)))
        # A variable that does not curve on its own is measured against the objective's slope.
        floor = max(1e4 * self.slopes.tolerance, np.abs(self.slopes.first[OBJECTIVE]).max())
        own = np.maximum(own, np.sqrt(floor) or 1.0)
        basis = np.eye(len(own))
        binding = self.normals[self.problem.equal | (self.multipliers != 0)][:, self.free] / own
        if binding.size:
            _, singular, right = np.linalg.svd(_unit(binding))
            basis = right[np.count_nonzero(singular > 1e-8) :]
        basis = basis / own
        curvatures, vectors = np.linalg.eigh(np.nan_to_num(basis @ hessian @ basis.T))
        directions = np.zeros((len(curvatures), len(self.point)))
        directions[:, self.free] = vectors.T @ basis
        return curvatures, directions

    def _hessian(self) -> Floats:
        axes = np.diag(_CURVATURE_STEP * self.slopes.sizes)[self.free]
        rows, columns = np.triu_indices(len(axes), 1)
        weights = np.append(1.0, -self.multipliers / self.slopes.units)

        def bend(steps: Floats) -> Floats:
            up, down = (self.problem.evaluate(self.point + s) for s in (steps, -steps))
            return np.nan_to_num((up + down - 2 * self.slopes.values) @ weights)

        own, hessian = bend(axes), np.zeros((len(axes), len(axes)))
        for first in range(0, len(rows), 4096):
            i, j = rows[first : first + 4096], columns[first : first + 4096]
            hessian[i, j] = (bend(axes[i] + axes[j]) - own[i] - own[j]) / 2
        return (hessian + hessian.T + np.diag(own)) / _CURVATURE_STEP**2


def _unit(directions: Floats) -> Floats:
    lengths = np.abs(directions).max(axis=1, keepdims=True, initial=0)
    return directions / np.where(lengths > 0, lengths, 1.0)

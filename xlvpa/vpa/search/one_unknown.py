"""The local minimum in one unknown, for many replicates at once.

A selectivity scaled by its maximum puts kinks in the objective, and a minimum may lie on one.
So the search keeps a bracket, and steps to where its tangents meet when the slope jumps.
"""

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.vpa.search.common import TOLERANCE, Objective, Point, Status

_MOST_STEPS = 80
#: After this many, every other step halves the bracket, which cannot be slow.
_QUICK_STEPS = 8
_LONGEST_STEP = 0.5
#: A slope that changes this many times faster than the curvature explains has jumped.
_KINK = 5.0
#: The rows of a sample of the objective, which is an array by row and replicate.
_POSITION, _VALUE, _SLOPE = range(3)


def minimise_one(
    objective: Objective, start: Floats, bounds: tuple[float, float], curvature: Floats | float
) -> tuple[Point, Integers]:
    """The best point and the status of each replicate. `curvature` is a guess, or NaN."""
    active = np.arange(start.shape[-1])
    best = objective(start, active)
    status = np.where(np.isfinite(best.value), Status.UNFINISHED, Status.INFEASIBLE)
    # Samples at the lower and the upper end of the bracket. An untried bound has no value.
    ends = np.full((2, 3, len(active)), np.nan)
    ends[:, _POSITION] = np.array(bounds)[:, None]
    # An imagined point from which the first secant has the guessed curvature.
    other = _sample(best)
    other[_POSITION] += 1
    other[_SLOPE] += curvature
    active = active[status == Status.UNFINISHED]

    for steps in range(_MOST_STEPS):
        here = best.take(active)
        sample = _sample(here)
        side = (sample[_SLOPE] < 0).astype(int)
        ahead = ends[side, :, active].T
        step = _step(sample, here.hessian[0, 0], other[:, active], ahead)
        done = ~(np.abs(step) > TOLERANCE)
        room = ahead[_POSITION] - sample[_POSITION]
        if steps >= _QUICK_STEPS and steps % 2:
            step = np.where(np.isnan(ahead[_VALUE]), step, room / 2)
        blocked = ~np.isfinite(ahead[_VALUE]) & (np.abs(room) < 4 * TOLERANCE)
        status[active[done]] = np.where(blocked[done], Status.BOUND, Status.CONVERGED)
        active, here, side, step = active[~done], here.take(~done), side[~done], step[~done]
        if not active.size:
            break

        trial = objective(here.unknowns + step, active)
        better = trial.improves_on(here)
        other[:, active] = np.where(better, _sample(here), _sample(trial))
        ends[np.where(better, 1 - side, side), :, active] = other[:, active].T
        best.put(active[better], trial.take(better))
    return best, status


def _sample(point: Point) -> Floats:
    return np.array([point.unknowns[0], point.value, point.gradient[0]])


def _step(here: Floats, curvature: Floats, other: Floats, ahead: Floats) -> Floats:
    """The next move, from samples here, at the last other point and at the downhill end."""
    position, value, slope = here
    secant = (other[_SLOPE] - slope) / (other[_POSITION] - position)
    smooth = (secant > 0) & (secant < _KINK * curvature)
    step = -slope / np.where(smooth, secant, np.maximum(curvature, 1e-300))
    step = np.clip(step, -_LONGEST_STEP, _LONGEST_STEP)

    room, jump = ahead[_POSITION] - position, ahead[_SLOPE] - slope
    bracketed = ahead[_SLOPE] * slope < 0
    kinked = bracketed & (jump / room > _KINK * curvature)
    meeting = (value - ahead[_VALUE] + ahead[_SLOPE] * room) / jump
    step = np.where(kinked & (meeting / room >= 0), meeting, step)
    # With the minimum at the bracket's far end, halving finds it; an untried bound is tried.
    shortened = np.where(np.isnan(ahead[_VALUE]), room, room / 2)
    return np.where((step / room >= 1) | (room == 0), shortened, step)

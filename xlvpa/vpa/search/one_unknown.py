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


def minimise_one(
    objective: Objective, start: Floats, bounds: tuple[float, float], curvature: Floats | float
) -> tuple[Point, Integers]:
    """The best point and the status of each replicate. `curvature` is a guess, or NaN."""
    active = np.arange(start.shape[-1])
    best = objective(start, active)
    status = np.where(np.isfinite(best.value), Status.UNFINISHED, Status.INFEASIBLE)
    # Position, value and slope of the bracket's ends and of the last other point.
    ends = np.full((2, 3, len(active)), np.nan)
    ends[:, 0] = np.array(bounds)[:, None]
    # An imagined point from which the first secant has the guessed curvature.
    other = _known(best)
    other[0] += 1
    other[2] += curvature
    active = active[status == Status.UNFINISHED]

    for steps in range(_MOST_STEPS):
        here = best.take(active)
        known = _known(here)
        side = (known[2] < 0).astype(int)
        ahead = ends[side, :, active].T
        step = _step(known, here.hessian[0, 0], other[:, active], ahead)
        done = ~(np.abs(step) > TOLERANCE)
        if steps >= _QUICK_STEPS and steps % 2:
            step = np.where(np.isnan(ahead[1]), step, (ahead[0] - known[0]) / 2)
        blocked = ~np.isfinite(ahead[1]) & (np.abs(ahead[0] - known[0]) < 4 * TOLERANCE)
        status[active[done]] = np.where(blocked[done], Status.BOUND, Status.CONVERGED)
        active, here, side, step = active[~done], here.take(~done), side[~done], step[~done]
        if not active.size:
            break

        trial = objective(here.unknowns + step, active)
        better = trial.improves_on(here)
        other[:, active] = np.where(better, _known(here), _known(trial))
        ends[np.where(better, 1 - side, side), :, active] = other[:, active].T
        best.put(active[better], trial.take(better))
    return best, status


def _known(point: Point) -> Floats:
    return np.array([point.unknowns[0], point.value, point.gradient[0]])


def _step(here: Floats, curvature: Floats, other: Floats, ahead: Floats) -> Floats:
    position, value, slope = here
    secant = (other[2] - slope) / (other[0] - position)
    smooth = (secant > 0) & (secant < _KINK * curvature)
    step = -slope / np.where(smooth, secant, np.maximum(curvature, 1e-300))
    step = np.clip(step, -_LONGEST_STEP, _LONGEST_STEP)

    room, jump = ahead[0] - position, ahead[2] - slope
    bracketed = ahead[2] * slope < 0
    kinked = bracketed & (jump / room > _KINK * curvature)
    meeting = (value - ahead[1] + ahead[2] * room) / jump
    step = np.where(kinked & (meeting / room >= 0), meeting, step)
    # With the minimum at the bracket's far end, halving finds it; an untried bound is tried.
    shortened = np.where(np.isnan(ahead[1]), room, room / 2)
    return np.where((step / room >= 1) | (room == 0), shortened, step)

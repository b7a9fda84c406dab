"""The local minimum in several unknowns: damped Newton steps, for many replicates at once.

Steps are taken in each cohort's size, 1 / (1 - exp(-F)) for each fish caught. Abundance is almost
linear in that, whereas in ln F it flattens out at a high F and stalls the search.
"""

import numpy as np

from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.vpa.search.common import TOLERANCE, Objective, Point, Status
from xlvpa.vpa.search.kinks import follow_kinks
from xlvpa.vpa.search.linear_systems import solve_each

_MOST_STEPS = 60
#: A cohort grows or shrinks by at most this factor in one step.
_MOST_GROWTH = 4.0
_FIRST_DAMPING = 1e-2
_STALLED = 1e3
#: Relative to the point's scale; lets an unknown that nothing depends on stay where it is.
_LEAST_CURVATURE = 1e-13


def minimise_many(
    objective: Objective, start: Floats, low: Floats, high: Floats
) -> tuple[Point, Integers]:
    """The best point and the status of each replicate. Bounds are shaped like `start`."""
    active = np.arange(start.shape[-1])
    best = objective(start, active)
    status = np.where(np.isfinite(best.value), Status.UNFINISHED, Status.INFEASIBLE)
    damping = np.zeros(len(active))
    active = active[status == Status.UNFINISHED]

    for _ in range(_MOST_STEPS):
        here = best.take(active)
        target, damping[active] = _next(here, low[:, active], high[:, active], damping[active])
        moving = np.abs(target - here.unknowns).max(axis=0, initial=0) > TOLERANCE
        status[active[~moving]] = Status.CONVERGED
        moving &= damping[active] < _STALLED
        active, here = active[moving], here.take(moving)
        if not active.size:
            break

        trial = objective(target[:, moving], active)
        better = trial.improves_on(here)
        best.put(active[better], trial.take(better))
        eased = np.where(damping[active] > _FIRST_DAMPING, damping[active] / 5, 0)
        damping[active] = np.where(better, eased, _stiffer(damping[active]))

    stalled = np.flatnonzero((status == Status.UNFINISHED) | (damping > 1))
    if stalled.size:
        finished = follow_kinks(objective, best, stalled, low, high)
        status[stalled] = np.where(finished, Status.CONVERGED, Status.UNFINISHED)
    room = np.minimum(best.unknowns - low, high - best.unknowns)
    on_bound = ((room < 10 * TOLERANCE) & (low < high)).any(axis=0)
    status[on_bound & (status == Status.CONVERGED)] = Status.BOUND
    return best, status


def _stiffer(damping: Floats) -> Floats:
    return np.maximum(damping * 8, _FIRST_DAMPING)


def _size(log_F: Floats) -> Floats:
    return -1 / np.expm1(-np.exp(log_F))


def _next(point: Point, low: Floats, high: Floats, damping: Floats) -> tuple[Floats, Floats]:
    """The next unknowns, and the damping that made the system positive definite."""
    F, size = np.exp(point.unknowns), _size(point.unknowns)
    d_log_F = -np.expm1(F) / F
    gradient, hessian = point.gradient * d_log_F, point.hessian * d_log_F * d_log_F[:, None]
    least = np.maximum(_size(high) / size, 1 / _MOST_GROWTH) - 1
    most = np.minimum(_size(low) / size, _MOST_GROWTH) - 1

    identity = np.eye(len(F))[:, :, None]
    floor = _LEAST_CURVATURE * point.scale
    diagonal = np.abs(np.einsum("ppb->pb", hessian)) + np.abs(gradient) + floor
    held = np.where(gradient > 0, least > -1e-13, most < 1e-13)
    growth, pending = np.zeros(F.shape), np.arange(F.shape[-1])
    for _ in range(len(F) + 20):
        damped = hessian[..., pending] + identity * (damping * diagonal + floor)[:, pending]
        step, positive = _newton(damped, gradient[:, pending], held[:, pending], growth[:, pending])
        damping[pending[~positive]] = _stiffer(damping[pending[~positive]])
        # An unknown that would overshoot stops at its limit, and the rest are solved again.
        allowed = np.clip(step, least[:, pending], most[:, pending])
        stopped = (allowed != step) & positive & ~held[:, pending]
        held[:, pending] |= stopped
        growth[:, pending[positive]] = allowed[:, positive]
        pending = pending[~positive | stopped.any(axis=0)]
        if not pending.size:
            break
    return np.clip(np.log(-np.log1p(-1 / (size * (1 + growth)))), low, high), damping


def _newton(hessian: Floats, gradient: Floats, held: Flags, given: Floats) -> tuple[Floats, Flags]:
    """Newton's step, with the `held` unknowns taking their `given` step."""
    pull = gradient + np.einsum("pqb,qb->pb", hessian, given * held)
    system = np.where(held[:, None] | held[None], np.eye(len(held))[:, :, None], hessian)
    solution, positive = solve_each(system, np.where(held, given, -pull)[:, None])
    return solution[:, 0], positive

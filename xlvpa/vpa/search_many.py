"""The local minimum in several unknowns: damped Newton steps, for many replicates at once."""

import numpy as np

from xlvpa.arrays import Flags, Floats, Integers
from xlvpa.vpa.linear import solve_each
from xlvpa.vpa.search import TOLERANCE, Objective, Point, Status

_MOST_STEPS = 200
_LONGEST_STEP = 1.0
_FIRST_DAMPING = 1e-2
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
        here, lowest, highest = best.take(active), low[:, active], high[:, active]
        held = np.where(here.gradient > 0, here.unknowns <= lowest, here.unknowns >= highest)
        step, damping[active] = _damped_step(here, held, damping[active])
        done = ~(np.abs(step).max(axis=0) > TOLERANCE)
        on_bound = (held & (lowest < highest)).any(axis=0)
        status[active[done]] = np.where(on_bound[done], Status.BOUND, Status.CONVERGED)
        target = np.clip(here.unknowns + step, lowest, highest)[:, ~done]
        active, here = active[~done], here.take(~done)
        if not active.size:
            break

        trial = objective(target, active)
        better = trial.improves_on(here)
        best.put(active[better], trial.take(better))
        eased = np.where(damping[active] > _FIRST_DAMPING, damping[active] / 5, 0)
        damping[active] = np.where(better, eased, _stiffer(damping[active]))
    return best, status


def _stiffer(damping: Floats) -> Floats:
    return np.maximum(damping * 8, _FIRST_DAMPING)


def _damped_step(point: Point, held: Flags, damping: Floats) -> tuple[Floats, Floats]:
    """Damping grows until the system is positive definite, so the step always leads down."""
    identity = np.eye(len(held))[:, :, None]
    hessian = np.where(held[:, None] | held[None], identity, point.hessian)
    downhill = np.where(held, 0, -point.gradient)[:, None]
    floor = _LEAST_CURVATURE * point.scale
    diagonal = np.abs(np.einsum("ppb->pb", hessian)) + np.abs(point.gradient) + floor
    step, pending = np.zeros(held.shape), np.arange(held.shape[-1])
    for _ in range(20):
        added = identity * (damping * diagonal + floor)[:, pending]
        solution, positive = solve_each(hessian[..., pending] + added, downhill[..., pending])
        step[:, pending] = solution[:, 0]
        pending = pending[~positive]
        if not pending.size:
            break
        damping[pending] = _stiffer(damping[pending])
    longest = np.abs(step).max(axis=0, initial=0)
    return step * (_LONGEST_STEP / np.maximum(longest, _LONGEST_STEP)), damping

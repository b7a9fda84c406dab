"""Finishing a search in several unknowns that has stalled on a kink.

Newton's steps keep crossing the crease where two ages tie for the largest F. BFGS with a weak
Wolfe line search learns the crease and follows it (Lewis and Overton's method).
"""

import numpy as np

from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.vpa.search.common import TOLERANCE, Objective, Point
from xlvpa.vpa.search.linear_systems import solve_each

_MOST_TRIALS = 600
_DECREASE, _CURVATURE = 1e-4, 0.5


def follow_kinks(
    objective: Objective, best: Point, rows: Integers, low: Floats, high: Floats
) -> Flags:
    """Improve `best` at `rows` in place, and tell which of them finished."""
    here, low, high = best.take(rows), low[:, rows], high[:, rows]
    free = (here.unknowns > low) & (here.unknowns < high)
    identity = np.eye(len(free))[:, :, None]
    inverse, positive = solve_each(
        np.where(free[:, None] & free, here.hessian, identity), identity * 1.0
    )
    inverse = np.where(positive, inverse, identity / here.scale) * (free[:, None] & free)
    length, short, long = np.ones(len(rows)), np.zeros(len(rows)), np.full(len(rows), np.inf)
    active = np.arange(len(rows))

    for _ in range(_MOST_TRIALS):
        step = -length * np.einsum("pqb,qb->pb", inverse, here.gradient)
        width = np.abs(step).max(axis=0) * np.minimum((long - short) / length, 1)
        active = active[width[active] > TOLERANCE / 100]
        if not active.size:
            break
        start, step = here.take(active), step[:, active]
        wanted = start.unknowns + step
        trial = objective(np.clip(wanted, low[:, active], high[:, active]), rows[active])
        descent, change = (start.gradient * step).sum(axis=0), trial.gradient - start.gradient
        fell = trial.value < start.value + _DECREASE * descent
        fell &= (trial.unknowns == wanted).all(axis=0)
        levelled = (trial.gradient * step).sum(axis=0) > _CURVATURE * descent
        lower = trial.value < best.value[rows[active]]
        best.put(rows[active[lower]], trial.take(lower))

        long[active[~fell]] = length[active[~fell]]
        short[active[fell]] = length[active[fell]]
        length = np.where(np.isinf(long), 2 * short, (short + long) / 2)
        taken = fell & levelled
        moved = active[taken]
        here.put(moved, trial.take(taken))
        inverse[..., moved] = _updated(inverse[..., moved], step[:, taken], change[:, taken])
        length[moved], short[moved], long[moved] = 1, 0, np.inf
    return ~np.isin(np.arange(len(rows)), active)


def _updated(inverse: Floats, step: Floats, change: Floats) -> Floats:
    scaled = step / (step * change).sum(axis=0)
    mapped = np.einsum("pqb,qb->pb", inverse, change)
    cross = scaled[:, None] * mapped
    along = step + scaled * (change * mapped).sum(axis=0)
    return inverse - cross - cross.swapaxes(0, 1) + scaled[:, None] * along

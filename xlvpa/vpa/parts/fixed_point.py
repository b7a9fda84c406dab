"""Last-year F that agrees with the past F which it itself implies."""

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.vpa.catch_equations import LAST_NEWTON_STEP
from xlvpa.vpa.parts.backward import BackCalculation
from xlvpa.vpa.parts.catches import Catches
from xlvpa.vpa.parts.dual import Dual
from xlvpa.vpa.parts.last_year import LastYearRule, mean_of_ages
from xlvpa.vpa.search.linear_systems import solve_each

_MOST_STEPS = 40
_LONGEST_STEP = 3.0
#: The F of an age that was not fished in the years that the rule looks at.
_NO_F = 1e-30


def solve_last_year(
    rule: LastYearRule,
    backward: BackCalculation,
    catches: Catches,
    unknowns: Floats,
    guess: Floats | None = None,
    last_step: float = LAST_NEWTON_STEP,
) -> tuple[Floats, Floats]:
    """ln F by age and replicate, and its derivative by age, unknown and replicate.

    Newton's method runs on the few years that the rule looks at. NaN where it finds no answer.
    """
    target = rule.loading @ unknowns + rule.offset[:, None]
    if catches.change_in_F is not None:
        target[:-1] += catches.change_in_F
    (ages, replicates), loading = target.shape, rule.loading[:, :, None]
    if rule.pattern is None:
        derivative = np.broadcast_to(loading, (*rule.loading.shape, replicates))
        if rule.oldest_weights is not None:
            derivative = derivative.copy()
            target[-1], shares = mean_of_ages(rule.oldest_weights, target)
            derivative[-1] = rule.loading.T @ shares
        return target, derivative

    log_F = np.tile(target[-1], (ages, 1)) if guess is None else guess.copy()
    log_F = np.where(np.isnan(log_F), target[-1], log_F)
    derivative = np.empty((*rule.loading.shape, replicates))
    identity = np.eye(ages)[:, :, None]
    active = np.arange(replicates)
    for _ in range(_MOST_STEPS):
        current = log_F[:, active]
        factor = _pattern(rule, backward, catches.take(active), current)
        gap = target[:, active] + np.log(factor.value) - current
        jacobian = identity - (factor.change / factor.value).swapaxes(0, 1)
        right = np.concatenate([gap[:, None], loading.repeat(len(active), axis=-1)], axis=1)
        if rule.oldest_weights is not None:
            oldest, shares = mean_of_ages(rule.oldest_weights, current)
            right[-1, 0] = gap[-1] = oldest - current[-1]
            jacobian[-1], right[-1, 1:] = identity[-1] - shares, 0
        solution, stable = solve_each(jacobian, right)
        # Where Newton's step would lead away, plain substitution leads to the stable answer.
        step = np.where(stable, solution[:, 0], gap)
        longest = np.where(factor.value <= 2 * _NO_F, np.inf, _LONGEST_STEP)
        log_F[:, active] = current + np.clip(step, -longest, longest)
        derivative[..., active] = solution[:, 1:]
        active = active[(np.abs(step) > last_step).any(axis=0)]
        if not active.size:
            break
    log_F[:, active] = np.nan
    return log_F, derivative


def _pattern(
    rule: LastYearRule, backward: BackCalculation, catches: Catches, log_F: Floats
) -> Dual:
    assert rule.pattern is not None
    ages, first = len(log_F), backward.years - 1 - rule.back_years
    population = backward.run(np.exp(log_F), catches, first)
    dN = backward.tangents(population, np.eye(ages)[:, :, None])
    # An age that was then inside the plus group had that group's F.
    cells = (
        np.arange(rule.back_years)[:, None],
        np.minimum(np.arange(ages), backward.oldest[first:-1, None]),
    )
    change = (population.slope[cells][:, :, None] * dN[cells]).transpose(2, 0, 1, 3)
    return rule.pattern(Dual(population.F[cells], change), catches) + _NO_F

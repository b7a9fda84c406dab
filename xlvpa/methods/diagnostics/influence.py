"""How far the last year's stock moves with M and with each index.

Each is a share of the estimate, and NaN if the refit fails. The refits keep the fit's ridge and
do not diagnose themselves, which makes them cheaper than the scenarios of `sensitivity`.
"""

from dataclasses import replace
from operator import attrgetter

import numpy as np

from xlvpa.core.errors import XlvpaError
from xlvpa.core.text import Text
from xlvpa.methods.models.sensitivity import without_each_index
from xlvpa.vpa.results import Fit
from xlvpa.vpa.retrospective import QUANTITIES, judged_by
from xlvpa.vpa.solution import solve

#: With an F for each age, one index may be all that is known of a cohort. This share of its
#: weight still fixes that F, and has no say in what the other indices cover.
_TRACE = 1e-4


def effect_of_m(fit: Fit, change: float) -> float:
    """That of multiplying every M by 1 + `change`."""
    return _effect(fit, M=fit.stock.M * (1 + change))


def effects_of_indices(fit: Fit) -> dict[Text, float]:
    """That of leaving out each index, by its title; none unless two or more took part."""
    trace = _TRACE if len(fit.terminal_F) > 1 else 0
    return {title: _effect(fit, indices=kept) for title, kept in without_each_index(fit, trace)}


def _effect(fit: Fit, **changes: object) -> float:
    try:
        refit = solve(
            fit.stock.replace(**changes), replace(fit.settings, index=()), np.log(fit.terminal_F)
        )
    except XlvpaError:
        return np.nan
    quantity = attrgetter(QUANTITIES[judged_by(fit.stock)])
    with np.errstate(all="ignore"):
        return float(quantity(refit)[-1] / quantity(fit)[-1] - 1)

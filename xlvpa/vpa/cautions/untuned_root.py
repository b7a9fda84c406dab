"""Whether the root of an untuned VPA can be trusted.

Nothing but the ratio of the two oldest ages' last catches fixes that root, so error in them can
move it far. Each score is scaled to warn above 1; docs/reliability.md has how well they do.
"""

from dataclasses import replace

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.setting_keys import said
from xlvpa.core.stock import FEWEST_YEARS
from xlvpa.core.text import Text
from xlvpa.vpa.results import Fit
from xlvpa.vpa.retrospective import peel
from xlvpa.vpa.solution import estimator_for

_LOW_ROOT, _HIGH_ROOT = 12.0, 2.3
#: The F of the past that the last year's is held against: a high one, but not the odd peak.
_HIGH_QUANTILE = 0.9
_PEELS = 3
#: A peel with no root has lost it towards F = 0, and counts as a stock this many times as large.
_MOST_REVISION = 3.3
_REMEDY = Text(
    " Do not base catch advice on it as it stands: tune to an index with last_year = ratio, or "
    "give an F known from other evidence with last_year = given and terminal_f.",
    "このままでは漁獲量の算定に使えません。"
    f"{said('last_year', 'ratio').ja}として指標値でチューニングするか、ほかの情報から分かる F を"
    f"{said('last_year', 'given').ja}と{said('terminal_f').ja}で与えてください。",
)


@np.errstate(all="ignore")
def with_root_scores(fit: Fit) -> Fit:
    """The fit with its two scores, and a warning if either is above 1."""
    if fit.settings.last_year not in ("mean", "effort"):
        return fit
    sensitivity = _sensitivity(fit)
    of_all_ages = np.nanmean(fit.F, axis=0)
    fall = float(np.quantile(of_all_ages, _HIGH_QUANTILE) / of_all_ages[-1])
    exploitation = _exploitation(fit)
    rise, revision = float(exploitation[-1] / np.median(exploitation)), _revision(fit)
    low, high = sensitivity * fall / _LOW_ROOT, rise * revision / _HIGH_ROOT
    warnings = fit.warnings
    if low > 1:
        warnings += (_too_low(fit, sensitivity) + _REMEDY,)
    elif high > 1:
        warnings += (_too_high(fit, rise, revision) + _REMEDY,)
    return replace(fit, low_root_score=low, high_root_score=high, warnings=warnings)


def _sensitivity(fit: Fit) -> float:
    """About how many percent the root moves when the oldest age's last catch moves by one.

    The equation flattens towards the false root at F = 0, so this grows without limit there.
    """
    model = estimator_for(fit.stock, fit.settings).model
    root = np.log(fit.terminal_F)[:, None]
    _, derivative = model.last_year(model.catches, root)
    below, oldest = derivative[-2:, 0, 0]
    return float(1 / np.abs(below - oldest))


def _size(fit: Fit) -> Floats:
    return fit.total_N if fit.stock.weight is None else fit.biomass


def _exploitation(fit: Fit) -> Floats:
    per_fish = 1 if fit.stock.weight is None else fit.weight
    return np.nansum(fit.catch * per_fish, axis=0) / _size(fit)


def _revision(fit: Fit) -> float:
    """The median ratio of the stock as earlier years' fits had it to the stock as it is now."""
    ratios = []
    for dropped in range(1, min(_PEELS, len(fit.years) - FEWEST_YEARS) + 1):
        try:
            ratios.append(_size(peel(fit, dropped))[-1] / _size(fit)[-1 - dropped])
        except EstimationError:
            ratios.append(_MOST_REVISION)
        except InputError:
            continue
    return min(float(np.median(ratios)), _MOST_REVISION) if ratios else 1.0


def _too_low(fit: Fit, sensitivity: float) -> Text:
    F = f"{fit.terminal_F[0]:.3g}"
    return Text(
        f"The untuned VPA may overestimate the stock several times. Its terminal F of {F} is low, "
        "near the false root F = 0, where noise in the catch decides it: each 1% of error in the "
        f"oldest age's last catch moves F by about {sensitivity:.0f}%.",
        f"チューニングなしの VPA が資源量を数倍に過大評価しているおそれがあります。ターミナル F"
        f"（{F}）が低く、見かけの解 F = 0 に近いため、漁獲尾数の誤差で値が決まってしまいます。"
        f"最近年の最高齢の漁獲尾数が 1% 違うと、F は約 {sensitivity:.0f}% 変わります。",
    )


def _too_high(fit: Fit, rise: float, revision: float) -> Text:
    year, times = fit.years[-1], f"{revision:.1f}"
    over = Text("over ", "以上") if revision == _MOST_REVISION else Text("", "")
    earlier = Text(
        f"fits without the last 1 to {_PEELS} years make the stock {over.en}{times} times as large",
        f"直近の 1〜{_PEELS} 年を除いて計算すると資源量は {times} 倍{over.ja}になります",
    )
    return Text(
        f"The untuned VPA may underestimate the stock. The exploitation rate of {year} is "
        f"{rise:.1f} times its usual level, and {earlier.en}. With no index, a rise in F cannot "
        "be told from error in the last catches.",
        f"チューニングなしの VPA が資源量を過小評価しているおそれがあります。{year}年の漁獲割合は"
        f"平年の {rise:.1f} 倍で、{earlier.ja}。指標値がないと、F の上昇と近年の漁獲尾数の誤差を"
        "区別できません。",
    )

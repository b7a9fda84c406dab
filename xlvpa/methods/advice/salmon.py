"""MSY for fish that spawn once."""

import math
from dataclasses import dataclass

from xlvpa.core.errors import EstimationError
from xlvpa.methods.advice.msy import require_ceiling
from xlvpa.methods.advice.recruitment.curve import RecruitCurve


@dataclass(frozen=True)
class SalmonMsy:
    """The largest lasting surplus, in the unit of the spawners and recruits.

    Attributes:
        Emsy: The escapement that gives it.
        MSY: Recruits less spawners there.
        Fmsy: The F that leaves Emsy; NaN if natural deaths alone take more than the surplus.
    """

    Emsy: float
    MSY: float
    Fmsy: float


def salmon_msy(curve: RecruitCurve, M: float = 0.0) -> SalmonMsy:
    """For fish that spawn once: the escapement E with the most R - E, and F = ln(R / E) - M.

    Args:
        curve: `fit_recruitment(...).curve`, with spawners and recruits counted in one unit.
        M: The natural mortality from return to spawning.
    Returns:
        A `SalmonMsy`.
    Source:
        The FRA's stock analysis manual, chapter 8.
    Example:
        >>> pairs = toolbox.make_pairs([10, 20, 40, 60, 80], [30, 60, 90, 90, 90])
        >>> round(toolbox.salmon_msy(toolbox.fit_recruitment(pairs).curve).MSY)
        60
    """
    from scipy.special import lambertw

    require_ceiling(curve)
    if curve.alpha <= 1:
        raise EstimationError.saying(
            f"Emsy does not exist: the curve's a is {curve.alpha:.4g}, so recruits never "
            "outnumber spawners. Check that both are counted in the same unit.",
            f"Emsy は存在しません。a が {curve.alpha:.4g} で、加入尾数が親魚尾数を"
            "上回りません。両者の単位が同じか確認してください。",
        )
    if curve.model == "ricker":
        escapement = float(1 - lambertw(math.e / curve.alpha).real) / curve.beta
    elif curve.model == "beverton_holt":
        escapement = (math.sqrt(curve.alpha) - 1) / curve.beta
    else:
        escapement = curve.beta
    recruits = float(curve(escapement))
    F = math.log(recruits / escapement) - M
    return SalmonMsy(escapement, recruits - escapement, F if F > 0 else math.nan)

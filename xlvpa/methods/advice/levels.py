"""The reference points in force, each adopted or else estimated, and the control rule on them."""

import math
from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.text import Text
from xlvpa.methods.advice.msy import Msy, msy
from xlvpa.methods.advice.options import FMSY_AT_AGE
from xlvpa.methods.advice.per_recruit import named_f
from xlvpa.methods.advice.projection.plan import Plan, said
from xlvpa.methods.advice.recruitment.result import Recruitment
from xlvpa.methods.advice.schedule import Schedule
from xlvpa.vpa.results import Progress


@dataclass(frozen=True)
class Levels:
    """The reference points in force. Under a constant F, any that is unknown is NaN."""

    Fmsy: float
    target: float
    limit: float
    ban: float

    def rule(self, ssb: Floats, beta: float) -> Floats:
        """Japan's control rule: beta × Fmsy, cut in a line from the limit to 0 at the ban level."""
        if self.limit == self.ban:
            return np.where(ssb >= self.limit, beta * self.Fmsy, 0.0)
        return beta * self.Fmsy * np.clip((ssb - self.ban) / (self.limit - self.ban), 0, 1)


@dataclass(frozen=True, eq=False)
class Basis:
    """The reference points of a plan, and what they rest on."""

    current: Schedule
    recruitment: Recruitment
    levels: Levels
    #: With the selectivity of Fmsy.
    at_msy: Schedule
    msy: Msy | None
    warnings: list[Text]

    def fishing_at(self, plan: Plan, key: str) -> tuple[float | None, Floats]:
        """The number that an F of the plan stands for, and its selectivity."""
        F, fished = getattr(plan, key), self.current
        if F == "Fmsy":
            F, fished = self.levels.Fmsy, self.at_msy
        elif isinstance(F, str):
            F = named_f(F, fished, self.recruitment.pairs)
        elif isinstance(F, tuple):
            F, fished = max(F), fished if len(F) == 1 else fished.fished_at(F, key)
        return F, fished.selectivity


def basis_of(
    plan: Plan, schedule: Schedule, recruitment: Recruitment, progress: Progress | None
) -> Basis:
    proxy, at_msy = plan.fmsy, schedule
    if isinstance(proxy, str):
        proxy = named_f(proxy, schedule, recruitment.pairs)
    if adopted := plan.fmsy_at_age:
        proxy, at_msy = max(adopted), schedule.fished_at(adopted, FMSY_AT_AGE.key)
    yields: Msy | None
    given = (proxy, plan.target, plan.limit, plan.ban)
    try:
        yields = msy(
            at_msy,
            recruitment,
            method=plan.msy_method,
            proxy=proxy,
            progress=progress,
            **plan.noise_options,
        )
    except EstimationError as error:
        needs_fmsy = "Fmsy" in (plan.constant_f, plan.interim_f) and proxy is None
        needs_levels = plan.constant_f is None and None in (proxy, plan.limit, plan.ban)
        if needs_fmsy or needs_levels:
            raise EstimationError(*error.problems, _WITHOUT_MSY) from None
        yields, warnings, found = None, [p.text for p in error.problems], [math.nan] * 4
    else:
        warnings = list(yields.warnings)
        found = [yields.Fmsy, yields.SSBmsy, yields.limit, yields.ban]
    levels = Levels(*(ours if own is None else own for own, ours in zip(given, found, strict=True)))
    if levels.ban > levels.limit:
        raise InputError.saying(
            f"The ban level, {levels.ban:.6g}, is above the limit level, {levels.limit:.6g}. "
            "Give a lower ban or a higher limit.",
            f"禁漁水準 {levels.ban:.6g} が限界管理基準値 {levels.limit:.6g} を上回っています。"
            "「禁漁水準（ban）」を下げるか「限界管理基準値（limit）」を上げてください。",
        )
    return Basis(schedule, recruitment, levels, at_msy, yields, warnings)


_WITHOUT_MSY = Text(
    "To project all the same, give constant_f, or a proxy as fmsy. If there is no "
    "equilibrium, the control rule needs target, limit and ban too.",
    f"それでも将来予測を行うには、{said('constant_f').ja}か{said('fmsy').ja}を指定してください。"
    f"平衡状態がない場合、漁獲管理規則には{said('target').ja}・{said('limit').ja}・"
    f"{said('ban').ja}も必要です。",
)

"""Where a projection of a VPA starts, and all in it that does not depend on the management."""

from dataclasses import replace

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.methods.advice.levels import Basis
from xlvpa.methods.advice.projection.plan import Plan, said
from xlvpa.methods.advice.projection.runs import Start
from xlvpa.methods.advice.recruitment.releases import Stocking
from xlvpa.methods.advice.recruitment.variation import LastSeen, Variation, variation_of
from xlvpa.methods.advice.schedule import Schedule
from xlvpa.vpa.results import Bootstrap, Fit, catch_in_weight

_FEWEST_RUNS_TO_SHARE = 100


class Future:
    def __init__(
        self, fit: Fit, bootstrap: Bootstrap | None, plan: Plan, basis: Basis, seed: int
    ) -> None:
        current, recruitment = basis.current, basis.recruitment
        self.first_year, self.recruitment = int(fit.years[-1]) + 1, recruitment
        kept = np.flatnonzero(bootstrap.converged if bootstrap else True)[: plan.runs]
        rows = kept[np.arange(plan.runs) % len(kept)]
        N, ssb, mean_F, recruits = (
            np.atleast_2d(getattr(bootstrap or fit, name))
            for name in ("next_N", "ssb", "mean_F", "recruitment")
        )
        #: How many bootstrap replicates the runs start from; 0 if they start from the fit.
        self.replicates = len(kept) if bootstrap else 0
        past_ssb = ssb[rows, ssb.shape[1] - recruitment.pairs.lag :]
        self.start = Start(N[rows, : len(current.M)], past_ssb)
        #: The weight caught in the VPA's last year.
        self.last_catch = float(catch_in_weight(fit)[-1])
        #: One for each year, with the current selectivity.
        self.schedules = (_first_year(fit, current), *[current] * (plan.years - 1))

        self.variation = variation_of(recruitment, **plan.noise_options)
        if len(self.variation.parts) > 1 and plan.runs < _FEWEST_RUNS_TO_SHARE:
            raise InputError(_TOO_FEW_RUNS)
        #: Released fish among each year's recruits.
        self.added = _added_recruits(plan, recruitment.pairs.stocking)
        last = self._given_next() or self._last_seen(fit.years, ssb, recruits, rows)
        #: What the curve is multiplied by, by year and run.
        self.shocks = self.variation.factors(plan.years, plan.runs, seed, last)
        #: What the intervals of the runs include and leave out.
        self.scope = _scope(bootstrap, self.variation)

        recent = slice(-current.f_years, None)
        usual = fit.mean_F[recent].sum()
        effort = mean_F[rows, recent].sum(axis=1) / usual if usual else np.ones(plan.runs)
        #: By run. A replicate with more fish took the same catches, so its current F is lower.
        self.current_F = current.current_F * effort
        #: The years before this one are fished at `interim_F`, unless their catch is given.
        self.abc_step = _abc_step(plan, self.first_year)
        F, self.interim_selectivity = basis.fishing_at(plan, "interim_f")
        self.interim_F = self.current_F if F is None or plan.interim_f == "Fcurrent" else F

    def fished_with(self, selectivity: Floats) -> list[Schedule]:
        """Each year's biology, with the interim selectivity and then this one."""
        return [
            replace(one, selectivity=self.interim_selectivity if n < self.abc_step else selectivity)
            for n, one in enumerate(self.schedules)
        ]

    def _given_next(self) -> LastSeen | None:
        """The wild part of `next_recruitment`, whose residual starts the series anew."""
        start, spawning = self.start, self.schedules[0].spawning(self.schedules[0].current_F)
        spawners = start.past_ssb[:, 0] if start.past_ssb.size else start.N @ spawning
        wild = start.N[:, 0] - self.added
        return LastSeen(spawners, wild, 0) if ((wild > 0) & (spawners > 0)).all() else None

    def _last_seen(
        self, years: Integers, ssb: Floats, recruits: Floats, rows: Integers
    ) -> LastSeen | None:
        """The VPA's last recruits, whether or not the curve was fitted to them."""
        lag, stocking = self.recruitment.pairs.lag, self.recruitment.pairs.stocking
        shares = dict(zip(stocking.years, stocking.share, strict=True)) if stocking else {}
        for step in reversed(range(lag, len(years))):
            wild = recruits[rows, step] * (1 - shares.get(years[step], 0))
            spawners = ssb[rows, step - lag]
            if ((wild > 0) & (spawners > 0)).all():
                return LastSeen(spawners, wild, len(years) - step)
        return None


def _scope(bootstrap: Bootstrap | None, variation: Variation) -> Text:
    words = Text(
        "The runs start from the point estimate, so the intervals leave out all error in the "
        "stock's present size: the setting replicates brings that in.",
        "初期値は点推定値のため、区間に現在の資源量の推定誤差は含みません。"
        "「ブートストラップの反復回数（replicates）」を指定すると含められます。",
    )
    if bootstrap is not None:
        start = Text(
            "The runs start from the bootstrap replicates. ",
            "初期値にはブートストラップの再標本を使っています。",
        )
        words = start + bootstrap.scope
    if variation.varies:
        words += Text(" Future recruitment varies,", "将来の加入量は変動させていますが、")
    else:
        words += Text(" Future recruitment does not vary,", "将来の加入量は変動させておらず、")
    return words + Text(" and its curve is taken as known.", "再生産曲線の推定誤差は含みません。")


def _added_recruits(plan: Plan, stocking: Stocking | None) -> float:
    if plan.future_release is not None:
        added = plan.future_release * (stocking.recent_survival if stocking else np.nan)
    elif isinstance(plan.added_recruits, str):
        added = stocking.recent_stocked if stocking else np.nan
    else:
        added = plan.added_recruits or 0.0
    if np.isnan(added):
        raise InputError(_NEEDS_RELEASES)
    return added


def _first_year(fit: Fit, schedule: Schedule) -> Schedule:
    """A last year with indices alone keeps the biology that those indices were fitted with."""
    if len(fit.stock.years) == len(fit.years):
        return schedule
    tables = {name: getattr(fit.stock, name) for name in ("M", "weight", "maturity")}
    catch_weight = fit.stock.catch_weight
    tables["catch_weight"] = tables["weight"] if catch_weight is None else catch_weight
    return replace(schedule, **{name: t[: len(schedule.M), -1] for name, t in tables.items()})


def _abc_step(plan: Plan, first_year: int) -> int:
    step = 1 if plan.abc_year is None else plan.abc_year - first_year
    if not 0 <= step < plan.years:
        last = first_year + plan.years - 1
        raise InputError.saying(
            f"abc_year is {plan.abc_year}. Give a projected year, from {first_year} to {last}.",
            f"{said('abc_year').ja}が {plan.abc_year} です。予測期間内（{first_year}〜{last}年）の"
            "年を指定してください。",
        )
    return step


_TOO_FEW_RUNS = Text(
    f"The averaged curves share the runs. Set runs to {_FEWEST_RUNS_TO_SHARE} or more.",
    f"モデル平均では試行を各曲線に配分します。{said('runs').ja}を {_FEWEST_RUNS_TO_SHARE} "
    "以上にしてください。",
)
_NEEDS_RELEASES = Text(
    "future_release and added_recruits = recent need a sheet 'release' with the headers year, "
    "released and share. Add it, or give added_recruits as a number of recruits.",
    f"{said('future_release').ja}と{said('added_recruits', 'recent').ja}には、見出し（年、"
    "放流尾数、混入率）のあるシート 'release' が必要です。シートを追加するか、"
    f"{said('added_recruits').ja}に加入尾数を指定してください。",
)

"""One stock solved by XSA, as a `Fit` like any other."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock, index_title
from xlvpa.core.text import Text
from xlvpa.vpa.cautions.data_warnings import listed
from xlvpa.vpa.cautions.fit_warnings import POOR_SE, shown, table_cautions
from xlvpa.vpa.model import IMPOSSIBLE_F
from xlvpa.vpa.results import Fit
from xlvpa.vpa.xsa.details import COMBINED, XsaDetails, fleet_title, survivors_by_source
from xlvpa.vpa.xsa.fleets import log_share_alive, with_defaults
from xlvpa.vpa.xsa.passes import Pass, Solution, Xsa

_TOLERANCE = 1e-10
#: A fixed number of passes counts as converged if no cohort is further than this from the end.
_NEAR_ENOUGH = 0.01
#: Shares of the largest F, below which an age is partly fished and from which it is fully fished.
_PARTLY_FISHED, _FULLY_FISHED = 2 / 3, 0.8


def solve_xsa(stock: Stock, settings: Settings) -> Fit:
    """The fit of a stock that has been checked."""
    xsa = Xsa(stock, replace(settings, xsa=with_defaults(settings)))
    passes = xsa.fleets.controls.passes
    found = xsa.solve(xsa.observed, _TOLERANCE, passes)
    last = xsa.one_pass(found.log_S, xsa.observed, power=xsa.has_final_model(passes))
    for row in np.flatnonzero(xsa.fleets.active & (last.slope[:, 0] <= 0)):
        raise EstimationError(_falling(stock, int(row), last.slope[row, 0]))
    N, F, _ = xsa.population(last, found.log_S, xsa.observed.catch)
    possible = np.isfinite(N + last.step.sum()).all() and F.max() <= IMPOSSIBLE_F
    if not (possible and (passes or found.settled[0])):
        raise EstimationError(_unsettled(int(found.passes[0])))
    fit = _as_fit(xsa, found, last)
    stopped = tuple(_stopped_early(xsa, found, fit)) if passes else ()
    warnings = (*stopped, *_cautions(fit), *_shrunk_to_young_ages(xsa, fit))
    return replace(fit, converged=not stopped, warnings=warnings)


def log_catchability(last: Pass) -> tuple[Floats, Floats]:
    """ln q and b of index = q * N ** b, which is the calibration turned round."""
    return -last.intercept / last.slope, 1 / last.slope


def _as_fit(xsa: Xsa, found: Solution, last: Pass) -> Fit:
    stock, fleets = xsa.stock, xsa.fleets
    N, F, next_N = (x[..., 0] for x in xsa.population(last, found.log_S, xsa.observed.catch))
    taking_part = np.where(fleets.active, 1, np.nan)
    log_q, b = (x[:, 0] * taking_part for x in log_catchability(last))
    Z = (F + xsa.M[..., 0])[fleets.age]
    alive = log_share_alive(Z, fleets.start[:, None], fleets.length[:, None])
    log_fitted = log_q[:, None] + b[:, None] * np.log(N[fleets.age]) + alive
    # A value of no weight is no part of the fit, and so has no residual.
    log_fitted[:, fleets.taper == 0] = np.nan
    residuals = fleets.log_observed - log_fitted
    variance = np.bincount(xsa.index, (xsa.taper * last.variance)[:, 0], len(b))
    power = np.where(fleets.is_power & xsa.has_final_model(fleets.controls.passes), 1, np.nan)
    details = XsaDetails(
        passes=int(found.passes[0]),
        taper=fleets.taper,
        fleets={fleet_title(name): rows for name, rows in fleets.rows.items()},
        log_q=np.where(np.isnan(power), log_q, np.nan),
        se=np.sqrt(variance / fleets.total_taper),
        intercept=-log_q / b * power,
        slope=power / b,
        residuals=residuals / b[:, None],
        survivors=tuple(survivors_by_source(xsa, last, found.log_S)),
    )
    return Fit(
        stock=stock,
        settings=xsa.settings,
        N=N,
        F=F,
        next_N=next_N,
        terminal_F=F[: xsa.ages, -1],
        terminal_se=_errors_of_log_F(xsa, details),
        q=np.exp(log_q),
        b=b,
        sigma=np.sqrt(np.nan_to_num(residuals) ** 2 @ fleets.taper / fleets.total_taper),
        log_fitted=np.pad(
            log_fitted, ((0, 0), (0, len(stock.years) - xsa.years)), constant_values=np.nan
        ),
        objective=np.nan,
        converged=True,
        warnings=(),
        xsa=details,
    )


def _errors_of_log_F(xsa: Xsa, details: XsaDetails) -> Floats:
    """From the larger of the two errors of each cohort's survivors."""
    combined = [one for one in details.survivors if one.source is COMBINED]
    S, internal, external = np.transpose([(x.survivors, *x[-2:]) for x in combined])
    catch, M = (table[: xsa.ages, -1, 0] for table in (xsa.observed.catch, xsa.M))
    cells = xsa.equation.from_survivors(catch, S, M)
    return np.fmax(internal, external) * -cells.slope * cells.gain * S / (cells.F + 1e-100)


def _cautions(fit: Fit) -> Iterator[Text]:
    yield from table_cautions(fit)
    if (poor := np.flatnonzero(fit.terminal_se > POOR_SE)).size:
        ages, errors = listed(fit.ages[poor]), shown(fit.terminal_se[poor])
        yield Text(
            f"The last-year F of age {ages} is poorly determined (standard error of ln F: "
            f"{errors}).",
            f"最近年の {ages}歳の F の推定精度が低い状態です（ln F の標準誤差: {errors}）。",
        )


def _shrunk_to_young_ages(xsa: Xsa, fit: Fit) -> Iterator[Text]:
    """With few ages, the usual five take in the recruits, whose low F inflates every cohort."""
    controls = xsa.fleets.controls
    first = max(xsa.ages - 1 - controls.f_shrink_ages, 0)
    F = fit.F[first : xsa.ages - 1, : xsa.years].mean(axis=1)
    if not controls.f_shrink_se or not F.size or F[0] >= _PARTLY_FISHED * F.max():
        return
    remedy = said("xsa.f_shrink_ages", len(F) - int(np.argmax(_FULLY_FISHED * F.max() <= F)))
    age = fit.ages[first]
    yield Text(
        f"XSA pulls the F of the oldest ages to a mean that takes in age {age}, which is only "
        f"partly fished. The stock may be far too large. Compare with {remedy.en}.",
        f"XSA は高齢の F を、十分には漁獲されない {age}歳を含む平均に近づけています。資源量が大幅に"
        f"過大かもしれません。{remedy.ja}の結果と比べてください。",
    )


def _stopped_early(xsa: Xsa, found: Solution, fit: Fit) -> Iterator[Text]:
    further = xsa.solve(xsa.observed, _TOLERANCE, None, found.log_S)
    N = xsa.one_pass(further.log_S, xsa.observed, power=True).N[..., 0]
    gap = np.abs(fit.N[: xsa.ages] / N - 1).max()
    if further.settled[0] and gap <= _NEAR_ENOUGH:
        return
    given, remedy = said("xsa.passes", int(found.passes[0])), said("xsa.passes", "convergence")
    words = Text(
        f"With {given.en}, XSA stops before it has converged. ",
        f"{given.ja}では、XSA が収束する前に止まっています。",
    )
    if further.settled[0]:
        words += Text(
            f"N is up to {gap:.0%} from its final value. ",
            f"N は収束後の値と最大 {gap:.0%} 違います。",
        )
    yield words + Text(f"Set {remedy.en}.", f"{remedy.ja}としてください。")


def _falling(stock: Stock, row: int, slope: float) -> Text:
    title = index_title(stock.indices[row], row + 1)
    off, drop = said("xsa.last_power_age", "none"), said(f"index.{row + 1}.weight", 0)
    return Text(
        f"The power model of the {title.en} has the slope {slope:.2f}: the index falls when the "
        f"stock grows. Set {off.en}, or leave it out with {drop.en}.",
        f"{title.ja} のべき乗モデルの傾きが {slope:.2f} で、資源が増えると指標値が下がります。"
        f"{off.ja}とするか、{drop.ja}で除いてください。",
    )


def _unsettled(passes: int) -> Text:
    key = said("xsa.f_shrink_se")
    return Text(
        f"XSA did not settle on a possible stock in {passes} passes. Check the catch and the "
        f"indices, or strengthen the shrinkage with a smaller {key.en}.",
        f"XSA は {passes} 回の反復で妥当な解に収束しませんでした。漁獲尾数と指標値を確認するか、"
        f"{key.ja}を小さくして縮小推定を強めてください。",
    )

"""The bootstrap: what varies between replicates, and what came of refitting them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from xlvpa.core import limits
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.setting_keys import option_for
from xlvpa.core.text import Text
from xlvpa.vpa.cautions.failures import REASONS
from xlvpa.vpa.replicates.interval_scope import scope
from xlvpa.vpa.replicates.refitting import refit_all
from xlvpa.vpa.replicates.resampling import (
    Replicates,
    draw_changes_in_F,
    draw_log_indices,
    new_seed,
)
from xlvpa.vpa.results import Bootstrap, Fit, Progress
from xlvpa.vpa.ridge import relaxed
from xlvpa.vpa.search.common import Status
from xlvpa.vpa.solution import estimator_for
from xlvpa.vpa.validation import require_something_to_draw

#: With fewer replicates, an interval may miss its estimate by chance.
_ENOUGH_TO_JUDGE = 40


def bootstrap(
    fit: Fit,
    replicates: int = 1000,
    *,
    seed: int | None = None,
    method: str | None = None,
    draw: bool = True,
    log_indices: Floats | None = None,
    catches: Floats | None = None,
    progress: Progress | None = None,
) -> Bootstrap:
    """Refit a VPA to replicate data, for intervals on its results.

    The setting `catch_cv` adds error to the catch of every replicate, and is enough for an untuned
    fit; under `last_year = "mean"` the last year's F then varies too, as it did in earlier years.
    With a ridge and drawn indices, three replicates in four are refitted with next to no penalty,
    so that the intervals allow for its bias.

    Args:
        fit: The VPA to repeat.
        replicates: How many refits to make.
        seed: The same seed gives the same replicates. Without one, the setting `seed` is used,
            or else a new one, which the result records.
        method: How indices are drawn: "parametric", "residual" or "macro". Without one, the
            setting `bootstrap`, or else "parametric".
        draw: False keeps the observed indices, so that only the catch varies.
        log_indices: Natural logs to refit in place of drawn ones, shaped (replicates, indices,
            years).
        catches: Catch in numbers to refit in place of the observed, shaped (replicates, fleets,
            ages, years), as `toolbox.draw_catches` gives it.
        progress: Called with the number of refits done and their total.

    Returns:
        A `Bootstrap`, whose `spread` gives the percentile interval of any of its arrays, and
        whose `scope` says what those intervals include and leave out.

    Source:
        Watari (2006) for "macro"; docs/methods.md gives each method.

    Example:
        >>> fit = xlvpa.fit(*xlvpa.read("workbooks/takabe.xlsx"))
        >>> result = xlvpa.bootstrap(fit, 500, seed=1)
        >>> biomass = result.spread(result.biomass)
        >>> [round(x[-1]) for x in (biomass.lower, fit.biomass, biomass.upper)]
        [175, 245, 372]
    """
    replicates = option_for("replicates").parse(replicates)
    _refuse_size(fit, replicates, log_indices, catches)
    settings, given_indices = fit.settings, log_indices is not None
    if draw and not given_indices and catches is None:
        require_something_to_draw(settings)
    draws_indices = draw and not given_indices and fit.tuned
    seed = _seed(seed, fit) if draws_indices or settings.draws_catch else None

    fits = _with_relaxed(fit) if draws_indices else [fit]
    if fit.xsa:
        from xlvpa.vpa.xsa import replicates as of_xsa

        drawn = of_xsa.draw_log_indices
        refitted = partial(of_xsa.refit_all, fit, shrinkage_varies=draws_indices)
    else:
        estimators = [estimator_for(one.stock, one.settings) for one in fits]
        drawn = partial(draw_log_indices, estimators[-1].model)
        refitted = partial(refit_all, fits, estimators)
    if draws_indices and seed is not None:
        method = option_for("bootstrap").parse(method) or settings.bootstrap or "parametric"
        log_indices = drawn(fits[-1], method, replicates, seed)
    else:
        method, observed = "given", fit.log_observed
        if log_indices is None:
            log_indices = np.broadcast_to(observed, (replicates, *observed.shape))
    changes = draw_changes_in_F(fit, replicates, seed or 0) if settings.draws_catch else None
    data = Replicates(log_indices[:replicates], catches, seed, changes)

    pull_varies = draws_indices if fit.xsa else len(fits) > 1
    covered = scope(fit, data, indices_vary=draws_indices or given_indices, pull_varies=pull_varies)
    return _gathered(fit, method, data, covered, refitted(data, progress))


def _with_relaxed(fit: Fit) -> list[Fit]:
    """The fit and, if it has a ridge, the fit with next to no penalty.

    Replicates round a penalised fit would be shrunk twice. So they are drawn round the second, and
    refitted some with the penalty and the rest as that was.
    """
    centre = relaxed(fit) if fit.settings.ridge else fit
    return [fit] if centre is fit else [fit, centre]


def _gathered(
    fit: Fit, method: str, data: Replicates, covered: Text, results: dict[str, Any]
) -> Bootstrap:
    status, _ = results.pop("status"), results.pop("b")
    failures = {int(row): REASONS[Status(status[row])] for row in np.flatnonzero(status)}
    warnings = (_failure_count(failures, len(status)),) if failures else ()
    if len(failures) == len(status):
        raise EstimationError(*warnings)
    found = Bootstrap(
        fit=fit,
        method=method,
        seed=data.seed,
        scope=covered,
        log_indices=data.log_indices,
        converged=status == Status.CONVERGED,
        failures=failures,
        warnings=warnings,
        **results,
    )
    return replace(found, warnings=(*warnings, *_off_centre(found)))


def _seed(given: int | None, fit: Fit) -> int:
    seed = option_for("seed").parse(fit.settings.seed if given is None else given)
    return new_seed() if seed is None else seed


def _failure_count(failures: dict[int, Text], replicates: int) -> Text:
    counts = Counter(failures.values())
    causes = Text.join(reason + f": {count}" for reason, count in counts.most_common())
    return Text(
        f"{len(failures)} of {replicates} replicates failed ({causes.en}). They are left out of "
        "the summary, which may make its intervals too narrow.",
        f"{replicates} 回中 {len(failures)} 回の反復が推定できませんでした（{causes.ja}）。"
        "集計から除いたため、区間が狭すぎる可能性があります。",
    )


def _off_centre(found: Bootstrap) -> Iterator[Text]:
    name = "total_N" if found.fit.stock.weight is None else "biomass"
    estimate, spread = getattr(found.fit, name)[-1], found.spread(getattr(found, name)[:, -1])
    holds = spread.lower * (1 - 1e-5) <= estimate <= spread.upper * (1 + 1e-5)
    if not holds and found.converged.sum() >= _ENOUGH_TO_JUDGE:
        yield Text(
            "The interval of the last year's stock does not hold the estimate itself, so the "
            "replicates are biased. If rows were given, check that they belong to these data.",
            "最近年の資源の区間に推定値そのものが入っておらず、反復に偏りがあります。再標本の行を"
            "与えた場合は、このデータに対応するものか確認してください。",
        )


def _refuse_size(
    fit: Fit, replicates: int, log_indices: Floats | None, catches: Floats | None
) -> None:
    most = limits.BOOTSTRAP_VALUES // (len(fit.stock.years) * (len(fit.q) + 5))
    if not 1 <= replicates <= most:
        most = min(most, limits.REPLICATES)
        raise InputError.saying(
            f"A bootstrap of this stock takes 1 to {most} replicates, not {replicates}.",
            f"この資源のブートストラップの反復回数は 1〜{most} です（指定は {replicates}）。",
        )
    tables = (
        ("log_indices", log_indices, ~np.isnan(fit.residuals), -np.inf),
        ("catches", catches, ~np.isnan(fit.stock.fleet_catch), 0),
    )
    for name, given, needed, lowest in tables:
        if given is None:
            continue
        shape = (replicates, *needed.shape)
        values = given[:replicates][:, needed] if given[:replicates].shape == shape else np.nan
        if not np.all(np.isfinite(values) & (values >= lowest)):
            raise InputError.saying(
                f"{name} must have the shape {shape}, with a valid number wherever the "
                "observed data have one.",
                f"{name} は形が {shape} で、観測値のあるすべての位置に有効な数値が必要です。",
            )

"""How far a VPA moves with M, with each index, and with error in the catch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlvpa.core.errors import InputError, XlvpaError
from xlvpa.core.stock import Index, index_title
from xlvpa.core.text import Text
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.fitting import fit as fit_stock
from xlvpa.vpa.replicates.resampling import lognormal_errors
from xlvpa.vpa.results import Bootstrap, Fit, Progress

_MOST_CATCHES_DRAWN = 50_000_000


@dataclass(frozen=True, eq=False)
class Scenario:
    """One refit.

    Attributes:
        name: What was changed.
        fit: The new `Fit`, or None if it failed.
        warnings: Why it failed, or the warnings that the base fit does not have.
    """

    name: Text
    fit: Fit | None
    warnings: tuple[Text, ...]


def vary_m(fit: Fit, percents: Sequence[float] = (-20, -10, 10, 20)) -> list[Scenario]:
    """Repeat a fit with other natural mortalities.

    Args:
        fit: The base fit.
        percents: The changes to every M, in percent.
    Returns:
        A `Scenario` for each change.
    Source:
        Watari (2006), figure 5.5.
    Example:
        >>> fit = xlvpa.fit(*xlvpa.read("workbooks/takabe.xlsx"))
        >>> (higher,) = toolbox.vary_m(fit, [20])
        >>> bool(higher.fit.biomass[-1] > fit.biomass[-1])
        True
    """
    return [
        _refit(Text.of(f"M {percent:+g}%"), fit, M=fit.stock.M * (1 + percent / 100))
        for percent in percents
    ]


def leave_out_indices(fit: Fit) -> list[Scenario]:
    """Repeat a fit without each index in turn.

    Args:
        fit: The base fit.
    Returns:
        A `Scenario` for each index; none unless two or more took part.
    Source:
        The jackknife, with a whole index as the unit left out.
    Example:
        >>> stock, settings = xlvpa.read("workbooks/recruitment.xlsx")
        >>> len(toolbox.leave_out_indices(xlvpa.fit(stock, settings)))
        2
    """
    scenarios = []
    for title, kept in without_each_index(fit):
        name = Text(f"Without {title.en}", f"{title.ja} を除く")
        scenarios.append(_refit(name, fit, indices=kept))
    return scenarios


def without_each_index(fit: Fit, trace: float = 0) -> Iterator[tuple[Text, list[Index]]]:
    """The title of each index, and the indices with its weight multiplied by `trace`."""
    indices = fit.stock.indices
    active = [i for i, index in enumerate(indices) if index.weight and np.isfinite(fit.q[i])]
    # The ages of an XSA fleet may share a catchability, so they go together.
    groups = fit.xsa.fleets if fit.xsa else {index_title(indices[i], i + 1): [i] for i in active}
    for title, left_out in groups.items() if fit.tuned and len(groups) > 1 else ():
        # It stays in its place, to keep the numbers by which messages name the other indices.
        kept = list(indices)
        for row in left_out:
            kept[row] = indices[row].replace(weight=indices[row].weight * trace, sigma_group=None)
        yield title, kept


def catch_error(
    fit: Fit, cv: float, replicates: int, *, seed: int, progress: Progress | None = None
) -> Bootstrap:
    """Repeat a fit on catches with independent lognormal errors of mean 1, keeping the indices.

    Args:
        fit: The base fit.
        cv: The coefficient of variation of each catch.
        replicates: How many catches to draw.
        seed: The same seed gives the same errors.
        progress: Called with the number done and the total.
    Returns:
        A `Bootstrap`.
    Source:
        The sensitivity tests of Hiramatsu (1999).
    Example:
        >>> fit = xlvpa.fit(*xlvpa.read("workbooks/takabe.xlsx"))
        >>> toolbox.catch_error(fit, 0.1, 20, seed=1).biomass.shape
        (20, 10)
    """
    catch = fit.stock.fleet_catch
    if replicates * catch.size > _MOST_CATCHES_DRAWN:
        most = _MOST_CATCHES_DRAWN // catch.size
        raise InputError.saying(
            f"A stock of this size takes up to {most:,} replicates of the catch.",
            f"この大きさのデータでは、漁獲尾数の反復は {most:,} 回までです。",
        )
    catches = catch * lognormal_errors(np.random.default_rng(seed), cv, (replicates, *catch.shape))
    fit = replace(fit, settings=replace(fit.settings, catch_cv=None))
    return bootstrap(fit, replicates, seed=seed, draw=False, catches=catches, progress=progress)


def _refit(name: Text, base: Fit, **changes: object) -> Scenario:
    try:
        # The base fit's stock already has the `index` settings applied.
        fit = fit_stock(base.stock.replace(**changes), replace(base.settings, index=()))
    except XlvpaError as error:
        failed = name + Text(" gave no estimate. ", " では推定できませんでした。")
        return Scenario(name, None, (failed + error.problems[0].text,))
    new = (name + ": " + warning for warning in fit.warnings if warning not in base.warnings)
    return Scenario(name, fit, tuple(new))

"""What to try when a fit fails. Each setting is tried first, so that none is advised in vain."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from xlvpa.core.errors import XlvpaError
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.vpa.cautions.fit_warnings import POOR_SE
from xlvpa.vpa.model import LOWEST_F
from xlvpa.vpa.results import Fit
from xlvpa.vpa.solution import solve

_ONE_UNKNOWN_RULES = ("selectivity_update", "ratio")
_RIDGES = (0.01, 0.1, 0.5)


def remedies(stock: Stock, settings: Settings) -> Text:
    """A sentence to add to the cause of a failure; empty if nothing that was tried helps."""
    if settings.last_year == "xsa":
        # Its failures name their own remedies.
        return Text("", "")
    # A weight that was still to be chosen cannot be kept.
    base = {"ridge": 0} if settings.ridge == "auto" else {}
    changes = [base | change for change in _other_models(stock, settings)]
    tried = [(change, _tried(stock, settings, **change)) for change in changes]
    working = [change for change, fit in tried if fit and not (fit.terminal_se > POOR_SE).any()]
    words = Text("", "")
    if working:
        each = (Text.join(map(said, one, one.values()), " and ", "と") for one in working)
        keys = Text.join(each, "; or ", "、または ")
        words += Text(
            f" These data give an estimate with {keys.en}.",
            f"このデータは{keys.ja}とすれば推定できます。",
        )
    if weight := _helpful_ridge(stock, settings):
        words += Text(
            f" A penalty, ridge = {weight:g}, holds every F in bounds, but tends to raise the "
            "stock.",
            f"「リッジ罰則の重み（ridge）= {weight:g}」を使うと F は範囲内に"
            "収まりますが、資源量が大きめになります。",
        )
    return words


def _other_models(stock: Stock, settings: Settings) -> Iterator[dict[str, Any]]:
    if ages := settings.oldest_f_ages:
        # With the age below it in the mean, a dynamic plus group can always be shared out.
        yield {"oldest_f_ages": (ages[0], int(settings.plus_age or stock.ages[-1]) - 1)}
    yield from ({"last_year": rule} for rule in _ONE_UNKNOWN_RULES if rule != settings.last_year)
    if settings.oldest_f == "constant":
        yield {"oldest_f": "ratio"}
    if settings.ridge:
        yield {"ridge": 0}


def _tried(stock: Stock, settings: Settings, **change: Any) -> Fit | None:
    try:
        return solve(stock, replace(settings, **change))
    except XlvpaError:
        return None


def _helpful_ridge(stock: Stock, settings: Settings) -> float | None:
    """The least weight that gives an estimate.

    With one unknown on a bound, the penalty alone would set the whole stock, so there is none.
    """
    if settings.last_year != "all" or isinstance(settings.ridge, str):
        return None
    for weight in _RIDGES:
        fit = _tried(stock, settings, ridge=weight) if weight > settings.ridge else None
        if fit and fit.terminal_F.min() > LOWEST_F:
            return weight
    return None

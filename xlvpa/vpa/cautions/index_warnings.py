"""Indices that can be fitted, but may not be what the user takes them for."""

import re
import unicodedata
from collections.abc import Iterator

import numpy as np

from xlvpa.core.stock import Stock, index_title
from xlvpa.core.text import Text
from xlvpa.vpa.results import Fit

#: No real index is above e^25, or steady to within 6% over five years.
_LARGEST_LOG, _STEADIEST, _FEWEST = 25, 0.06, 5
#: The least that an index changes, as a share of the stock's changes, both in logs.
_FLATTEST = 0.5
#: A log that changes less than this tells nothing.
_SLIGHT = 0.1
_SAYS_LOG = re.compile(
    r"(?<![a-z])(ln|log(e|10|ged)?)(?![a-z])|(?<![a-z])(ln|log)cpue|対数(?!正規)"
)


def says_logged(label: str) -> bool:
    label = unicodedata.normalize("NFKC", label).lower()
    return bool(_SAYS_LOG.search(re.sub(r"log[ -]?(normal|book)", "", label)))


def _seems_logged(title: Text) -> Text:
    return Text(
        f"The {title.en} looks like a row of logs, and would be logged twice. Give the values as "
        "they are, with =EXP(). Or say that they are logs: ln under Values in 'indices', or "
        "logged = true in a cell function's settings.",
        f"{title.ja} は対数値のようです。このままでは二重に対数をとります。"
        "=EXP() で元の値に戻すか、"
        "'indices' の「値の種類」で「自然対数」を選んでください（セル関数では設定に "
        "logged = はい）。",
    )


def index_cautions(fit: Fit) -> Iterator[Text]:
    if not fit.tuned:
        return
    for row, index in enumerate(fit.stock.indices):
        if not index.logged and index.weight > 0 and _is_log(fit, row):
            yield _seems_logged(index_title(index, row + 1))
    yield from _last_year_without_index(fit.stock)


def _is_log(fit: Fit, row: int) -> bool:
    """By its name, by being too steady, or by following the stock only when taken as a log."""
    index, used = fit.stock.indices[row], np.isfinite(fit.residuals[row])
    values, fitted = index.values[used], fit.log_fitted[row, used]
    if not values.size or values.max() > _LARGEST_LOG:
        return False
    if says_logged(index.name):
        return True
    if len(values) < _FEWEST or np.std(values) < _SLIGHT:
        return False
    # Logging twice divides the changes of a series by its mean.
    once, twice, stock = np.std(values), np.std(np.log(values)), np.std(fitted)
    is_flat = twice < _FLATTEST * stock < once and np.corrcoef(values, fitted)[0, 1] > 0
    return bool(twice < _STEADIEST or (is_flat and values.mean() > 2))


def _last_year_without_index(stock: Stock) -> Iterator[Text]:
    observed = [~np.isnan(index.values) for index in stock.indices if index.weight > 0]
    years = stock.years[np.any(observed, axis=0)] if observed else stock.years
    if years.size and years[-1] < (last := stock.years[stock.catch_years - 1]):
        yield Text(
            f"No index has a value for {last}, the last year: they end in {years[-1]}. Its stock "
            "and F rest on earlier years, and are far less certain. Add the year's values.",
            f"最近年（{last}年）の指標値がありません（{years[-1]}年まで）。最近年の資源量と F は"
            "過去の年だけから決まり、不確実です。この年の指標値を入力してください。",
        )

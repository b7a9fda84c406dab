"""Add year: this year's estimates kept, and room for the next year's data."""

from dataclasses import dataclass

import numpy as np

from xlvpa.analyses.advice.releases import RELEASE
from xlvpa.core.errors import InputError, XlvpaError
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.page import Page
from xlvpa.workbook.add_year import next_year_pages
from xlvpa.workbook.inputs import data_input
from xlvpa.workbook.inputs.job import read_job
from xlvpa.workbook.results import previous, vpa_sheet
from xlvpa.workbook.results.banners import is_current
from xlvpa.workbook.results.previous import Estimates
from xlvpa.workbook.results.stored import AGREEMENT

_NO_RESULTS = Text("it has no results", "このブックには計算結果がない")
_STALE = Text(
    "its results are not those of the inputs as they now stand",
    "計算結果が現在の入力のものではない",
)


@dataclass(frozen=True)
class NextYear:
    year: int
    #: The first has the first new cell as its cursor.
    pages: list[Page]
    #: What is kept, and what the user must do or know.
    notes: list[Text]


def next_year(book: Book) -> NextYear:
    """Raises InputError, naming the cells, if anything stands where the new year belongs."""
    notes: list[Text] = []
    pages = next_year_pages(book, notes, [RELEASE])
    years = data_input.read_frame(book.sheet(data_input.SHEET)).years
    try:
        now = previous.stored_estimates(book, years)
    except InputError:
        kept = _not_kept(book, _NO_RESULTS)
    else:
        if is_current(book, vpa_sheet.SHEET) or _fit_agrees(book, now):
            pages, kept = [*pages, previous.kept_page(now)], _kept(now)
        else:
            kept = _not_kept(book, _STALE)
    return NextYear(int(years[-1]) + 1, pages, [kept, *notes])


def _fit_agrees(book: Book, stored: Estimates) -> bool:
    """For results with no record of their inputs, as those of xlvpa 0.1 and of the macro."""
    try:
        fit = read_job(book).fit()
    except XlvpaError:
        return False
    if (stored.years, stored.ages) != (fit.years.tolist(), fit.ages.tolist()):
        return False
    pairs = ((getattr(stored, name), getattr(fit, name)) for name in ("N", "biomass", "ssb"))
    return not any((np.abs(old - new) > AGREEMENT * new).any() for old, new in pairs)


def _kept(estimates: Estimates) -> Text:
    year, sheet = estimates.years[-1], previous.SHEET
    words = Text(
        f"The estimates to {year} are kept in '{sheet}', for the next report to compare with.",
        f"{year}年までの推定値をシート '{sheet}' に残し、次回のレポートで比較します。",
    )
    without = Text(
        " There is no current ABC or reference point to keep with them.",
        "現在の入力で求めた ABC と管理基準値はないため、含まれません。",
    )
    return words if estimates.advice else words + without


def _not_kept(book: Book, why: Text) -> Text:
    words = Text(
        f"No estimates are kept from this workbook, since {why.en}. For the next report to "
        "compare with them, run the assessment before adding the year.",
        f"{why.ja}ため、今回の推定値は残しません。次回のレポートで比較するには、年を追加する前に"
        "資源評価を実行してください。",
    )
    if older := previous.kept_estimates(book):
        year = older.years[-1]
        words += Text(
            f" Those to {year}, kept earlier, stay.",
            f"以前に残した {year}年までの推定値は、そのままです。",
        )
    return words

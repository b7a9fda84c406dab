"""The steps that buttons share. Each button computes, writes, and gives the words to end with."""

from collections.abc import Iterable
from math import inf
from time import monotonic

from xlvpa.addin.buttons.host import Host
from xlvpa.core import terms
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book
from xlvpa.vpa.results import Progress
from xlvpa.workbook.inputs import data_input, model_info

_SECONDS_BETWEEN_UPDATES = 0.2


class Cancelled(Exception):
    """The user said no, or closed a question. The button ends there, with no message."""


def require_consent(host: Host, question: Text) -> None:
    if not host.confirm(str(question)):
        raise Cancelled


def open_book(host: Host) -> Book:
    if (book := host.book()) is None:
        raise InputError.saying(
            "No workbook is open. Open one, or press New workbook.",
            "ブックが開かれていません。ブックを開くか、「新規ブック」を押してください。",
        )
    return book


def stock_book(host: Host) -> Book:
    """For a button that needs our input sheets. Without them, it shows the way to get them."""
    book = open_book(host)
    if not any(map(book.actual_name, (data_input.SHEET, model_info.SHEET))):
        raise InputError.saying(
            f"This is not yet an xlvpa workbook: it has no sheet '{data_input.SHEET}'. Show "
            "the sheet that has your catch at age, and press From this table. That makes one "
            "from it, and leaves this workbook as it is.",
            f"このブックは xlvpa の形式ではありません（シート '{data_input.SHEET}' が"
            "ありません）。年齢別漁獲尾数のあるシートを表示して「この表から作成」を押して"
            "ください。このブックは変更せずに、計算用のブックを作ります。",
        )
    return book


def progress_on(host: Host, step: Text = terms.REFITTING) -> Progress:
    shown = -inf
    host.status(f"xlvpa: {step}")

    def advance(done: int, total: int) -> None:
        nonlocal shown
        if monotonic() - shown >= _SECONDS_BETWEEN_UPDATES:
            shown = monotonic()
            host.status(f"xlvpa: {step} {done:,} / {total:,}")

    return advance


def with_warnings(words: Text, warnings: Iterable[Text]) -> Text:
    return Text.join([words, *(terms.WARNING_PREFIX + w for w in warnings)], "\n\n", "\n\n")

"""What the buttons do to the workbook. Each computes first, and gives the words to end with."""

from collections.abc import Iterable
from time import monotonic

import numpy as np

from xlvpa.addin.buttons.host import Host
from xlvpa.addin.functions.catalogue import FUNCTIONS
from xlvpa.addin.functions.formulas import repaired
from xlvpa.assessment.checking import checked_job
from xlvpa.core import terms
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book, address
from xlvpa.vpa.results import Progress

_SECONDS_BETWEEN_UPDATES = 0.2


def open_book(host: Host) -> Book:
    if (book := host.book()) is None:
        raise InputError.saying(
            "No workbook is open. Open one, or press New workbook.",
            "ブックが開かれていません。ブックを開くか、「新規ブック」を押してください。",
        )
    return book


def progress_on(host: Host, step: Text = terms.REFITTING) -> Progress:
    shown = -np.inf
    host.status(f"xlvpa: {step}")

    def advance(done: int, total: int) -> None:
        nonlocal shown
        if monotonic() - shown >= _SECONDS_BETWEEN_UPDATES:
            shown = monotonic()
            host.status(f"xlvpa: {step} {done:,} / {total:,}")

    return advance


def with_warnings(words: Text, warnings: Iterable[Text]) -> Text:
    return Text.join([words, *(terms.WARNING_PREFIX + w for w in warnings)], "\n\n", "\n\n")


def check(host: Host) -> Text:
    warnings: list[Text] = []
    job = checked_job(open_book(host), {}, warnings.extend)
    years, ages, indices = job.stock.years, job.stock.ages, len(job.stock.indices)
    words = Text(
        f"No errors. Years {years[0]}-{years[-1]}, ages {ages[0]}-{ages[-1]}, indices {indices}.",
        f"エラーはありません。{years[0]}〜{years[-1]}年、{ages[0]}〜{ages[-1]}歳、"
        f"指標値 {indices} 系列。",
    )
    return with_warnings(words, warnings)


def repair(host: Host) -> Text:
    found = [
        (sheet, address(*cell), text)
        for sheet in open_book(host).names
        for cell, formula in host.formulas(sheet).items()
        if (text := repaired(formula, FUNCTIONS))
    ]
    locked = list(filter(host.locked, dict.fromkeys(sheet for sheet, _, _ in found)))
    found = [entry for entry in found if entry[0] not in locked]
    for entry in found:
        host.enter(*entry)
    words = Text(
        f"xlvpa formulas were entered again in {len(found)} cells.",
        f"{len(found)} 個のセルで xlvpa の数式を入力し直しました。",
    )
    left = (
        Text(
            f"'{s}' is protected, and was left as it is.",
            f"'{s}' は保護されているため、そのままです。",
        )
        for s in locked
    )
    return with_warnings(words, left)

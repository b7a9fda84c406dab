"""What the buttons do to the workbook. Each computes first, and gives the words to end with."""

from collections.abc import Iterable, Mapping
from time import monotonic
from typing import Any

import numpy as np

from xlvpa.addin.buttons.host import Host
from xlvpa.addin.buttons.placing import place
from xlvpa.addin.functions.catalogue import FUNCTIONS
from xlvpa.addin.functions.formulas import repaired
from xlvpa.assessment.checking import checked_job
from xlvpa.core import terms, usual
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.settings import Settings
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book, Grid, address
from xlvpa.spreadsheet.page import Page
from xlvpa.vpa.results import Progress
from xlvpa.workbook.add_year import next_year_pages
from xlvpa.workbook.headline import headline
from xlvpa.workbook.inputs import data_input, model_info
from xlvpa.workbook.results.pages import all_warnings, result_pages

_SECONDS_BETWEEN_UPDATES = 0.2


def open_book(host: Host) -> Book:
    if (book := host.book()) is None:
        raise InputError(
            Text(
                "No workbook is open. Open one, or press New workbook.",
                "ブックが開かれていません。ブックを開くか、「新規ブック」を押してください。",
            )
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


def _run(host: Host, book: Book, overrides: Mapping[str, Any], show: str) -> Text | None:
    job = checked_job(book, overrides)
    assessment = job.assess(progress_on(host))
    pages = result_pages(job, assessment)
    if job.settings.mode not in (2, 4):
        pages = [page for page in pages if not page.edit or _may_replace_rows(host, book, page)]
    if not place(host, book, pages):
        return None
    host.select(book.actual_name(show) or show, "A1")
    return with_warnings(headline(assessment), all_warnings(job, assessment))


def _may_replace_rows(host: Host, book: Book, page: Page) -> bool:
    """Rows of ln CPUE pasted for mode 1 are input. Only modes 2 and 4 ask for new ones."""
    grid = book.find(page.name)
    if grid is None or grid[2, 2] is None or grid[2, 1] == page.blocks[0].rows[0][0]:
        return True
    question = Text(
        f"'{grid.name}' has rows of ln CPUE that xlvpa did not draw. Replace them with those of "
        "this run? The results are written either way.",
        f"'{grid.name}' に、xlvpa が生成したものではない ln CPUE の行があります。今回の行で"
        "置き換えますか？ どちらを選んでも結果は書き込みます。",
    )
    return host.confirm(str(question))


def _stated(book: Book, overrides: Mapping[str, Any]) -> Settings:
    """The settings as far as they can be read. The run itself reports their faults."""
    grid = book.find(model_info.SHEET) or Grid(model_info.SHEET, [])
    return model_info.read_settings(grid, overrides, Problems(), [])[0]


def tune(host: Host) -> Text | None:
    return _run(host, open_book(host), {}, "VPA")


def bootstrap(host: Host) -> Text | None:
    book, overrides = open_book(host), dict[str, Any]()
    if _stated(book, {}).mode not in (1, 3, 4):
        # B24 counts only in the macro's bootstrap modes.
        overrides["replicates"] = _stated(book, {"mode": 2}).replicates or usual.REPLICATES
    return _run(host, book, overrides, "BootstrapSummary")


def retrospective(host: Host) -> Text | None:
    book = open_book(host)
    return _run(host, book, {"peels": _stated(book, {}).peels or usual.PEELS}, "Retrospective")


def add_year(host: Host) -> Text | None:
    book, notes = open_book(host), list[Text]()
    pages = next_year_pages(book, notes)
    question = Text(
        "Extend every input table by one year? This cannot be undone.",
        "すべての入力表を1年分延ばしますか？ 元には戻せません。",
    )
    question = Text.join([question, *notes], "\n\n", "\n\n")
    if not host.confirm(str(question)) or not place(host, book, pages):
        return None
    host.select(book.sheet(data_input.SHEET).name, "A1")
    return Text(
        "A year was added. Fill in its orange cells, then press Run tuning.",
        "1年分の欄を追加しました。オレンジ色のセルに入力して「チューニング実行」を押してください。",
    )


def repair(host: Host) -> Text:
    found = [
        (sheet, address(*cell), text)
        for sheet in open_book(host).names
        for cell, formula in host.formulas(sheet).items()
        if (text := repaired(formula, FUNCTIONS))
    ]
    locked = [
        sheet for sheet in dict.fromkeys(sheet for sheet, _, _ in found) if host.locked(sheet)
    ]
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

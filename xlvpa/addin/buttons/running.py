"""The buttons that fit the VPA and write its sheets. Each computes before it writes anything."""

from dataclasses import replace
from functools import partial

from xlvpa.addin.buttons.host import Host
from xlvpa.addin.buttons.placing import place
from xlvpa.addin.buttons.steps import progress_on, stock_book, with_warnings
from xlvpa.assessment import summary
from xlvpa.assessment.checking import checked_job
from xlvpa.assessment.checks.catalogue import cautions_on
from xlvpa.assessment.findings import find
from xlvpa.assessment.sheets import assessment_pages
from xlvpa.core import usual
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.page import Page
from xlvpa.tables.typed import to_number
from xlvpa.vpa.results import Assessment
from xlvpa.workbook.cached_results import Study
from xlvpa.workbook.headline import OVERVIEW_SHEET, headline
from xlvpa.workbook.inputs import model_info
from xlvpa.workbook.results import bootstrap_result, charted, vpa_sheet
from xlvpa.workbook.results.banners import is_current
from xlvpa.workbook.results.pages import all_warnings, result_pages, stamped

_INTERVALS, _PEELS = bootstrap_result.SUMMARY_SHEET, charted.RETROSPECTIVE_SHEET


def assess(host: Host) -> Text:
    book = stock_book(host)
    found = find(checked_job(book, {}), partial(progress_on, host))
    place(host, book, assessment_pages(found, live=True), OVERVIEW_SHEET)
    words = Text.join([summary.status(found), summary.abc(found)], "\n\n", "\n\n")
    return with_warnings(words, found.cautions)


def tune(host: Host, show: str = vpa_sheet.SHEET) -> Text:
    """Do what the mode says, and whatever else the sheet `show` needs."""
    book = stock_book(host)
    study, assessment = _computed(host, book, show)
    job, cautions = study.job, cautions_on(study)
    results = result_pages(job, assessment, cautions)
    if job.settings.mode not in (2, 4):
        results = [page for page in results if not page.edit or _may_replace_rows(host, book, page)]
    place(host, book, stamped(job, [], results, live=True), show)
    warnings = dict.fromkeys([*all_warnings(job, assessment), *cautions])
    if show == _INTERVALS:
        warnings |= dict.fromkeys(_unused_b24(book, job.settings))
    return with_warnings(headline(assessment), warnings)


retrospective, bootstrap = partial(tune, show=_PEELS), partial(tune, show=_INTERVALS)


def _computed(host: Host, book: Book, show: str) -> tuple[Study, Assessment]:
    # `VPA` and its summary show the intervals and the peels too, so current ones are done again.
    has_intervals = show == _INTERVALS or is_current(book, _INTERVALS)
    job = checked_job(book, {})
    if has_intervals and not job.settings.replicates and not job.declines("replicates"):
        job = checked_job(book, {"replicates": usual.REPLICATES})
    study, settings = Study(job, partial(progress_on, host)), job.settings
    resamples = study.asks_for_replicates or has_intervals
    looks_back = settings.peels or settings.mode == 5 or show == _PEELS or is_current(book, _PEELS)
    return study, Assessment(
        fit=study.fit,
        settings=replace(settings, seed=study.seed) if resamples else settings,
        bootstrap=study.bootstrap if resamples else None,
        retrospective=study.retrospective if looks_back else None,
    )


def _unused_b24(book: Book, settings: Settings) -> list[Text]:
    """In 0.1 this button alone took B24 in any mode."""
    cell = model_info.CELLS["replicates"].row, model_info.VALUE_COLUMN
    typed = to_number(book.sheet(model_info.SHEET)[cell])
    if settings.mode in model_info.BOOTSTRAP_MODES or not typed:
        return []
    if typed in (settings.replicates, usual.REPLICATES):
        return []
    remedy = said("replicates", int(typed))
    return [
        Text(
            f"B24 of 'model_info' counts only in modes 1 to 4. To use its number in any mode, set "
            f"{remedy.en} below row 25.",
            f"'model_info' の B24 はモード 1〜4 でだけ使います。モードによらずこの回数にするには、"
            f"26 行目以降で{remedy.ja}を指定してください。",
        )
    ]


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

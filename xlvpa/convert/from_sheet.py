"""The pages of an xlvpa workbook, from tables in a sheet of any layout. No file is touched."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlvpa.convert.blanks import Blank, blanks
from xlvpa.convert.search.choosing import FoundStock
from xlvpa.convert.search.draft import cautions, draft_of, unknowns
from xlvpa.convert.search.finder import Range, find
from xlvpa.convert.search.old_run import OldRun, revealed_settings
from xlvpa.convert.search.provenance import Origin, origins, sources_page
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.core.errors import InputError, XlvpaError
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import UNTUNED, Settings
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, Book
from xlvpa.spreadsheet.page import Page
from xlvpa.vpa.cautions.data_warnings import hidden_totals
from xlvpa.vpa.results import Fit
from xlvpa.workbook.inputs.job import Job, read_job
from xlvpa.workbook.inputs.pages import Draft, draft_pages

_READY = Text("Ready to run.", "このまま計算できます。")
NO_TABLE = Text(
    "No table is plainly the catch in numbers by age and year.",
    "年齢別・年別の漁獲尾数と判断できる表がありません。",
)


@dataclass(frozen=True, eq=False)
class Converted:
    #: The input sheets, and last `VPA_sources`, which records the origins and warnings.
    pages: list[Page]
    #: What was taken from where.
    origins: list[Origin]
    #: What the user must fill in.
    missing: list[Text]
    #: The cells for that, and for what else the sheet does not say.
    blanks: list[Blank]
    #: Whether the pages run, and give the old sheet's N if it shows any.
    ready: bool
    #: That, in words: what is missing, why it does not run, or how far it is from the old N.
    state: Text
    warnings: list[Text]


def convert_sheet(book: Book, sheet: str, cells: Area | None = None, name: str = "") -> Converted:
    """The workbook for the one catch table of a sheet, or for the table at `cells`.

    Other sheets may give its biology and indices. `name` is that of the book, for the record.
    Raises InputError if the sheet has no such table, or several.
    """
    grid = book.sheet(sheet)
    findings = find(book, [Range(grid.name, cells)] if cells else ())
    here = [found for found in findings.stocks if found.catch.sheet.name == grid.name]
    if len(here) == 1:
        converted = convert_found(here[0], name or grid.name)
        return replace(converted, warnings=findings.warnings + converted.warnings)
    doubtful = [table for table in findings.candidates if table.sheet.name == grid.name]
    listed = ", ".join(str(table.area) for table in [found.catch for found in here] or doubtful)
    select = Text(
        f"'{grid.name}' has tables at {listed}. Select the catch in numbers, and try again.",
        f"シート '{grid.name}' の {listed} に表があります。"
        "漁獲尾数の表を選択してから、もう一度実行してください。",
    )
    raise InputError(select if listed else Text.join([NO_TABLE, *findings.warnings], " ", ""))


def convert_found(found: FoundStock, file_name: str) -> Converted:
    draft, notes, missing = draft_of(found, file_name), cautions(found), unknowns(found)
    defaults = draft.settings
    old = OldRun.of(found.old_results, found.catch) if found.old_results else None
    revealed = old and _revealed(found, draft, old)
    if revealed:
        draft = replace(draft, settings=revealed)
        notes += _rule_notes(draft)
    elif old and old.is_f:
        old = None  # It may be another rate, such as selectivity.
    pages = draft_pages(draft)
    unsaid = list(blanks(found, draft, pages))
    ready, state = (False, fill_in(missing)) if missing else trial(pages, old)
    taken = origins(found, draft.settings, defaults if revealed else None)
    pages.append(sources_page(found, taken, file_name, notes if ready else [state, *notes]))
    return Converted(pages, taken, missing, unsaid, ready, state, notes)


def _revealed(found: FoundStock, draft: Draft, old: OldRun) -> Settings | None:
    """An M that is only implied by the old N stays empty, but serves to try the settings."""
    if Kind.M not in found.biology and found.implied_M is not None:
        ages = len(found.catch.ages)
        by_age = np.pad(found.implied_M, (0, ages - len(found.implied_M)), mode="edge")
        draft = replace(draft, M=by_age.round(2))
    try:
        return revealed_settings(old, _job(draft_pages(draft)).given, draft.settings)
    except InputError:
        return None


def _rule_notes(draft: Draft) -> Iterator[Text]:
    rule = draft.settings.last_year
    if rule == "given":
        yield Text(
            "The last year's F is fixed at the old sheet's (last_year = given, terminal_f). "
            "Revise it, or choose a rule, when the data change.",
            f"最近年の F は元のシートの値に固定しています: {said('last_year', 'given').ja}、"
            f"{said('terminal_f').ja}。データを変えたら、値を見直すか、"
            "決め方を選び直してください。",
        )
    if rule in UNTUNED and any(index.weight for index in draft.indices):
        yield Text(
            "The indices take no part, since no tuning to them gave the old results. "
            "To tune, set last_year = ratio and clear any terminal_f.",
            "チューニングでは元の結果を再現できなかったため、指標値は計算に使っていません。"
            f"使うには{said('last_year', 'ratio').ja}とし、"
            f"{said('terminal_f').ja}があれば消してください。",
        )


def _job(pages: Sequence[Page]) -> Job:
    return read_job(Book.of(page.grid() for page in pages))


def fill_in(missing: Sequence[Text]) -> Text:
    listed = Text.join(missing)
    return Text(f"Fill in: {listed.en}.", f"入力が必要です: {listed.ja}。")


def trial(pages: Sequence[Page], old: OldRun | None = None) -> tuple[bool, Text]:
    """Whether `xlvpa run` takes these pages and gives the old results, and words for that."""
    try:
        job = _job(pages)
        if total := next(hidden_totals(job.stock), None):
            return False, Text("Not ready: ", "確認が必要です: ") + total
        new = job.assess().fit
    except XlvpaError as error:
        cause = error.problems[0].text
        return False, Text("It does not run yet: ", "このままでは計算できません: ") + cause
    if old is None:
        return True, _READY
    what, where = (Text.of("F") if old.is_f else Kind.NUMBERS.value), old.table.reference
    if old.agrees(new):
        gap = f"{max(np.nanmax(old.gaps(new, old.rounding)), 1e-4):.2%}"
        en = f" It gives the {what.en} in {where}, to within {gap}."
        return True, _READY + Text(en, f"{where} の{what.ja}を {gap} 以内の差で再現します。")
    return False, _distance(old, new, what)


def _distance(old: OldRun, new: Fit, what: Text) -> Text:
    gaps, where = old.gaps(new), old.table.reference
    row, column = np.unravel_index(np.nanargmax(gaps), gaps.shape)
    age, year = new.ages[row], new.years[column]
    median, most = (f"{gap:.{2 if gap < 0.1 else 0}%}" for gap in np.nanquantile(gaps, [0.5, 1]))
    words = Text(
        f"It runs, but does not give the {what.en} in {where}: they differ by {median} at the "
        f"median, and by {most} at age {age} in {year}.",
        f"計算はできますが、{where} の{what.ja}とは一致しません。差は中央値で {median}、"
        f"最大で {most}（{year}年 {age}歳）です。",
    )
    if not old.is_f:
        last = np.flatnonzero(np.isfinite(gaps).any(axis=0))[-1]
        ages, year = np.flatnonzero(np.isfinite(gaps[:, last])), new.years[last]
        change = f"{new.N[ages, last].sum() / old.values[ages, last].sum() - 1:+.1%}"
        words += Text(
            f" The total of {year} changes by {change}.", f"{year}年の合計は {change} です。"
        )
    return words + Text(" Check M and 'model_info'.", "M と 'model_info' を確認してください。")

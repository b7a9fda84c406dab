"""The sheet that says where each value of a converted workbook came from."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from xlvpa.convert.search import classify
from xlvpa.convert.search.choosing import FoundStock, Taken
from xlvpa.convert.search.sources import BIOLOGY, Source, source_of
from xlvpa.convert.search.table import AgeYearTable
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.core import terms
from xlvpa.core.settings import Settings
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import address
from xlvpa.spreadsheet.page import FLAGGED, HEADER, LABEL, NOTE, TITLE, WARNING, Page
from xlvpa.tables.words import weight_unit

_TAKEN_BECAUSE = Text("Taken because ", "根拠: ")
SHEET = "VPA_sources"
_ADVICE = Text(
    "Values are copied as they stand, in their own units. The results are in the same units.",
    "値は元の単位のまま写しています。計算結果も同じ単位になります。",
)
_NOT_FOUND = Text("not found", "見つかりません")
_EVERY = Text("all", "共通")


def sources_page(
    found: FoundStock, settings: Settings, file_name: str, notes: Sequence[Text]
) -> Page:
    catch = found.catch
    page = Page(SHEET, widths={1: 24} | dict.fromkeys(range(2, max(len(catch.years), 8) + 2), 10))
    page.put(
        1, 1, Text(f"Where each value came from: {file_name}", f"値の出典: {file_name}"), TITLE
    )
    page.put(2, 1, _ADVICE, NOTE)
    page.down(4, 1, notes, WARNING)
    row = 4 + len(notes) + bool(notes)
    headers = (Text("Item", "項目"), Text("Unit", "単位"), Text("Source", "出典"))
    page.across(row, 1, [*headers, *[None] * 6], HEADER)
    for item, unit, where, why in _items(found, settings):
        row += 1
        page.put(row, 1, item, LABEL)
        page.put(row, 2, unit or None)
        page.put(row, 3, where, WARNING if where is _NOT_FOUND and item == Kind.M.value else NOTE)
        if why:
            row += 1
            page.put(row, 1, None, LABEL)
            page.put(row, 3, why, NOTE)
    row += 2
    for taken in (Taken(source_of(catch), catch.values), *found.biology.values(), *found.indices):
        row = _put_cells(page, row, taken, catch)
    return page


def _items(found: FoundStock, settings: Settings) -> Iterator[tuple[Any, str, Any, Text | None]]:
    catch = found.catch
    why = _TAKEN_BECAUSE + catch.reason
    yield Kind.CATCH.value, classify.unit(catch), catch.reference, why
    for kind in BIOLOGY:
        if taken := found.biology.get(kind):
            yield _described(taken.source)
        elif kind is not Kind.CATCH_WEIGHT:
            yield kind.value, "", _NOT_FOUND, None
    for taken in found.indices:
        yield _described(taken.source)
    if not found.indices:
        yield Kind.INDEX.value, "", _NOT_FOUND, None
    oldest = (
        Text("the oldest age is labelled as a plus group", "最高齢がプラスグループと表記されている")
        if found.plus
        else Text("the oldest age is not labelled as a plus group", "最高齢にプラスの表記がない")
    )
    yield "plus_group", "", f"{settings.plus_group}: " + oldest, None
    defaults = Text(
        "The defaults of xlvpa, not read from the source. Check them in 'model_info'.",
        "元のブックから読んだものではなく、xlvpa の既定値です。'model_info' で確認してください。",
    )
    yield Text("other settings", "そのほかの設定"), "", defaults, None


def _described(source: Source) -> tuple[Text, str, str, Text]:
    weighed = source.kind in (Kind.WEIGHT, Kind.CATCH_WEIGHT)
    unit = weight_unit(source.description) if weighed else ""
    why = _TAKEN_BECAUSE + classify.quoted(source.title)
    return source.kind.value, unit, source.reference, why


def _put_cells(page: Page, row: int, taken: Taken, catch: AgeYearTable) -> int:
    """The address of each value. A cell that gave no number is shaded."""
    source, sheet = taken.source, taken.source.sheet.name
    if len(source.cells) == 1:
        return row
    name = Text.of(str(source.title)) if source.kind is Kind.INDEX else source.kind.value
    page.put(row, 1, name + Text(f": cells of '{sheet}'", f": '{sheet}' のセル"), TITLE)
    cells = [[at and address(*at) for at in row] for row in source.places(catch.ages, catch.years)]
    page.across(
        row + 1, 1, [terms.AGE, *map(str, catch.years if source.years else [_EVERY])], HEADER
    )
    page.down(row + 2, 1, catch.ages if source.ages else [_EVERY], LABEL)
    page.table(row + 2, 2, cells)
    for down, across in np.argwhere(np.isnan(taken.values)).tolist():
        page.put(row + 2 + down, 2 + across, cells[down][across], FLAGGED)
    return row + len(cells) + 3

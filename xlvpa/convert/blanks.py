"""The cells of a converted workbook that only the user can fill in."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xlvpa.convert.search.choosing import FoundStock
from xlvpa.convert.search.indices import says_what_it_measures
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.core.setting_keys import option_for
from xlvpa.core.text import Text
from xlvpa.spreadsheet.page import FLAGGED, Page
from xlvpa.workbook import layout as at
from xlvpa.workbook.inputs import by_label, indices, model_info
from xlvpa.workbook.inputs.key_rows import STOCK_KEYS, key_rows
from xlvpa.workbook.inputs.pages import Draft


class Blank(NamedTuple):
    what: Text
    sheet: str
    cell: tuple[int, int]


def blanks(found: FoundStock, draft: Draft, pages: Sequence[Page]) -> Iterator[Blank]:
    """Those that a run needs come first. Of a table, only the first cell is given."""
    by_name = {page.name: page for page in pages}
    if draft.M is None:
        yield Blank(Kind.M.value, at.SHEET, at.M)
    for page in pages:
        gaps = [(r, c) for r, c, value, style in page.cells() if style == FLAGGED and value is None]
        if gaps := [cell for cell in gaps if (page.name, cell) != (at.SHEET, at.M)]:
            count = Text(f"{len(gaps)} empty cell(s)", f"表の空欄 {len(gaps)} 個")
            yield Blank(count, page.name, gaps[0])
    rows = key_rows(by_name[model_info.SHEET].grid())
    for key in STOCK_KEYS:
        if getattr(draft.settings, key) is None:
            cell = rows[key], model_info.VALUE_COLUMN
            yield Blank(option_for(key).label, model_info.SHEET, cell)
    yield from _measures(found, by_name[indices.SHEET])
    if draft.weight is None:
        purpose = Text(" (for biomass and the ABC)", "（資源量と ABC に必要）")
        area = draft.layout.weight
        yield Blank(Kind.WEIGHT.value + purpose, at.SHEET, (area.top, area.left))
    if draft.maturity is None:
        purpose = Text(" (for spawning biomass and the ABC)", "（親魚量と ABC に必要）")
        page = by_name[by_label.TABLES["maturity"].sheet]
        first = next(block for block in page.blocks if block.style.role == "input")
        yield Blank(Kind.MATURITY.value + purpose, page.name, (first.row, first.column))


def _measures(found: FoundStock, page: Page) -> Iterator[Blank]:
    column = 1 + [option.key for option in indices.COLUMNS].index("measures")
    for row, taken in enumerate(found.indices, start=page.freeze[0] + 1):
        if not says_what_it_measures(taken):
            name = taken.title
            what = Text(f'what the index "{name}" measures', f"指標値「{name}」が表すもの")
            yield Blank(what, page.name, (row, column))

"""The sheet that says where each value of a converted workbook came from."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlvpa.convert.search.choosing import FoundStock
from xlvpa.convert.search.indices import measures, says_what_it_measures
from xlvpa.convert.search.naming import unit_of_weights
from xlvpa.convert.search.sources import BIOLOGY, Source, source_of
from xlvpa.convert.search.table import AgeYearTable
from xlvpa.convert.search.unused import Block
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.core import terms
from xlvpa.core.setting_keys import option_for, said
from xlvpa.core.settings import Settings
from xlvpa.core.text import Text, first_few
from xlvpa.spreadsheet.grid import address
from xlvpa.spreadsheet.page import FLAGGED, HEADER, LABEL, NOTE, TITLE, WARNING, Page

_MOST_UNUSED = 200
_BECAUSE = Text("Taken because ", "根拠: ")
SHEET = "VPA_sources"
_ADVICE = Text(
    "Values are copied as they stand. With both units in 'model_info', biomass is in tonnes.",
    "値は元の単位のまま写しています。'model_info' で両方の単位を選ぶと、資源量はトンになります。",
)
_NOT_FOUND = Text("not found", "見つかりません")
_PLUS = Text("the oldest age is labelled as a plus group", "最高齢がプラスグループと表記されている")
_NO_PLUS = Text("the oldest age is not labelled as a plus group", "最高齢にプラスの表記がない")
_DEFAULTS = Text(
    "The defaults of xlvpa, not read from the source. Check them in 'model_info'.",
    "元のブックから読んだものではなく、xlvpa の既定値です。'model_info' で確認してください。",
)
_EVERY = Text("all", "共通")


class Origin(NamedTuple):
    """Where one item of a converted workbook came from."""

    item: Text | str
    unit: str
    #: Its cells, or its value if it is a setting.
    source: Text | str
    reason: Text | None = None


def sources_page(
    found: FoundStock, taken_from: Sequence[Origin], file_name: str, notes: Sequence[Text]
) -> Page:
    catch = found.catch
    page = Page(SHEET, widths={1: 24} | dict.fromkeys(range(2, max(len(catch.years), 8) + 2), 10))
    page.head(Text("Where each value came from: ", "値の出典: ") + file_name, _ADVICE)
    page.down(4, 1, notes, WARNING)
    row = 4 + len(notes) + bool(notes)
    headers = (Text("Item", "項目"), Text("Unit", "単位"), Text("Source", "出典"))
    page.across(row, 1, [*headers, *[None] * 6], HEADER)
    for item, unit, where, why in taken_from:
        row += 1
        page.put(row, 1, item, LABEL)
        page.put(row, 2, unit or None)
        page.put(row, 3, where, WARNING if where is _NOT_FOUND and item == Kind.M.value else NOTE)
        if why:
            row += 1
            page.put(row, 1, None, LABEL)
            page.put(row, 3, why, NOTE)
    row += 2
    for taken in (source_of(catch).at(catch.ages, catch.years), *found.sources):
        row = _put_cells(page, row, taken, catch)
    _put_unused(page, row, found.unused)
    return page


def origins(found: FoundStock, settings: Settings, defaults: Settings | None) -> list[Origin]:
    """`defaults` are the settings before the old results revealed any; None if they did not."""
    catch = found.catch
    items = [Origin(Kind.CATCH.value, catch.unit, catch.reference, _BECAUSE + catch.reason)]
    for kind in BIOLOGY:
        if taken := found.biology.get(kind):
            items.append(_described(taken))
        elif kind is not Kind.CATCH_WEIGHT:
            items.append(Origin(kind.value, "", _NOT_FOUND))
    items += [*map(_described, found.indices)] or [Origin(Kind.INDEX.value, "", _NOT_FOUND)]
    if found.name:
        name, sheet, title = found.name
        reason = _BECAUSE + f"'{sheet.name}': " + title.quoted
        items.append(Origin(option_for("name").name, "", name, reason))
    if defaults is None or found.old_results is None:
        reason = _BECAUSE + (_PLUS if found.plus else _NO_PLUS)
        option = option_for("plus_group")
        items.append(Origin(option.name, "", option.shown(settings.plus_group), reason))
    else:
        items.append(_revealed(settings, defaults, found.old_results))
    return [*items, Origin(Text("other settings", "そのほかの設定"), "", _DEFAULTS)]


def _revealed(settings: Settings, defaults: Settings, old: AgeYearTable) -> Origin:
    before, always = defaults.to_keys(), ("catch_equation", "plus_group", "last_year")
    keys = {k: v for k, v in settings.to_keys().items() if k in always or v != before.get(k)}
    listed = Text.join(said(key, None if key == "terminal_f" else keys[key]) for key in keys)
    en, ja = f"they come nearest to {old.reference}", f"{old.reference} の値に最も近くなる"
    return Origin(terms.SETTINGS, "", listed, _BECAUSE + Text(en, ja))


def _described(source: Source) -> Origin:
    weighed = source.kind in (Kind.WEIGHT, Kind.CATCH_WEIGHT)
    unit = unit_of_weights(source.description) if weighed else ""
    if source.kind is Kind.INDEX and says_what_it_measures(source):
        unit = option_for("index.1.measures").shown(measures(source))
    reason = _BECAUSE + source.title.quoted
    return Origin(source.kind.value, unit, source.reference, reason)


def not_copied(found: FoundStock) -> list[Text]:
    """A sentence on the numbers that were left, other than totals and the results of a VPA."""
    blocks = [block for block in found.unused if not block.is_result]
    named = first_few([block.reference for block in blocks], 3)
    en = f"Not copied: {named}. '{SHEET}' lists all such numbers."
    ja = f"写さなかった数値: {named}（一覧はシート '{SHEET}'）。"
    return [Text(en, ja)] if blocks else []


def _put_unused(page: Page, row: int, blocks: Sequence[Block]) -> None:
    if blocks:
        page.put(row, 1, Text("Numbers that were not copied", "写さなかった数値"), TITLE)
    for line, block in enumerate(blocks[:_MOST_UNUSED], start=row + 1):
        shown = first_few(list(dict.fromkeys(map(str, block.labels))), 4)
        page.put(line, 1, f"{block.reference}: {shown}", NOTE)
    if (more := len(blocks) - _MOST_UNUSED) > 0:
        rest = Text(f"There are {more} more.", f"ほかに {more} か所あります。")
        page.put(row + _MOST_UNUSED + 1, 1, rest, NOTE)


def _put_cells(page: Page, row: int, source: Source, catch: AgeYearTable) -> int:
    """The address of each value. A cell that gave no number is shaded."""
    sheet = source.sheet.name
    if len(source.cells) == 1:
        return row
    name = Text.of(str(source.title)) if source.kind is Kind.INDEX else source.kind.value
    page.put(row, 1, name + Text(f": cells of '{sheet}'", f": '{sheet}' のセル"), TITLE)
    cells = [[at and address(*at) for at in row] for row in source.places(catch.ages, catch.years)]
    years = catch.years if source.years else [_EVERY]
    ages = catch.ages if source.ages else [_EVERY]
    page.labelled(row + 1, [terms.AGE, *map(str, years)], ages, cells)
    for down, across in np.argwhere(np.isnan(source.values)).tolist():
        page.put(row + 2 + down, 2 + across, cells[down][across], FLAGGED)
    return row + len(cells) + 3

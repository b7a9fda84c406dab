"""The input sheets as we write them: labelled, and blank, partly known or complete."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock
from xlvpa.core.text import Text
from xlvpa.spreadsheet.page import (
    FLAGGED,
    HEADER,
    INPUT,
    LABEL,
    NOTE,
    TITLE,
    Formula,
    Page,
    Style,
    style_for,
)
from xlvpa.workbook import layout as at
from xlvpa.workbook.headline import oldest_age_style
from xlvpa.workbook.inputs import by_label, model_info
from xlvpa.workbook.inputs.cpue_edit import CPUE_STYLE, VARIANCE_STYLE
from xlvpa.workbook.inputs.data_input import CPUE_LABEL
from xlvpa.workbook.inputs.indices import indices_page
from xlvpa.workbook.inputs.model_info import IMPLIED
from xlvpa.workbook.inputs.model_info_page import STOCK_ROWS, model_info_page
from xlvpa.workbook.inputs.numbers import marked
from xlvpa.workbook.layout import Layout

#: The macro's usual model, which a new workbook starts with.
MACRO_SETTINGS = Settings.from_keys(IMPLIED | {"last_year": "ratio"})
#: With this, `msy` finds MSY as `project` does. Older workbooks keep its equilibrium.
NEW_WORKBOOK_KEYS = {"msy.msy_method": "stochastic"}
_HIDDEN_SHEETS = Text(
    "M by age, weights by year and effort have sheets. If hidden: right-click a tab, Unhide.",
    "年齢別の M、年別の体重、努力量は別シートに入力（見えなければタブを右クリックして再表示）。",
)
_RAW_INDICES = Text(
    "These two rows may stay blank. Type surveys and CPUE as they are in the sheet 'indices'.",
    "この2行は空欄で構いません。調査や CPUE の値は、シート 'indices' にそのまま入力できます。",
)
_ADVICE = Text(
    "Fill in the shaded cells. The place of each table follows from D4, D6 and B8, so do not "
    "insert or delete rows or columns.",
    "色の付いたセルに入力します。表の位置は D4・D6・B8 の値で決まるため、"
    "行や列を挿入・削除しないでください。",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Draft:
    """What is known of a stock so far. None, or NaN in a table, is a cell left to the user."""

    #: By fleet, age and year, or by age and year for one fleet.
    catch: Floats
    first_year: int | None = None
    first_age: int | None = None
    #: Each a number, a list by age, or a table by age and year.
    M: Floats | float | None = None
    weight: Floats | None = None
    catch_weight: Floats | None = None
    maturity: Floats | None = None
    effort: Floats | None = None
    #: The first `cpue_fleets` of these are logged, and go in the CPUE rows of the first fleets.
    indices: Sequence[Index] = ()
    cpue_fleets: int = 0
    fleet_names: Sequence[str] = ()
    settings: Settings = MACRO_SETTINGS
    analysis_keys: Mapping[str, Any] = field(default_factory=NEW_WORKBOOK_KEYS.copy)
    #: A line under the title, such as the source of the data.
    note: Text | str = ""
    #: How a needed cell that is not known looks. With None, a gap is meant, and is written NA.
    unknown: Style | None = FLAGGED

    @staticmethod
    def blank(ages: int, years: int, fleets: int, **settings: Any) -> "Draft":
        return Draft(
            catch=np.full((fleets, ages, years), np.nan),
            cpue_fleets=1,
            settings=replace(MACRO_SETTINGS, **settings),
            unknown=INPUT,
        )

    @staticmethod
    def of(stock: Stock, settings: Settings) -> "Draft":
        return Draft(
            catch=stock.fleet_catch,
            **{name: getattr(stock, name) for name in ("first_year", "first_age", "effort")},
            **{name: getattr(stock, name) for name in by_label.TABLES if name != "M"},
            M=stock.M if stock.has_M else None,
            indices=stock.indices,
            cpue_fleets=Layout.of(stock).cpue_fleets,
            fleet_names=stock.fleet_names,
            settings=settings,
            unknown=None,
        )

    @property
    def layout(self) -> Layout:
        fleets, ages, years = (1, *np.shape(self.catch))[-3:]
        return Layout(ages, years, fleets, self.cpue_fleets)


def input_pages(
    stock: Stock,
    settings: Settings,
    analysis_keys: Mapping[str, Any] = MappingProxyType({}),
    *,
    note: Text | str = "",
) -> list[Page]:
    """Sheets from which `read_job` gives back exactly this stock and these settings."""
    return draft_pages(replace(Draft.of(stock, settings), analysis_keys=analysis_keys, note=note))


def draft_pages(draft: Draft) -> list[Page]:
    """`data input`, `model_info` and the optional sheets. An unfinished draft gets blank ones."""
    tables = {name: _simplest(getattr(draft, name)) for name in by_label.TABLES}
    m = tables.pop("M") if np.ndim(tables["M"]) == 0 else None
    weight = tables.pop("weight") if np.ndim(tables["weight"]) < 2 else None
    sheet = f"'{at.SHEET}'!"
    years, ages = _year_labels(draft, sheet), _age_labels(draft, sheet)
    further = draft.indices[draft.cpue_fleets :]
    optional = [
        (further or None, indices_page(further, years)),
        *(
            (tables.get(name), by_label.table_page(name, tables.get(name), ages, years))
            for name in by_label.TABLES
        ),
        (draft.effort, by_label.effort_page(draft.effort, years)),
    ]
    return [
        _data_page(draft, m, weight, elsewhere=set(tables)),
        model_info_page(draft.settings, draft.analysis_keys),
        *(page for data, page in optional if data is not None or draft.unknown is not None),
    ]


def _simplest(values: Any) -> Any:
    """A table as a list by age if no year differs, and as one number if no age does either."""
    if values is None:
        return None
    values = np.asarray(values, dtype=float)
    while values.ndim and (values == values[..., :1]).all():
        values = values[..., 0]
    return values


def _year_labels(draft: Draft, sheet: str = "") -> list[Any]:
    count = draft.layout.years
    if draft.first_year is not None:
        return list(range(draft.first_year, draft.first_year + count))
    labels = _following(
        f"{sheet}$B$4", [Text(f"year {n + 1}", f"{n + 1}年目") for n in range(count)]
    )
    # A template has room for more years than most stocks have.
    return [
        Formula(f'=IF({step}<{sheet}$D$4,{label.text[1:]},"")', label.value)
        for step, label in enumerate(labels)
    ]


def _age_labels(draft: Draft, sheet: str = "") -> list[Any]:
    count = draft.layout.ages
    if draft.first_age is not None:
        return list(range(draft.first_age, draft.first_age + count))
    return _following(f"{sheet}$B$6", [Text(f"({n + 1})", f"({n + 1})") for n in range(count)])


def _following(cell: str, until_known: Sequence[Text]) -> list[Formula]:
    """Labels that count up from a cell as soon as the user fills it in."""
    return [
        Formula(f'=IF(ISNUMBER({cell}),{cell}+{step},"{words}")', str(words))
        for step, words in enumerate(until_known)
    ]


def _data_page(draft: Draft, m: Any, weight: Any, elsewhere: set[str]) -> Page:
    layout, ages = draft.layout, _age_labels(draft)
    page = Page(at.SHEET, widths={1: 24} | dict.fromkeys(range(2, max(layout.years, 5) + 2), 12))
    page.freeze = (0, 1)
    page.head(Text("Catch at age and CPUE", "年齢別漁獲尾数と CPUE"), draft.note or None)
    page.put(9, 1, _ADVICE, NOTE)
    for cell, label, value in (
        (at.FIRST_YEAR, Text("First year", "開始年"), draft.first_year),
        (at.YEARS, Text("Years", "年数"), layout.years),
        (at.M, terms.M, m),
        (at.FIRST_AGE, Text("Youngest age", "最若齢"), draft.first_age),
        (at.AGES, terms.AGE_COUNT, layout.ages),
        (at.FLEETS, Text("Fleets", "漁業の数"), layout.fleets),
        (at.CPUE_FLEETS, Text("With CPUE", "CPUE あり"), layout.cpue_fleets),
    ):
        page.put(cell[0] - 1, cell[1], label, HEADER)
        needed = value is None and not (cell == at.M and ("M" in elsewhere or draft.settings.M))
        page.put(*cell, value, (draft.unknown or INPUT) if needed else INPUT)
    page.choices[at.CPUE_FLEETS] = list(range(layout.fleets + 1))

    area = layout.weight
    page.across(10, area.left - 1, (terms.AGE, terms.BODY_WEIGHT), HEADER)
    page.down(area.top, area.left - 1, ages, LABEL)
    weights = np.full(layout.ages, np.nan if weight is None else weight)
    page.table(area.top, area.left, weights[:, None], INPUT)
    each = Text("Of one fish.", "一尾あたり。")
    page.put(area.top, area.left + 1, _see("weight") if "weight" in elsewhere else each, NOTE)
    note = _unit_note("weight_unit", Text("the weights", "体重"))
    page.put(area.top + 1, area.left + 1, note, NOTE)
    if "M" in elsewhere:
        page.put(at.M[0], at.M[1] + 1, _see("M"), NOTE)
    elif draft.unknown is not None:
        page.put(at.M[0], at.M[1] + 1, _HIDDEN_SHEETS, NOTE)
    for fleet in layout.every_fleet:
        _put_fleet(page, draft, fleet)
    return page


def _see(table: str) -> Text:
    sheet = by_label.TABLES[table].sheet
    return Text(f"Given in the sheet '{sheet}'.", f"シート '{sheet}' で指定しています。")


def _unit_note(key: str, what: Text) -> Text:
    cell = f"B{STOCK_ROWS[key]}"
    return Text(
        f"The unit of {what.en} is chosen in {cell} of '{model_info.SHEET}'.",
        f"{what.ja}の単位は、シート '{model_info.SHEET}' の {cell} で選びます。",
    )


def _put_fleet(page: Page, draft: Draft, fleet: int) -> None:
    layout = draft.layout
    area, row = layout.catch(fleet), layout.year_row(fleet)
    page.put(row - 1, 1, Text(f"Fleet {fleet}", f"漁業 {fleet}"), TITLE)
    names = dict(enumerate(draft.fleet_names, start=1))
    page.put(*layout.name(fleet), names.get(fleet) or None, INPUT)
    if not names.get(fleet) and draft.unknown is not None:
        page.put(row - 1, 3, Text("Its name (optional)", "漁業の名前（任意）"), NOTE)
    note = _unit_note("catch_unit", Text("the catch", "漁獲尾数"))
    page.put(row - 1, 5, note, NOTE)
    *younger, oldest = _age_labels(draft)
    page.labelled(row, [terms.CATCH_AT_AGE, *_year_labels(draft)], younger)
    page.put(area.bottom, 1, oldest, oldest_age_style(draft.settings))
    catch = np.reshape(draft.catch, (layout.fleets, layout.ages, layout.years))[fleet - 1]
    style = style_for(catch, "input") if np.nansum(catch % 1) else Style("input", "#,##0")
    page.table(area.top, area.left, catch if draft.unknown else marked(catch), style)
    if draft.unknown not in (None, INPUT):
        for age, year in np.argwhere(np.isnan(catch)).tolist():
            page.put(area.top + age, area.left + year, None, FLAGGED)

    used = fleet <= layout.cpue_fleets
    index = draft.indices[fleet - 1] if used and fleet <= len(draft.indices) else None
    if not used and draft.unknown is None:
        return
    blank = np.full(layout.years, np.nan)
    variance = blank if index is None or index.variance is None else index.variance
    labels = CPUE_LABEL, Text("Variance (if weighted)", "分散（重み付けするとき）")
    page.down(area.bottom + 1, 1, labels, LABEL)
    page.across(area.bottom + 1, 2, blank if index is None else index.log_values, CPUE_STYLE)
    page.across(area.bottom + 2, 2, variance, VARIANCE_STYLE)
    if draft.unknown is not None and index is None and fleet == layout.fleets:
        page.put(area.bottom + 4, 1, _RAW_INDICES, NOTE)

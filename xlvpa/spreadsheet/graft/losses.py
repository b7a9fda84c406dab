"""Names what the user had put on a sheet that is being replaced."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import chain

from xlvpa.core.text import Text, first_few
from xlvpa.spreadsheet.drawing import CHART_NAME
from xlvpa.spreadsheet.grid import Area, address
from xlvpa.spreadsheet.package import Package
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.read.xlsx import cell_elements

_ATTACHED = {
    "comments": Text("comments", "コメント"),
    "table": Text("tables", "テーブル"),
    "pivotTable": Text("pivot tables", "ピボットテーブル"),
    **dict.fromkeys(("ctrlProp", "control"), Text("buttons", "ボタン")),
    "oleObject": Text("embedded objects", "埋め込みオブジェクト"),
}
_FORMULAS, _VALUES = Text("formulas", "数式"), Text("values", "値")
_MOST_CELLS_NAMED = 5


def of_replaced_sheet(
    base: Package, part: str, page: Page, recorded: Sequence[Area], our_formulas: Sequence[Area]
) -> list[Text]:
    # The macro left no record, but wrote its results where ours go.
    ours = [*page.clear, *(recorded or (block.area for block in page.blocks))]
    formulas, values = _their_cells(base, part, ours, our_formulas)
    links = base.relations(part)
    lost = [cells_named(*kind) for kind in ((values, _VALUES), (formulas, _FORMULAS)) if kind[0]]
    if any(link.kind == "drawing" and _has_their_shapes(base, link.part) for link in links):
        lost.append(Text("pictures, shapes or charts", "画像・図形・グラフ"))
    lost += dict.fromkeys(_ATTACHED[link.kind] for link in links if link.kind in _ATTACHED)
    return [warning(base.path.name, page.name, Text.join(lost))] if lost else []


def cells_named(cells: list[str], what: Text = _FORMULAS) -> Text:
    listed = first_few(cells, _MOST_CELLS_NAMED)
    return what + Text(f" ({listed})", f"（{listed}）")


def warning(source: str, sheet: str, lost: Text) -> Text:
    return Text(
        f"'{sheet}' was written over, so these were not carried over: {lost.en}. "
        f"They are still in {source}.",
        f"シート '{sheet}' を書き換えたため、次のものは引き継いでいません: {lost.ja}。"
        f"元の {source} には残っています。",
    )


def _their_cells(
    base: Package, part: str, ours: Sequence[Area], our_formulas: Sequence[Area]
) -> tuple[list[str], list[str]]:
    """The addresses of the user's formulas, and of their values."""

    @lru_cache(maxsize=1)
    def written(row: int) -> set[int]:
        spans = (area.columns for area in ours if area.top <= row <= area.bottom)
        return set(chain.from_iterable(spans))

    formulas, values = [], []
    for row, column, cell in cell_elements(base.elements(part, "{*}row")):
        if len(cell) and cell[0].tag.endswith("}f"):
            if not (any(a.holds(row, column) for a in our_formulas) and column in written(row)):
                formulas.append(address(row, column))
        elif len(cell) and column not in written(row):
            values.append(address(row, column))
    return formulas, values


def _has_their_shapes(base: Package, drawing: str) -> bool:
    shapes = base.xml(drawing).iter("{*}cNvPr") if drawing in base else ()
    return any(not shape.get("name", "").startswith(CHART_NAME) for shape in shapes)

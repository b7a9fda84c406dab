"""Names what the user had put on a sheet that is being replaced."""

from xlvpa.cells.grid import address
from xlvpa.cells.page import Formula, Page
from xlvpa.files.package import Package
from xlvpa.files.render.charts import CHART_NAME
from xlvpa.text import Text

_ATTACHED = {
    "comments": Text("comments", "コメント"),
    "table": Text("tables", "テーブル"),
    "pivotTable": Text("pivot tables", "ピボットテーブル"),
    "ctrlProp": Text("buttons", "ボタン"),
    "control": Text("buttons", "ボタン"),
    "oleObject": Text("embedded objects", "埋め込みオブジェクト"),
}
_MOST_CELLS_NAMED = 5


def of_replaced_sheet(base: Package, part: str, page: Page) -> list[Text]:
    links = base.relations(part)
    lost = [formulas_in(cells)] if (cells := _their_formulas(base, part, page)) else []
    if any(link.kind == "drawing" and _has_their_shapes(base, link.part) for link in links):
        lost.append(Text("pictures, shapes or charts", "画像・図形・グラフ"))
    lost += dict.fromkeys(_ATTACHED[link.kind] for link in links if link.kind in _ATTACHED)
    return [warning(base.path.name, page.name, Text.join(lost))] if lost else []


def formulas_in(cells: list[str]) -> Text:
    listed = ", ".join(cells[:_MOST_CELLS_NAMED]) + ", ..." * (len(cells) > _MOST_CELLS_NAMED)
    return Text(f"formulas ({listed})", f"数式（{listed}）")


def warning(source: str, sheet: str, lost: Text) -> Text:
    return Text(
        f"'{sheet}' was written over, so these were not carried over: {lost.en}. "
        f"They are still in {source}.",
        f"シート '{sheet}' を書き換えたため、次のものは引き継いでいません: {lost.ja}。"
        f"元の {source} には残っています。",
    )


def _their_formulas(base: Package, part: str, page: Page) -> list[str]:
    if not _mentions_formula(base, part):
        return []
    ours = {address(r, c) for r, c, value, _ in page.cells() if isinstance(value, Formula)}
    return [
        cell
        for row in base.elements(part, "{*}row")
        for formula in row.iterfind("{*}c/{*}f")
        if (cell := formula.getparent().get("r", "?")) not in ours
    ]


def _mentions_formula(base: Package, part: str) -> bool:
    """A quick look, which spares parsing a sheet of a million plain numbers."""
    with base.open(part) as stream:
        tail = b""
        while chunk := stream.read(1 << 20):
            if any(end in tail + chunk for end in (b"</f>", b":f>")):
                return True
            tail = chunk[-4:]
    return False


def _has_their_shapes(base: Package, drawing: str) -> bool:
    shapes = base.xml(drawing).iter("{*}cNvPr") if drawing in base else ()
    return any(not shape.get("name", "").startswith(CHART_NAME) for shape in shapes)

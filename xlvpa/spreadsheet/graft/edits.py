"""Changes some cells of one of the user's sheets, and keeps the rest of it."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable
from copy import deepcopy

from xlvpa.spreadsheet.formulas.tokens import shifted, tokens
from xlvpa.spreadsheet.graft.elements import add, recount, remove, section
from xlvpa.spreadsheet.grid import Area, address, position
from xlvpa.spreadsheet.package import Element, parsed
from xlvpa.spreadsheet.page import PLAIN, Formula, Page, Style
from xlvpa.spreadsheet.read.xlsx import cell_elements, is_on
from xlvpa.spreadsheet.write.looks import NARROWEST, column_widths

Place = tuple[int, int]


def apply(sheet: Element, rendered: Element, page: Page) -> list[str]:
    """Copy the page's cells from `rendered`, and give the addresses of the formulas lost."""
    cells, ours = _cells(sheet), _cells(rendered)
    written = {(row, column): (value, style) for row, column, value, style in page.cells()}
    for place, (value, _) in written.items():
        if isinstance(value, Formula) and not value.text:
            _set_cached(cells.get(place), ours.pop(place))
    styles = {p: style for p, (value, style) in written.items() if p in ours or value is None}
    touched = styles.keys() | {p for p in cells if any(area.holds(*p) for area in page.clear)}
    lost = _release_formulas(cells, touched)
    for place in touched & cells.keys():
        _empty(cells[place])
    _copy_cells(sheet, cells, ours, styles)
    _unmerge(sheet, [place for place, cell in ours.items() if len(cell)])
    _widen(sheet, page)
    _add_choices(sheet, rendered)
    if cells:
        section(sheet, "dimension").set("ref", str(Area.around(cells)))
    return [address(*place) for place in sorted(lost) if not _has_formula(ours.get(place))]


def _copy_cells(
    sheet: Element,
    cells: dict[Place, Element],
    ours: dict[Place, Element],
    styles: dict[Place, Style],
) -> None:
    """Fill the sheet's `cells` from ours, adding the rows and cells that it lacks."""
    data = section(sheet, "sheetData")
    rows = {int(row.get("r")): row for row in data.iterfind("{*}row")}
    for (number, column), cell in ours.items():
        if number not in rows:
            rows[number] = add(data, "row", r=str(number))
        place, row = (number, column), rows[number]
        if place not in cells:
            cells[place] = add(row, "c", r=address(*place), s=_inherited(sheet, row, column))
        _fill(cells[place], cell, keep_format=styles[place] == PLAIN)
    _put_in_order(data, rows, {number for number, _ in ours})


def _has_formula(cell: Element | None) -> bool:
    return cell is not None and cell.find("{*}f") is not None


def _cells(sheet: Element) -> dict[Place, Element]:
    """Every cell by its place. Addresses, which a file may leave out, are filled in."""
    rows, number = section(sheet, "sheetData").findall("{*}row"), 0
    for line in rows:
        number = parsed(int, line.get("r") or str(number + 1))
        line.set("r", str(number))
    cells = {(row, column): cell for row, column, cell in cell_elements(rows)}
    for place, cell in cells.items():
        cell.set("r", address(*place))
    return cells


def _release_formulas(cells: dict[Place, Element], touched: Collection[Place]) -> set[Place]:
    """Undo the sharing of formulas between cells that are changed and cells that are kept."""
    formulas = {p: f for p, cell in cells.items() if (f := cell.find("{*}f")) is not None}
    lost = {place for place in formulas if place in touched}
    origins = {
        formulas[place].get("si"): (formulas[place].text, place)
        for place in lost
        if formulas[place].get("t") == "shared" and formulas[place].text
    }
    for place, formula in formulas.items():
        if formula.get("t") == "shared" and formula.get("si") in origins:
            text, (row, column) = origins[formula.get("si")]
            moved = (shifted(word, place[0] - row, place[1] - column) for word in tokens(text))
            formula.text = "".join(map(str, moved))
            formula.attrib.clear()
        elif formula.get("t") in ("array", "dataTable"):
            area = parsed(Area.parse, formula.get("ref") or address(*place))
            if any(area.holds(*other) for other in touched):
                remove(formula)
                cells[place].attrib.pop("cm", None)
                lost.add(place)
    return lost


def _empty(cell: Element) -> None:
    del cell[:]
    for key in ("t", "cm", "vm"):
        cell.attrib.pop(key, None)


def _set_cached(cell: Element | None, ours: Element) -> None:
    """Change the saved value alone, so that shared and array formulas stay as they are."""
    if cell is not None:
        cell[:] = [*cell.findall("{*}f"), *map(deepcopy, ours.findall("{*}v"))]
        for key in ("t", "vm"):
            cell.attrib.pop(key, None)
        if "t" in ours.attrib:
            cell.set("t", ours.get("t"))


def _fill(cell: Element, ours: Element, *, keep_format: bool) -> None:
    cell.extend(map(deepcopy, ours))
    for key in ("t",) if keep_format else ("t", "s"):
        if key in ours.attrib:
            cell.set(key, ours.get(key))


def _inherited(sheet: Element, row: Element, column: int) -> str:
    """The format that an empty cell takes from its row or column."""
    if is_on(row.get("customFormat")):
        return str(row.get("s", "0"))
    span = _column_span(sheet, column)
    return "0" if span is None else str(span.get("style", "0"))


def _column_span(sheet: Element, column: int) -> Element | None:
    return next((s for s in sheet.iterfind("{*}cols/{*}col") if column in _columns_of(s)), None)


def _columns_of(span: Element) -> range:
    return range(parsed(int, span.get("min")), parsed(int, span.get("max")) + 1)


def _put_in_order(data: Element, rows: dict[int, Element], changed: Iterable[int]) -> None:
    for number in changed:
        row = rows[number]
        row.attrib.pop("spans", None)
        cells = sorted(row.iterfind("{*}c"), key=lambda cell: position(cell.get("r")))
        row[:] = [*cells, *row.findall("{*}extLst")]
    data[:] = [rows[number] for number in sorted(rows)]


def _unmerge(sheet: Element, written: list[Place]) -> None:
    """A value under a merged cell would be hidden."""
    written.sort()
    for merged in sheet.findall("{*}mergeCells/{*}mergeCell"):
        area = parsed(Area.parse, merged.get("ref"))
        first = bisect_right(written, (area.top, area.left))
        last = bisect_left(written, (area.bottom + 1, 0))
        if any(area.holds(*place) for place in written[first:last]):
            remove(merged)
            recount(section(sheet, "mergeCells"))


def _widen(sheet: Element, page: Page) -> None:
    """Make room for formatted numbers, which would otherwise show as ####."""
    blocks = [block for block in page.blocks if block.style.number_format != "General"]
    needed = column_widths(Page("", blocks=blocks, widths=page.widths), numbers_only=True)
    for column, width in needed.items():
        span = _column_span(sheet, column)
        if width > (NARROWEST if span is None else float(span.get("width", NARROWEST))):
            _own_span(sheet, span, column).attrib.update({"width": str(width), "customWidth": "1"})


def _own_span(sheet: Element, span: Element | None, column: int) -> Element:
    spans = section(sheet, "cols")
    if span is None:
        span = add(spans, "col")
    else:
        whole = _columns_of(span)
        for low, high in ((whole[0], column - 1), (column + 1, whole[-1])):
            if low <= high:
                add(spans, "col", **(dict(span.attrib) | {"min": str(low), "max": str(high)}))
    span.attrib.update({"min": str(column), "max": str(column)})
    spans[:] = sorted(spans.findall("{*}col"), key=lambda other: parsed(int, other.get("min")))
    return span


def _add_choices(sheet: Element, rendered: Element) -> None:
    """Add our drop-downs, except where the user has a rule: Excel allows one to a cell."""
    theirs = [
        parsed(Area.parse, cells)
        for rule in sheet.iter("{*}dataValidation")
        for cells in (rule.get("sqref") or rule.findtext("{*}sqref") or "").split()
    ]
    for rule in rendered.iterfind("{*}dataValidations/{*}dataValidation"):
        if not any(area.holds(*position(rule.get("sqref"))) for area in theirs):
            section(sheet, "dataValidations").append(deepcopy(rule))
            recount(section(sheet, "dataValidations"))

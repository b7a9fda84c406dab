""".xlsx and .xlsm, streamed, so that errors, dates and unsaved formulas are seen as they are."""

import math
import re
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from functools import cache, cached_property, partial
from pathlib import Path

from xlvpa.spreadsheet.formulas.references import Cell, Range
from xlvpa.spreadsheet.grid import Area, CellError, Value, address, position
from xlvpa.spreadsheet.package import MAIN, Element, Package, parsed, relation_id, required
from xlvpa.spreadsheet.read.source import Cells, ExcelTable, Names, Source, StoredFormula
from xlvpa.spreadsheet.safe_files import Malformed

_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")


def open_source(path: Path, data: bytes) -> Source:
    book = _Workbook(Package(path, data))
    sheets = {title: partial(book.cells, title) for title in book.parts}
    rounds = not is_on(book.calculation.get("fullPrecision", "1"))
    editable = book.prefix == f"{{{MAIN}}}"
    return Source(path, sheets, book.names, book.tables, book.awaits_calculation, rounds, editable)


def cell_elements(rows: Iterable[Element]) -> Iterator[tuple[int, int, Element]]:
    """Row, column and element of each cell in a sheet's rows. Either may leave out its address."""
    row = 0
    for line in rows:
        row, column = parsed(int, line.get("r") or str(row + 1)), 0
        for cell in line.iterchildren("{*}c"):
            place = cell.get("r")
            column = _column(place.rstrip("0123456789")) if place else column + 1
            yield row, column, cell


class _Workbook:
    def __init__(self, package: Package) -> None:
        self.package = package
        self.part = package.workbook_part()
        self.root = package.xml(self.part)
        self.prefix = self.root.tag.removesuffix("workbook")
        self.calculation = next((dict(e.attrib) for e in self.root.iterfind("{*}calcPr")), {})
        self.awaits_calculation = is_on(self.calculation.get("fullCalcOnLoad"))
        links = {link.id: link for link in package.relations(self.part)}
        entries = self.root.findall("{*}sheets/{*}sheet")
        #: Chart sheets included, since a name's scope is a place in this list.
        self.titles = tuple(unescape(required(entry, "name")) for entry in entries)
        self.parts = {
            title: link.part
            for title, entry in zip(self.titles, entries, strict=True)
            if (link := links.get(relation_id(entry))) and link.kind == "worksheet"
        }

    def names(self) -> Names:
        scopes = {None: None} | {str(number): title for number, title in enumerate(self.titles)}
        formulas: dict[tuple[str | None, str], str | None] = {}
        for name in self.root.iterfind("{*}definedNames/{*}definedName"):
            if (scope := name.get("localSheetId")) in scopes:
                key = scopes[scope], required(name, "name").lower()
                formulas[key] = unescape(name.text or "").removeprefix("=")
        return Names(self.titles, formulas)

    def tables(self) -> dict[str, ExcelTable]:
        return dict(
            _table(title, self.package.xml(table))
            for title, part in self.parts.items()
            for table in self.package.all_related(part, "table")
        )

    @cached_property
    def _strings(self) -> list[str]:
        part = self.package.related(self.part, "sharedStrings")
        return [_text(item) for item in self.package.elements(part, "{*}si")] if part else []

    def cells(self, title: str) -> Cells:
        cells, formulas = Cells(title), []
        shared: dict[str, StoredFormula] = {}
        value_tag, formula_tag, inline_tag = (self.prefix + tag for tag in ("v", "f", "is"))
        rows = self.package.elements(self.parts[title], self.prefix + "row")
        for row, column, element in cell_elements(rows):
            value: Value = None
            entry = None
            for child in element[:]:  # a list is made in half the time of lxml's iterator
                tag = child.tag
                if tag == value_tag:
                    value = self._value(child.text, element.get("t"))
                elif tag == inline_tag:
                    value = _text(child)
                elif tag == formula_tag:
                    entry = child
            cells.set(row, column, value)
            if entry is not None:
                cell = Cell(title, row, column)
                formulas.append((cell, _formula(cell, entry, shared), value))
        placeholders = self.awaits_calculation and all(
            value is None or (isinstance(value, float) and value == 0) for _, _, value in formulas
        )
        for cell, formula, value in formulas:
            cells.set_formula(cell, formula, is_saved=value is not None and not placeholders)
        return cells

    def _value(self, text: str | None, kind: str | None) -> Value:
        if text and (kind is None or kind == "n"):
            number = parsed(float, text)
            return number if math.isfinite(number) else CellError("#NUM!")
        if kind in ("str", "inlineStr"):
            return unescape(text or "")
        if not text:
            return None
        if kind == "s":
            if not 0 <= (index := parsed(int, text)) < len(self._strings):
                raise Malformed(f"there is no shared string {index}")
            return self._strings[index]
        if kind == "b":
            return is_on(text)
        return parsed(serial_number, text) if kind == "d" else CellError(text)


def _formula(cell: Cell, entry: Element, shared: dict[str, StoredFormula]) -> StoredFormula:
    """`shared` keeps the shared formulas met so far, whose text only their first cell holds."""
    kind, text = entry.get("t"), entry.text or ""
    if kind not in ("array", "dataTable"):
        # LibreOffice's spelling of a data table.
        formula = StoredFormula(text, cell, None, text.startswith("MULTIPLE.OPERATIONS"))
        return shared.setdefault(entry.get("si"), formula) if kind == "shared" else formula
    area = parsed(Area.parse, entry.get("ref") or address(cell.row, cell.column))
    if kind == "array":
        return StoredFormula(text, cell, area)
    # A data table reads the row above it and the column to its left.
    above = Area(max(area.top - 1, 1), max(area.left - 1, 1), max(area.top - 1, 1), area.right)
    beside = Area(area.top, above.left, area.bottom, above.left)
    edges = [edge for edge, exists in ((above, area.top > 1), (beside, area.left > 1)) if exists]
    return StoredFormula(f"TABLE({','.join(map(str, edges))})", cell, area, is_data_table=True)


def _table(sheet: str, root: Element) -> tuple[str, ExcelTable]:
    area = parsed(Area.parse, root.get("ref"))
    top = area.top + parsed(int, root.get("headerRowCount", "1"))
    bottom = area.bottom - parsed(int, root.get("totalsRowCount", "0"))
    headers = [unescape(required(column, "name")).lower() for column in root.iter("{*}tableColumn")]
    body = Range(sheet, Area(top, area.left, bottom, area.right))
    return required(root, "displayName").lower(), ExcelTable(body, headers)


@cache
def _column(letters: str) -> int:
    return parsed(position, f"{letters}1")[1]


def is_on(flag: str | None) -> bool:
    return flag in ("1", "true")


def serial_number(iso_date: str) -> float:
    """A date or time as the number that a sheet calculates with."""
    if iso_date[2:3] == ":":
        iso_date = f"1899-12-30T{iso_date}"
    moment = datetime.fromisoformat(iso_date).replace(tzinfo=None)
    return (moment - datetime(1899, 12, 30)) / timedelta(days=1)


def unescape(text: str) -> str:
    if "_x" not in text:
        return text
    text = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _text(item: Element) -> str:
    """A string without the phonetic guide (furigana) that Japanese Excel stores with it."""
    runs = [*item.iterchildren("{*}t"), *item.iterfind("{*}r/{*}t")]
    return unescape("".join(run.text or "" for run in runs))

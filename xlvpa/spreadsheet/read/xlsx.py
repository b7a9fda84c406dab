""".xlsx and .xlsm, streamed, so that errors, dates and unsaved formulas are seen as they are."""

import math
import re
from datetime import datetime, timedelta
from functools import cache, cached_property, partial

from xlvpa.spreadsheet.grid import Area, CellError, Value, address, position
from xlvpa.spreadsheet.package import Element, Package, relation_id
from xlvpa.spreadsheet.read.source import UNCALCULATED, Cells, Name, Source

_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")


def open_source(package: Package) -> Source:
    return _Workbook(package).source()


class _Workbook:
    def __init__(self, package: Package) -> None:
        self.package = package
        self.part = package.workbook_part()
        self.root = package.xml(self.part)
        self.prefix = self.root.tag.removesuffix("workbook")
        calculation = self.root.find("{*}calcPr")
        self.recalculates = calculation is not None and is_on(calculation.get("fullCalcOnLoad"))

    def source(self) -> Source:
        links = {link.id: link for link in self.package.relations(self.part)}
        entries = self.root.find("{*}sheets").findall("{*}sheet")
        titles = [unescape(entry.get("name")) for entry in entries]
        sheets = {
            title: partial(self._cells, title, link.part)
            for title, entry in zip(titles, entries, strict=True)
            if (link := links.get(relation_id(entry))) and link.kind == "worksheet"
        }
        scopes = {str(number): title for number, title in enumerate(titles)}
        names = [
            Name(name.get("name"), scopes.get(name.get("localSheetId")), name.text or "")
            for name in self.root.iterfind("{*}definedNames/{*}definedName")
        ]
        return Source(sheets, names)

    @cached_property
    def _strings(self) -> list[str]:
        part = self.package.related(self.part, "sharedStrings")
        return [_text(item) for item in self.package.elements(part, "{*}si")] if part else []

    def _cells(self, title: str, part: str) -> Cells:
        cells, formulas = Cells(title), []
        value_tag, formula_tag, inline_tag = (self.prefix + tag for tag in ("v", "f", "is"))
        row = 0
        for line in self.package.elements(part, self.prefix + "row"):
            row, column = int(line.get("r") or row + 1), 0
            for cell in line.iterchildren(self.prefix + "c"):
                place, kind = cell.get("r"), cell.get("t")
                column = column_of(place.rstrip("0123456789")) if place else column + 1
                value: Value = None
                formula = None
                for child in cell:
                    tag = child.tag
                    if tag == value_tag:
                        value = self._value(child.text, kind)
                    elif tag == inline_tag:
                        value = _text(child)
                    elif tag == formula_tag:
                        formula = (child.text or "", dict(child.attrib))
                cells.set(row, column, value)
                if formula is not None:
                    formulas.append((row, column, value, *formula))
        self._mark_unsaved(cells, formulas)
        return cells

    def _value(self, text: str | None, kind: str | None) -> Value:
        if kind in ("str", "inlineStr"):
            return unescape(text or "")
        if not text:
            return None
        if kind is None or kind == "n":
            number = float(text)
            return number if math.isfinite(number) else CellError("#NUM!")
        if kind == "s":
            return self._strings[int(text)]
        if kind == "b":
            return is_on(text)
        return serial_number(text) if kind == "d" else CellError(text)

    def _mark_unsaved(
        self, cells: Cells, formulas: list[tuple[int, int, Value, str, dict[str, str]]]
    ) -> None:
        # Some programs save 0 for every formula, and ask Excel to calculate on opening.
        placeholders = self.recalculates and all(
            value is None or (isinstance(value, float) and value == 0)
            for _, _, value, _, _ in formulas
        )
        shared: dict[str, tuple[str, str]] = {}
        for row, column, value, text, attributes in formulas:
            if attributes.get("t") == "shared" and text:
                shared[attributes["si"]] = (text, address(row, column))
            if value is not None and not placeholders:
                continue
            if attributes.get("t") == "shared" and not text:
                text = moved_formula(*shared[attributes["si"]], address(row, column))
            cells.set_formula(row, column, f"={text}")
            if attributes.get("t") in ("array", "dataTable"):
                _mark_array(cells, Area.parse(attributes.get("ref") or address(row, column)))


def _mark_array(cells: Cells, area: Area) -> None:
    cells.reach(area.bottom, area.right)
    cells.arrays.append(area)
    for row in range(area.top, area.bottom + 1):
        for column in range(area.left, area.right + 1):
            cells.set(row, column, UNCALCULATED)


def moved_formula(text: str, origin: str, cell: str) -> str:
    """A formula as it reads when filled from `origin` into `cell`."""
    from openpyxl.formula.translate import Translator

    return str(Translator(f"={text}", origin).translate_formula(cell))[1:]


@cache
def column_of(letters: str) -> int:
    return position(f"{letters}1")[1]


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

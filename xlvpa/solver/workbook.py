"""A workbook's formulas and saved values, each sheet read when it is first needed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import count
from pathlib import Path

from xlvpa.solver.formulas import Cell, Range, shifted, tokens
from xlvpa.solver.names import names_in_xlsx
from xlvpa.solver.plain_ranges import Table, Word, resolved
from xlvpa.spreadsheet import safe_files
from xlvpa.spreadsheet.grid import Area, Grid, Value, position
from xlvpa.spreadsheet.package import Element, Package, relation_id
from xlvpa.spreadsheet.read import xlsx
from xlvpa.spreadsheet.read.source import UNCALCULATED


@dataclass(frozen=True)
class StoredFormula:
    text: str
    #: The cell that the text was written for; a shared formula serves others too.
    origin: Cell
    #: The cells that an array formula or a data table fills.
    area: Area | None = None
    is_data_table: bool = False

    @property
    def fills_several(self) -> bool:
        return self.area is not None and Range("", self.area).size > 1


class Workbook:
    """`values` gives the saved values where `path` is only a conversion of the user's file."""

    def __init__(self, path: Path, values: Callable[[str], Grid] | None = None) -> None:
        self.path = path
        data = safe_files.read_bytes(path)
        with safe_files.decoding(path):
            self.package = Package(path, data)
            part = self.package.workbook_part()
            root = self.package.xml(part)
            self.names = names_in_xlsx(root)
            self._source = xlsx.open_source(self.package)
            links = {link.id: link.part for link in self.package.relations(part)}
            self.parts = {
                name: links[relation_id(entry)]
                for name, entry in zip(self.names.sheets, root.iter("{*}sheet"), strict=True)
                if name in self._source.sheets
            }
        settings = root.find("{*}calcPr")
        options = {} if settings is None else settings.attrib
        #: Programs that cannot calculate ask Excel to, and may save 0 for each formula.
        self.awaits_calculation = xlsx.is_on(options.get("fullCalcOnLoad"))
        self.rounds_as_displayed = not xlsx.is_on(options.get("fullPrecision", "1"))
        self._grid = cache(values or self._read_grid)
        self.formulas = cache(self._read_formulas)
        self._extent = cache(self._measure)
        self.words = cache(self._words)
        self.is_converted = values is not None
        self._scratch: dict[str, Cell] = {}
        taken = {name.lower() for name in self.parts}
        scratch = next(name for n in count(1) if (name := f"limits{n}") not in taken)
        #: The worksheets, and last one of our own for formulas that have no cell.
        self.sheets = [*self.parts, scratch]

    def scratch_cell(self, formula: str) -> Cell:
        """A cell for a formula whose references all name their sheets."""
        if formula not in self._scratch:
            cell = self._scratch[formula] = Cell(self.sheets[-1], len(self._scratch) + 1, 1)
            self.formulas(cell.sheet)[cell] = StoredFormula(formula, cell)
        return self._scratch[formula]

    def saved(self, cell: Cell) -> Value:
        """The value in the file, which is `UNCALCULATED` for a formula saved without one."""
        return self._grid(cell.sheet)[cell.row, cell.column] if cell.sheet in self.parts else None

    def has_result(self, cell: Cell) -> bool:
        return self.saved(cell) != UNCALCULATED

    def formula(self, cell: Cell) -> StoredFormula | None:
        return self.formulas(cell.sheet).get(cell)

    def filled(self, cells: Range) -> list[Cell]:
        """The cells of a range that hold a value or a formula."""
        if cells.sheet not in self.parts:
            return []
        grid, formulas = self._grid(cells.sheet), self.formulas(cells.sheet)
        area, (height, width) = cells.area, self._extent(cells.sheet)
        used = Area(area.top, area.left, min(area.bottom, height), min(area.right, width))
        return [
            cell
            for cell in Range(cells.sheet, used).cells()
            if cell in formulas or grid[cell.row, cell.column] is not None
        ]

    def _measure(self, sheet: str) -> tuple[int, int]:
        # A formula whose result is empty text is not in the grid.
        grid, cells = self._grid(sheet), self.formulas(sheet)
        rows, columns = [cell.row for cell in cells], [cell.column for cell in cells]
        return max([grid.height, *rows]), max([grid.width, *columns])

    def _words(self, cell: Cell) -> list[Word]:
        """A cell's formula with every reference spelt out."""
        formula = self.formulas(cell.sheet)[cell]
        origin = formula.origin
        words = tokens(formula.text)
        if formula.area is None and origin != cell:
            rows, columns = cell.row - origin.row, cell.column - origin.column
            words = (shifted(word, rows, columns) for word in words)
        is_array = formula.area is not None
        return resolved(words, origin if is_array else cell, self.names, self._tables, is_array)

    def _read_grid(self, sheet: str) -> Grid:
        with safe_files.decoding(self.path):
            return self._source.sheets[sheet]().grid()

    def _read_formulas(self, sheet: str) -> dict[Cell, StoredFormula]:
        found: dict[Cell, StoredFormula] = {}
        shared: dict[str, StoredFormula] = {}
        if sheet not in self.parts:
            return found
        with safe_files.decoding(self.path):
            rows = self.package.elements(self.parts[sheet], "{*}row")
            for cell, element in _cell_elements(sheet, rows):
                if (entry := element.find("{*}f")) is None:
                    continue
                formula = _stored_formula(cell, entry)
                if entry.get("t") == "shared":
                    formula = shared.setdefault(entry.get("si"), formula)
                cells = Range(sheet, formula.area).cells() if formula.area else [cell]
                if formula.text:
                    found.update(dict.fromkeys(cells, formula))
        return found

    @cached_property
    def _tables(self) -> dict[str, Table]:
        tables = {}
        with safe_files.decoding(self.path):
            for sheet, part in self.parts.items():
                for link in self.package.relations(part):
                    if link.kind == "table":
                        root = self.package.xml(link.part)
                        tables[root.get("displayName").lower()] = _table(sheet, root)
        return tables


def _cell_elements(sheet: str, rows: Iterator[Element]) -> Iterator[tuple[Cell, Element]]:
    """The cells in the row elements of a sheet. Either may leave out its address."""
    row = 0
    for line in rows:
        row, column = int(line.get("r") or row + 1), 0
        for element in line.iterchildren("{*}c"):
            column = position(element.get("r"))[1] if element.get("r") else column + 1
            yield Cell(sheet, row, column), element


def _stored_formula(cell: Cell, entry: Element) -> StoredFormula:
    kind, text = entry.get("t"), entry.text or ""
    if kind not in ("array", "dataTable"):
        # LibreOffice's spelling of a data table.
        return StoredFormula(text, cell, is_data_table=text.startswith("MULTIPLE.OPERATIONS"))
    area = Area.parse(entry.get("ref") or cell.seen_from(cell.sheet))
    if kind == "array":
        return StoredFormula(text, cell, area)
    # A data table reads the row above it and the column to its left.
    above = Area(max(area.top - 1, 1), max(area.left - 1, 1), max(area.top - 1, 1), area.right)
    beside = Area(area.top, above.left, area.bottom, above.left)
    edges = [edge for edge, exists in ((above, area.top > 1), (beside, area.left > 1)) if exists]
    return StoredFormula(f"TABLE({','.join(map(str, edges))})", cell, area, is_data_table=True)


def _table(sheet: str, root: Element) -> Table:
    area = Area.parse(root.get("ref"))
    top = area.top + int(root.get("headerRowCount", "1"))
    bottom = area.bottom - int(root.get("totalsRowCount", "0"))
    headers = [xlsx.unescape(column.get("name")).lower() for column in root.iter("{*}tableColumn")]
    return Table(Range(sheet, Area(top, area.left, bottom, area.right)), headers)

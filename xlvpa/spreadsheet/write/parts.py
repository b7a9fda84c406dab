"""XlsxWriter makes the styles, charts and settings of each sheet; the cells are streamed in."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter

from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, Grid
from xlvpa.spreadsheet.package import Element, Package
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.write import cells, charts, looks

_A4 = 9
_SHEET_DATA = re.compile(rb"<sheetData/>|<sheetData>.*</sheetData>", re.DOTALL)


class Rendered:
    """A workbook with a sheet for each `arranged` page, whose cells `sheet` fills in."""

    def __init__(self, pages: Sequence[Page]) -> None:
        used = list(dict.fromkeys(look for page in pages for look in cells.looks_of(page)))
        self.package = Package(Path("pages.xlsx"), _without_cells(pages, used))
        #: The part of each page.
        self.parts = self.package.all_related(self.package.workbook_part(), "worksheet")
        samples = self.package.xml(self.parts[0]).iter("{*}c")
        self._numbers = {look: cell.get("s", "0") for look, cell in zip(used, samples, strict=True)}

    def styles(self) -> Element:
        return self.package.xml("xl/styles.xml")

    def sheet(
        self, page: Page, part: str, renumbered: Mapping[str, str] | None = None
    ) -> Iterator[bytes]:
        """A sheet, piece by piece. `renumbered` gives our styles' numbers in another workbook."""
        before, after = _SHEET_DATA.split(self.package.read(part))
        # Excel selects the active tab itself. A second selected one would share all typing.
        before = before.replace(b' tabSelected="1"', b"")
        numbers = self._numbers
        if renumbered is not None:
            numbers = {look: renumbered[number] for look, number in numbers.items()}
            after = after.replace(b'dxfId="0"', f'dxfId="{renumbered.get("banner")}"'.encode())
        bottom, right = page.size
        extent = f'<dimension ref="{Area(1, 1, bottom or 1, right or 1)}"/>'.encode()
        yield re.sub(rb"<dimension [^>]*>", extent, before) + b"<sheetData>"
        yield from cells.sheet_data(page, numbers)
        yield b"</sheetData>" + after


def _without_cells(pages: Sequence[Page], used: Sequence[cells.Look]) -> bytes:
    data = io.BytesIO()
    options = {
        "in_memory": True,
        "default_format_properties": looks.BASE_FORMAT,
        "default_row_height": looks.ROW_PIXELS,
    }
    with xlsxwriter.Workbook(data, options) as workbook:
        sheets = [_add_sheet(workbook, page) for page in pages] or [workbook.add_worksheet()]
        # A sample of each look, which shows the number that it gets.
        for row, (style, right) in enumerate(used):
            look = workbook.add_format(looks.cell_format(style, right=right))
            sheets[0].write_blank(row, 0, None, look)
    return data.getvalue()


def _add_sheet(workbook: Any, page: Page) -> Any:
    sheet = workbook.add_worksheet(page.name)
    for column, width in looks.column_widths(page).items():
        sheet.set_column(column - 1, column - 1, width)
    for (row, column), choices in page.choices.items():
        _add_choices(sheet, row - 1, column - 1, choices)
    grid = page.grid() if page.drawings else Grid("", [])
    for drawing in page.drawings:
        charts.add_chart(workbook, sheet, page, drawing, grid)
    # merge_range would write cells, which are streamed in later.
    sheet.merge += [[a.top - 1, a.left - 1, a.bottom - 1, a.right - 1] for a in page.merged]
    for area in page.banners:
        raised = workbook.add_format(looks.RAISED_BANNER)
        rule = {"type": "cell", "criteria": "!=", "value": '""', "format": raised}
        sheet.conditional_format(str(area), rule)
    if any(page.freeze):
        sheet.freeze_panes(*page.freeze)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    sheet.set_paper(_A4)
    sheet.set_margins(0.5, 0.5, 0.6, 0.7)
    sheet.set_footer("&L&A&R&P / &N")
    if paper := page.paper:
        if paper.landscape:
            sheet.set_landscape()
        sheet.fit_to_pages(paper.wide, paper.tall)
        sheet.set_h_pagebreaks([row - 1 for row in paper.breaks])
    return sheet


def _add_choices(sheet: Any, row: int, column: int, choices: Sequence[str | int]) -> None:
    items = [str(choice).replace('"', '""') for choice in choices]
    # Only a caution, since some settings also take values that are not listed.
    caution = Text("This value is not in the list.", "リストにない値です。")
    source = items[0] if items[0].startswith("=$") else items
    rule: dict[str, Any] = {"validate": "list", "source": source, "error_type": "warning"}
    # An entry such as "2: Bootstrap" may be typed as its number.
    rule |= {"show_error": not items[0].partition(": ")[0].isdigit() or items[0].isdigit()}
    sheet.data_validation(row, column, row, column, rule | {"error_message": str(caution)})

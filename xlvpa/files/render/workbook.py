"""Writes pages row by row, so that memory does not grow with their size."""

import math
import re
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from xlvpa.cells.grid import CellError
from xlvpa.cells.page import PLAIN, Formula, Page, Style, Written
from xlvpa.files.render import charts, looks
from xlvpa.text import Text

_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
_SURROGATE = re.compile("[\ud800-\udfff]")
_LONGEST_TEXT, _LONGEST_LIST = 32_767, 255
_A4 = 9
#: In digit widths. Fitting more than this across one sheet of paper would be unreadable.
_PRINTED_WIDTH = 300

_Formats = Callable[[Style, bool], Any]


def render(target: Path, pages: Sequence[Page]) -> None:
    """One sheet for each page, in order. Strings are inline, so a sheet stands on its own."""
    with tempfile.TemporaryDirectory(prefix="xlvpa-", ignore_cleanup_errors=True) as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        defaults = {
            "default_format_properties": looks.BASE_FORMAT,
            "default_row_height": looks.ROW_PIXELS,
        }
        workbook = xlsxwriter.Workbook(str(target), options | defaults)

        @cache
        def formats(style: Style, right: bool) -> Any:
            return workbook.add_format(looks.cell_format(style, right=right))

        for page in pages:
            _add_sheet(workbook, page, formats)
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None


def _add_sheet(workbook: Any, page: Page, formats: _Formats) -> None:
    sheet = workbook.add_worksheet(page.name)
    widths = looks.column_widths(page)
    for column, width in widths.items():
        sheet.set_column(column - 1, column - 1, width)
    _write_cells(sheet, page, formats)
    for (row, column), choices in page.choices.items():
        _add_choices(sheet, row - 1, column - 1, choices)
    if page.charts:
        grid = page.grid()
        for chart in page.charts:
            charts.add_chart(workbook, sheet, chart, grid)
    if any(page.freeze):
        sheet.freeze_panes(*page.freeze)
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.set_margins(0.5, 0.5, 0.6, 0.7)
    sheet.set_footer("&L&A&R&P / &N")
    sheet.fit_to_pages(max(1, math.ceil(sum(widths.values()) / _PRINTED_WIDTH)), 0)


def _rows(page: Page) -> Iterator[tuple[int, dict[int, tuple[Written, Style]]]]:
    """The cells of each row from the top, a later block covering an earlier."""
    lines = defaultdict(list)
    for block in page.blocks:
        for row, values in enumerate(block.rows, start=block.row):
            lines[row].append((block, values))
    for row in sorted(lines):
        yield (
            row,
            {
                column: (value, block.style)
                for block, values in lines[row]
                for column, value in enumerate(values, start=block.column)
            },
        )


def _write_cells(sheet: Any, page: Page, formats: _Formats) -> None:
    over_numbers = _headers_over_numbers(page)
    for row, cells in _rows(page):
        last, look = None, None
        for column, (value, style) in cells.items():
            if style is not last or style.role == "header":
                last, look = style, formats(style, (row, column) in over_numbers)
            if type(value) is float and math.isfinite(value):
                sheet.write_number(row - 1, column - 1, value, look)
            elif value is not None or style != PLAIN:
                _write(sheet, row - 1, column - 1, value, look)


def _headers_over_numbers(page: Page) -> set[tuple[int, int]]:
    """Headings are aligned like what stands under them."""
    headers = {
        (block.area.bottom, column)
        for block in page.blocks
        if block.style.role == "header"
        for column in range(block.column, block.area.right + 1)
    }
    return headers & {
        (block.row - 1, column)
        for block in page.blocks
        if block.style.role != "label"
        for column, value in enumerate(block.rows[0], start=block.column)
        if isinstance(value, int | float | Formula)
        or (value is None and block.style.number_format != "General")
    }


def _write(sheet: Any, row: int, column: int, value: Written, look: Any) -> None:
    if isinstance(value, CellError):
        value = Formula(f"={_error_code(value)}", value)
    if isinstance(value, Formula):
        cached = _error_code(value.value) if isinstance(value.value, CellError) else value.value
        if cached is None or (isinstance(cached, float) and not math.isfinite(cached)):
            cached = ""
        sheet.write_formula(row, column, value.text, look, cached)
    elif isinstance(value, bool):
        sheet.write_boolean(row, column, value, look)
    elif isinstance(value, str) and value:
        sheet.write_string(row, column, _SURROGATE.sub("\ufffd", value[:_LONGEST_TEXT]), look)
    elif isinstance(value, int | float) and math.isfinite(value):
        sheet.write_number(row, column, value, look)
    else:
        sheet.write_blank(row, column, None, look)


def _error_code(error: CellError) -> str:
    return error.code if error.code in _ERRORS else "#N/A"


def _add_choices(sheet: Any, row: int, column: int, choices: Sequence[str | int]) -> None:
    items = [str(choice).replace('"', '""') for choice in choices]
    if not items or len(",".join(items)) > _LONGEST_LIST or any("," in item for item in items):
        return
    # Only a caution, since some settings also take values that are not listed.
    caution = Text("This value is not in the list.", "リストにない値です。")
    rule = {"validate": "list", "source": items, "error_type": "warning"}
    sheet.data_validation(row, column, row, column, rule | {"error_message": str(caution)})

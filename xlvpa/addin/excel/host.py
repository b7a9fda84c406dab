"""The active workbook of Excel. What xlwings lacks is in the VBA of vba_source/sheets.bas."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from xlvpa.addin.buttons.host import Plan
from xlvpa.addin.excel import wire
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.spreadsheet.drawing import SQUARE_PLOT, Drawing
from xlvpa.spreadsheet.grid import Area, Book, Value
from xlvpa.spreadsheet.read.live_excel import from_corner, read_live_book

_TITLE = "xlvpa"
_LAST_TAB = 1_000_000


def windows_engine() -> Any:
    """The part of xlwings that wraps COM objects. It imports only on Windows."""
    return import_module("xlwings._xlwindows")


def _typed(value: Value) -> Value:
    """An apostrophe keeps Excel from reading text as a formula, a number or a date."""
    return f"'{value}" if isinstance(value, str) and value else value


def _blue_first(colour: int) -> int:
    return colour if colour < 0 else int.from_bytes(colour.to_bytes(3, "big"), "little")


def _listed(areas: Iterable[Area]) -> str:
    return " ".join(map(str, areas))


class ExcelHost:
    def __init__(self, app: Any) -> None:
        self._app = app
        self._book = app.books.active if len(app.books) else None

    def _macro(self, name: str, *arguments: Any) -> Any:
        return self._app.macro(f"'{wire.ADDIN_NAME}'!Xlvpa{name}")(*arguments)

    def _on(self, sheet: str, name: str, *arguments: Any) -> Any:
        return self._macro(name, self._workbook.name, sheet, *arguments)

    @property
    def _workbook(self) -> Any:
        assert self._book is not None
        return self._book

    def book(self) -> Book | None:
        # With only hidden workbooks open, Excel has no active one.
        if self._book is None or self._book.api is None:
            return None
        return read_live_book(self._book)

    def location(self) -> Path | None:
        try:
            path = Path(self._workbook.fullname)
        # A OneDrive address whose folder xlwings cannot find.
        except Exception:
            return Path(self._workbook.name)
        return path if path.is_absolute() else Path(self._workbook.name)

    def selection(self) -> tuple[str, Area | None]:
        try:
            cells = Area.parse(self._app.selection.address.replace("$", ""))
        # A chart, several areas or whole columns.
        except Exception:
            cells = None
        return self._workbook.sheets.active.name, cells

    def new_book(self, first_sheet: str) -> None:
        self._book = self._app.books.add()
        self._workbook.sheets[0].name = first_sheet

    def formulas(self, sheet: str) -> Mapping[tuple[int, int], str]:
        rows = from_corner(self._workbook.sheets[sheet]).formula
        return {
            (row, column): text
            for row, texts in enumerate(rows, start=1)
            for column, text in enumerate(texts, start=1)
            if isinstance(text, str) and text.startswith("=")
        }

    def record(self, sheet: str) -> Sequence[Area]:
        return [Area.parse(cells) for cells in (self._on(sheet, "Record") or "").split()]

    def locked(self, sheet: str) -> bool:
        return bool(self._on(sheet, "Locked"))

    def carry_out(self, plans: Sequence[Plan]) -> None:
        self._refuse_too_large(plans)
        with self._held_still():
            for plan in plans:
                self._write(plan)
                self._decorate(plan)
            self._arrange_tabs(plans)

    def _refuse_too_large(self, plans: Sequence[Plan]) -> None:
        """The old macro's workbooks are .xls, whose sheets have only 256 columns."""
        last = self._workbook.sheets[0].cells.last_cell
        rows, columns = last.row, last.column
        for plan in plans:
            if any(area.bottom > rows or area.right > columns for area, _ in plan.values):
                raise InputError(
                    Text(
                        f"'{plan.sheet}' needs more than the {rows:,} rows and {columns:,} columns "
                        "of this workbook. Save it as .xlsx or .xlsm, and open it again.",
                        f"'{plan.sheet}' が、このブックの {rows:,} 行 × {columns:,} 列に"
                        "収まりません。.xlsx か .xlsm 形式で保存して、開き直してください。",
                    )
                )

    @contextmanager
    def _held_still(self) -> Iterator[None]:
        """Every write would otherwise recalculate the volatile functions, and redraw."""
        app = self._app
        before = app.screen_updating, app.calculation
        app.screen_updating, app.calculation = False, "manual"
        try:
            yield
        finally:
            app.screen_updating, app.calculation = before

    def _write(self, plan: Plan) -> None:
        self._on(plan.sheet, "Prepare", _listed(plan.wipe), _listed(plan.empty))
        for look, areas in plan.looks:
            colours = map(_blue_first, (look.ink, look.paper, look.border))
            font = look.bold, float(look.size)
            self._on(
                plan.sheet,
                "Format",
                _listed(areas),
                look.number_format,
                *font,
                *colours,
                look.align,
                look.wrap,
            )
        sheet = self._workbook.sheets[plan.sheet]
        for area, rows in plan.values:
            sheet.range(str(area)).value = [list(map(_typed, row)) for row in rows]
        for area, formula in plan.formulas:
            self.enter(plan.sheet, str(area), formula)
        for area, width in plan.widths:
            sheet.range(str(area)).column_width = width

    def _decorate(self, plan: Plan) -> None:
        for area, choices in plan.choices:
            self._on(plan.sheet, "Choices", str(area), ",".join(choices))
        if any(plan.freeze):
            self._on(plan.sheet, "Freeze", *plan.freeze)
        if plan.replaces:
            names = " ".join(f"{name}={area}" for name, area in plan.record.items())
            self._on(plan.sheet, "KeepRecord", names)
            self._on(plan.sheet, "DropCharts")
        if plan.merged or plan.banners:
            self._on(plan.sheet, "Paragraphs", _listed(plan.merged), _listed(plan.banners))
        for area, height in plan.heights:
            self._workbook.sheets[plan.sheet].range(str(area)).row_height = height
        for chart in plan.charts:
            self._draw(plan.sheet, chart)
        if paper := plan.paper:
            printed, breaks = (
                str(paper.area) if plan.charts else "",
                " ".join(map(str, paper.breaks)),
            )
            self._on(plan.sheet, "Paper", printed, paper.landscape, paper.wide, paper.tall, breaks)

    def _arrange_tabs(self, plans: Sequence[Plan]) -> None:
        moves = sorted((plan.position, plan.sheet) for plan in plans if plan.position is not None)
        # Out of the way first, so that no move undoes an earlier one.
        for position, sheet in [*((_LAST_TAB, sheet) for _, sheet in moves), *moves]:
            self._on(sheet, "MoveTab", position + 1)
        for plan in sorted(plans, key=lambda plan: bool(plan.hidden)):
            if plan.hidden is not None or plan.active:
                self._on(plan.sheet, "ShowTab", not plan.hidden, plan.active)

    def _draw(self, sheet: str, chart: Drawing) -> None:
        on_chart = partial(self._on, sheet)
        on_chart("AddChart", chart.name, str(chart.cells), chart.left, chart.width, chart.square)
        over_columns = not chart.x.limits
        for trace, name in zip(chart.traces, chart.names, strict=True):
            look = trace.draw, _blue_first(trace.ink), float(trace.size), over_columns
            on_chart("AddSeries", chart.name, str(name), str(trace.x), str(trace.y), *look)
        unlisted = " ".join(str(place + 1) for place in reversed(chart.unlisted))
        on_chart("TitleChart", chart.name, chart.title, unlisted)
        for upright, scale in ((False, chart.x), (True, chart.y)):
            limits = scale.limits or ("", "", "")
            on_chart("SetAxis", chart.name, upright, scale.title, *limits, scale.number_format)
        if chart.square:
            on_chart("SquarePlot", chart.name, *SQUARE_PLOT)

    def enter(self, sheet: str, cell: str, formula: str) -> None:
        self._on(sheet, "Enter", cell, formula)

    def select(self, sheet: str, cell: str) -> None:
        self._on(sheet, "Show", cell)

    def status(self, words: str | None) -> None:
        self._app.status_bar = words or False

    def tell(self, words: str, *, failed: bool = False) -> None:
        self._app.alert(words, _TITLE, mode="critical" if failed else "info")

    def confirm(self, question: str) -> bool:
        return self._app.alert(question, _TITLE, buttons="yes_no") == "yes"

    def ask(self, question: str, suggestion: str) -> str:
        return self._macro("Ask", question, suggestion) or ""

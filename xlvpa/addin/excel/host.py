"""The active workbook of Excel. What xlwings lacks is in the VBA of vba_source/sheets.bas."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from xlvpa.addin.buttons.host import Plan, open_page
from xlvpa.addin.excel import wire
from xlvpa.core import terms
from xlvpa.core.errors import InputError, XlvpaError
from xlvpa.core.text import Text
from xlvpa.spreadsheet.drawing import CHART_NAME, SQUARE_PLOT, Drawing
from xlvpa.spreadsheet.grid import Area, Book, Value
from xlvpa.spreadsheet.read.live_excel import from_corner, read_live_book

_TITLE = "xlvpa"
_LAST_TAB = 1_000_000
_MOST_WARNINGS = 6
_FORMATS, _CHARTS = Text("the formats", "書式"), Text("a chart", "グラフ")
_LAYOUT = Text("the layout", "レイアウト")


def windows_engine() -> Any:
    """The part of xlwings that wraps COM objects. It imports only on Windows."""
    return import_module("xlwings._xlwindows")


def _typed(value: Value) -> Value:
    """An apostrophe keeps Excel from reading text as a formula, a number or a date."""
    return f"'{value}" if isinstance(value, str) and value else value


def blue_first(colour: int) -> int:
    return colour if colour < 0 else int.from_bytes(colour.to_bytes(3, "big"), "little")


def _listed(areas: Iterable[Area]) -> str:
    return " ".join(map(str, areas))


class _Refused(XlvpaError):
    """An error that our VBA trapped."""


def _cause(error: Exception) -> str:
    """Excel's own words. pywin32 has them third in the third of its arguments."""
    details = error.args[2] if len(error.args) > 2 else None
    return str(details[2] if isinstance(details, tuple) else error).strip()


def _unwritten(sheet: str, cause: str) -> Text:
    return Text(
        f"'{sheet}' could not be written in full ({cause}), so do not use what it holds. "
        "Try again, or save a copy and use the command line.",
        f"'{sheet}' への書き込みが完了しませんでした（{cause}）。このシートの内容は使わないで"
        "ください。もう一度実行するか、コピーを保存してコマンドラインから実行してください。",
    )


class ExcelHost:
    def __init__(self, app: Any, *, opens_pages: bool = False) -> None:
        """`opens_pages` says that the VBA will open `page` once the button has ended."""
        self._app, self._opens_pages = app, opens_pages
        self._book: Any = app.books.active if len(app.books) else None
        self.page = ""
        #: Shown with the next message, by what they are about.
        self.warnings: dict[Any, Text] = {}

    def _run(self, procedure: str, *arguments: Any) -> Any:
        return self._app.macro(f"'{wire.ADDIN_NAME}'!Xlvpa{procedure}")(*arguments)

    def _macro(self, name: str, *arguments: Any) -> Any:
        answer = self._run("Do", name, *arguments)
        if isinstance(answer, str) and answer.startswith(wire.MARKER):
            cause = answer.removeprefix(wire.MARKER)
            raise _Refused.saying(f"Excel says: {cause}", f"Excel のエラー: {cause}")
        return answer

    def _on(self, sheet: str, name: str, *arguments: Any) -> Any:
        return self._macro(name, self._book.name, sheet, *arguments)

    def book(self) -> Book | None:
        # With only hidden workbooks open, Excel has no active one.
        if self._book is None or self._book.api is None:
            return None
        return read_live_book(self._book)

    def location(self) -> Path | None:
        try:
            path = Path(self._book.fullname)
        # A OneDrive address whose folder xlwings cannot find.
        except Exception:
            return Path(self._book.name)
        return path if path.is_absolute() else Path(self._book.name)

    def selection(self) -> tuple[str, Area | None]:
        try:
            cells = Area.parse(self._app.selection.address.replace("$", ""))
        # A chart, several areas or whole columns.
        except Exception:
            cells = None
        return self._book.sheets.active.name, cells

    def new_book(self, first_sheet: str) -> None:
        self._book = self._app.books.add()
        self._book.sheets[0].name = first_sheet

    def formulas(self, sheet: str) -> Mapping[tuple[int, int], str]:
        rows = from_corner(self._book.sheets[sheet]).formula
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
        unwritten = []
        with self._held_still():
            # One sheet's failure does not stop the rest, which would keep their earlier results.
            for plan in plans:
                try:
                    self._write(plan)
                # xlwings passes on what pywin32 or appscript raises.
                except Exception as error:
                    unwritten.append(_unwritten(plan.sheet, _cause(error)))
                else:
                    self._decorate(plan)
            self._arrange_tabs(plans)
        if unwritten:
            raise XlvpaError(*unwritten)

    @contextmanager
    def _dispensable(self, sheet: str, what: Text) -> Iterator[None]:
        """A failure here leaves the numbers right, and so is only a warning."""
        try:
            yield
        except Exception as error:
            self.warnings[sheet, what] = Text(
                f"In '{sheet}', {what.en} could not be set ({_cause(error)}).",
                f"'{sheet}' の{what.ja}を設定できませんでした（{_cause(error)}）。",
            )

    def _lay_out(self, sheet: str, task: str, *arguments: Any) -> None:
        with self._dispensable(sheet, _LAYOUT):
            self._on(sheet, task, *arguments)

    def _refuse_too_large(self, plans: Sequence[Plan]) -> None:
        """The old macro's workbooks are .xls, whose sheets have only 256 columns."""
        last = self._book.sheets[0].cells.last_cell
        rows, columns = last.row, last.column
        for plan in plans:
            if any(area.bottom > rows or area.right > columns for area, _ in plan.values):
                raise InputError.saying(
                    f"'{plan.sheet}' needs more than the {rows:,} rows and {columns:,} columns "
                    "of this workbook. Save it as .xlsx or .xlsm, and open it again.",
                    f"'{plan.sheet}' が、このブックの {rows:,} 行 × {columns:,} 列に"
                    "収まりません。.xlsx か .xlsm 形式で保存して、開き直してください。",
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
        if plan.replaces:
            self._on(plan.sheet, "DropCharts", f"{CHART_NAME} *")
            names = " ".join(f"{name}={area}" for name, area in plan.record.items())
            self._on(plan.sheet, "KeepRecord", names)
        for look, areas in plan.looks:
            colours = map(blue_first, (look.ink, look.paper, look.border))
            stated = look.number_format, look.bold, float(look.size), *colours, look.align
            with self._dispensable(plan.sheet, _FORMATS):
                self._on(plan.sheet, "Format", _listed(areas), *stated, look.wrap)
        sheet = self._book.sheets[plan.sheet]
        for area, rows in plan.values:
            sheet.range(str(area)).value = [list(map(_typed, row)) for row in rows]
        for area, formula in plan.formulas:
            self.enter(plan.sheet, str(area), formula)

    def _decorate(self, plan: Plan) -> None:
        lay_out = partial(self._lay_out, plan.sheet)
        with self._dispensable(plan.sheet, _LAYOUT):
            sheet = self._book.sheets[plan.sheet]
            for area, width in plan.widths:
                sheet.range(str(area)).column_width = width
            for area, height in plan.heights:
                sheet.range(str(area)).row_height = height
        for area, choices in plan.choices:
            lay_out("Choices", str(area), ",".join(choices))
        if any(plan.freeze):
            lay_out("Freeze", *plan.freeze)
        if plan.merged or plan.banners:
            lay_out("Paragraphs", _listed(plan.merged), _listed(plan.banners))
        for chart in plan.charts:
            with self._dispensable(plan.sheet, _CHARTS):
                self._draw_whole(plan.sheet, chart)
        if paper := plan.paper:
            printed = str(paper.area) if plan.charts else ""
            breaks = " ".join(map(str, paper.breaks))
            lay_out("Paper", printed, paper.landscape, paper.wide, paper.tall, breaks)

    def _arrange_tabs(self, plans: Sequence[Plan]) -> None:
        moves = sorted((plan.position, plan.sheet) for plan in plans if plan.position is not None)
        # Out of the way first, so that no move undoes an earlier one.
        for position, sheet in [*((_LAST_TAB, sheet) for _, sheet in moves), *moves]:
            self._lay_out(sheet, "MoveTab", position + 1)
        for plan in sorted(plans, key=lambda plan: bool(plan.hidden)):
            if plan.hidden is not None or plan.active:
                self._lay_out(plan.sheet, "ShowTab", not plan.hidden, plan.active)

    def _draw_whole(self, sheet: str, chart: Drawing) -> None:
        try:
            self._draw(sheet, chart)
        except _Refused:
            # A chart that lacks a series or a title would mislead.
            self._on(sheet, "DropCharts", chart.name)
            raise

    def _draw(self, sheet: str, chart: Drawing) -> None:
        on_chart = partial(self._on, sheet)
        on_chart("AddChart", chart.name, str(chart.cells), chart.left, chart.width, chart.square)
        over_columns = not chart.x.limits
        for trace, name in zip(chart.traces, chart.names, strict=True):
            look = trace.draw, blue_first(trace.ink), float(trace.size), over_columns
            on_chart("AddSeries", chart.name, str(name), str(trace.x), str(trace.y), *look)
        unlisted = " ".join(str(place + 1) for place in reversed(chart.unlisted))
        on_chart("TitleChart", chart.name, chart.title, unlisted)
        self._set_axes(sheet, chart)
        if chart.square:
            on_chart("SquarePlot", chart.name, *SQUARE_PLOT)

    def _set_axes(self, sheet: str, chart: Drawing) -> None:
        for upright, scale in ((False, chart.x), (True, chart.y)):
            stated = scale.title, *(scale.limits or ("", "", "")), scale.number_format
            self._on(sheet, "SetAxis", chart.name, upright, *stated)

    def enter(self, sheet: str, cell: str, formula: str) -> None:
        self._on(sheet, "Enter", cell, formula)

    def calculate(self, sheet: str, formulas: Sequence[tuple[Area, str]]) -> None:
        found = self._book.sheets[sheet]
        for area, formula in formulas:
            if (area.top, area.left) == (area.bottom, area.right):
                self.enter(sheet, str(area), formula)
            else:
                found.range(str(area)).formula_array = formula
        found.api.Calculate()

    def program(self) -> str:
        if sys.platform == "darwin":
            return f"Excel {self._app.version}"
        excel = self._app.api
        return f"Excel {excel.Version}, build {excel.Build:.0f}, {excel.OperatingSystem}"

    def select(self, sheet: str, cell: str) -> None:
        with suppress(_Refused):
            self._on(sheet, "Show", cell)

    def show(self, page: Path) -> None:
        # VBA opens it as a hyperlink, in which # and % have a meaning.
        if self._opens_pages and set(str(page)).isdisjoint("#%"):
            self.page = str(page)
            return
        try:
            open_page(page)
        except OSError:
            self.warnings[page] = wire.OPEN_IT + str(page)

    def status(self, words: str | None) -> None:
        self._app.status_bar = words or False

    def tell(self, words: str, failed: bool) -> None:
        warnings = [str(terms.WARNING_PREFIX + one) for one in self.warnings.values()]
        self.warnings.clear()
        words = "\n\n".join([words, *warnings[:_MOST_WARNINGS]]).strip()
        self._app.alert(words, _TITLE, mode="critical" if failed else "info")

    def confirm(self, question: str) -> bool:
        return self._app.alert(question, _TITLE, buttons="yes_no") == "yes"

    def ask(self, question: str, suggestion: str) -> str:
        return self._macro("Ask", question, suggestion) or ""

"""The add-in that xlvpa 0.1 installed, which keeps working until it is installed again."""

from dataclasses import replace
from typing import Any

from xlvpa.addin.excel import wire
from xlvpa.addin.excel.host import ExcelHost, blue_first
from xlvpa.core.text import Text
from xlvpa.spreadsheet.drawing import Drawing

#: The keys of its buttons, by their numbers.
BUTTONS = """new add_year check tune bootstrap retrospective recruit msy per_recruit project age_key
grades age_samples reading_error draw_catch cpue growth allometry maturity gonad_index
marginal_growth back_length catch_curve split_stock compare matrix_model sensitivity separable
profile jackknife report repair help""".split()  # noqa: SIM905
_PLAINER = Text(
    "Charts and layout are plainer than they could be. ", "グラフとレイアウトを簡略にしています。"
)
_DRAWN_AS = {"stacked": "column", "dotted": "dashed"}


class ReleasedHost(ExcelHost):
    """Its VBA has a procedure for each task, and fewer tasks."""

    def _macro(self, name: str, *arguments: Any) -> Any:
        if name in ("Format", "DropCharts"):
            return self._run(name, *arguments[:-1])
        if name not in ("Paragraphs", "Paper", "MoveTab", "ShowTab"):
            return self._run(name, *arguments)
        self.warnings["outdated"] = _PLAINER + wire.OUTDATED
        if name == "ShowTab":
            _, sheet, shown, _ = arguments
            self._workbook.sheets[sheet].visible = shown
        return None

    def _draw(self, sheet: str, chart: Drawing) -> None:
        area = chart.cells
        first = area.left + round(chart.left * (area.right - area.left + 1))
        width = chart.width * self._workbook.sheets[sheet].range(str(area)).width
        self._on(sheet, "AddChart", chart.name, str(replace(area, left=first)), width)
        for trace in chart.traces:
            draw = _DRAWN_AS.get(trace.draw, trace.draw)
            # It has no labels, and would put a line over columns in the wrong years.
            if draw != "label" and (draw == "column" or chart.x.limits):
                data = trace.name or " ", str(trace.x), str(trace.y)
                self._on(sheet, "AddSeries", chart.name, *data, draw, blue_first(trace.ink))
        self._on(sheet, "TitleChart", chart.name, chart.title)
        self._set_axes(sheet, chart)

"""The add-ins that xlvpa 0.1 installed, which keep working until they are installed again."""

from dataclasses import replace
from typing import Any

from xlvpa.addin.buttons.host import Plan
from xlvpa.addin.excel import wire
from xlvpa.addin.excel.host import ExcelHost, blue_first
from xlvpa.core.text import Text
from xlvpa.spreadsheet.drawing import Drawing, Scale, Trace
from xlvpa.spreadsheet.grid import Area

#: The keys of Excel's buttons, by their numbers.
BUTTONS = """new add_year check tune bootstrap retrospective recruit msy per_recruit project age_key
grades age_samples reading_error draw_catch cpue growth allometry maturity gonad_index
marginal_growth back_length catch_curve split_stock compare matrix_model sensitivity separable
profile jackknife report repair help""".split()  # noqa: SIM905
_PLAINER = Text(
    "Charts and layout are plainer than they could be. ", "グラフとレイアウトを簡略にしています。"
)
_DRAWN_AS = {"stacked": "column", "dotted": "dashed"}
#: LibreOffice's bridge takes a chart's width in points, so that of a column is guessed.
_COLUMN_POINTS = 72


def _beside(chart: Drawing) -> Area:
    """They start a chart at the edge of a column."""
    area = chart.cells
    return replace(area, left=area.left + round(chart.left * area.width))


def _curves(chart: Drawing) -> list[Trace]:
    """They have no labels, and would put a line over columns in the wrong years."""
    traces = (replace(one, draw=_DRAWN_AS.get(one.draw, one.draw)) for one in chart.traces)
    drawn = ("line", "dashed", "points") if chart.x.limits else ("column",)
    return [trace for trace in traces if trace.draw in drawn]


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
            self._book.sheets[sheet].visible = shown
        return None

    def _draw(self, sheet: str, chart: Drawing) -> None:
        width = chart.width * self._book.sheets[sheet].range(str(chart.cells)).width
        self._on(sheet, "AddChart", chart.name, str(_beside(chart)), width)
        for curve in _curves(chart):
            data = curve.name or " ", str(curve.x), str(curve.y)
            self._on(sheet, "AddSeries", chart.name, *data, curve.draw, blue_first(curve.ink))
        self._on(sheet, "TitleChart", chart.name, chart.title)
        self._set_axes(sheet, chart)


def as_released(plan: Plan) -> dict[str, Any]:
    """For the bridge in LibreOffice."""
    return vars(plan) | {"charts": list(map(_chart, plan.charts))}


def _chart(chart: Drawing) -> dict[str, Any]:
    return {
        "name": chart.name,
        "beside": _beside(chart),
        "width": chart.width * chart.cells.width * _COLUMN_POINTS,
        "title": chart.title,
        "curves": list(map(vars, _curves(chart))),
        **{"x_title": chart.x.title, "x_scale": _scale(chart.x)},
        **{"y_title": chart.y.title, "y_scale": _scale(chart.y)},
    }


def _scale(scale: Scale) -> dict[str, Any]:
    limits = zip(("min", "max", "major_unit"), scale.limits, strict=False)
    return {"num_format": scale.number_format, **dict(limits)}

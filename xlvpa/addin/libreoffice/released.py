"""The bridge that xlvpa 0.1 put in a profile, which keeps working until it is installed again."""

from dataclasses import replace
from typing import Any

from xlvpa.addin.buttons.host import Plan
from xlvpa.spreadsheet.drawing import Drawing, Scale

#: It takes a chart's width in points, so that of a column is guessed.
_COLUMN_POINTS = 72
_DRAWN_AS = {"stacked": "column", "dotted": "dashed"}


def as_released(plan: Plan) -> dict[str, Any]:
    return vars(plan) | {"charts": list(map(_chart, plan.charts))}


def _chart(chart: Drawing) -> dict[str, Any]:
    """It has no labels, and would put a line over columns in the wrong years."""
    area, columns = chart.cells, chart.cells.right - chart.cells.left + 1
    curves = [vars(one) | {"draw": _DRAWN_AS.get(one.draw, one.draw)} for one in chart.traces]
    drawn = ("line", "dashed", "points") if chart.x.limits else ("column",)
    return {
        "name": chart.name,
        "beside": replace(area, left=area.left + round(chart.left * columns)),
        "width": chart.width * columns * _COLUMN_POINTS,
        "title": chart.title,
        "curves": [curve for curve in curves if curve["draw"] in drawn],
        **{"x_title": chart.x.title, "x_scale": _scale(chart.x)},
        **{"y_title": chart.y.title, "y_scale": _scale(chart.y)},
    }


def _scale(scale: Scale) -> dict[str, Any]:
    limits = zip(("min", "max", "major_unit"), scale.limits, strict=False)
    return {"num_format": scale.number_format, **dict(limits)}

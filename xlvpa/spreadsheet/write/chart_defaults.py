"""States what XlsxWriter leaves to the defaults of Excel 2007.

Those hold only in a workbook that says it was saved by that version. In the user's own, a chart
that relied on them could lose its axes, smooth its lines and draw gaps as zeros.
"""

from functools import partial
from typing import Any

from lxml import etree

from xlvpa.spreadsheet.package import parse, serialise

_SPACE = "http://schemas.openxmlformats.org/drawingml/2006/chart"
_find: Any = partial(etree.XPath, namespaces={"c": _SPACE})
_AREA = "c:chart/c:plotArea/"
_CHART, _AXES = _find("c:chart"), _find(_AREA + "*[c:scaling]")
_LABELS = _find(_AREA + "*/c:ser/c:dLbls")
_LABEL = (
    *("spPr", "txPr", "dLblPos", "showLegendKey", "showVal", "showCatName", "showSerName"),
    *("showPercent", "showBubbleSize"),
)
# Where, the element and its value, and the elements that the schema puts straight before it.
_STATED = (
    (_find("."), "roundedCorners", "0", ("lang",)),
    (
        _find(f"c:chart/c:title | c:chart/c:legend | {_AREA}*/c:title"),
        *("overlay", "0", ("tx", "legendPos", "legendEntry", "layout")),
    ),
    (_find(_AREA + "*[c:ser]"), "varyColors", "0", ("scatterStyle", "grouping")),
    (_find(_AREA + "c:barChart/c:ser"), "invertIfNegative", "0", ("order", "tx", "spPr")),
    (_find(_AREA + "*[not(c:barDir)]/c:ser"), "smooth", "0", ("yVal", "val")),
    *((_LABELS, name, "0", _LABEL[:n]) for n, name in enumerate(_LABEL) if "show" in name),
    (_AXES, "delete", "0", ("scaling",)),
    (_AXES, "majorTickMark", "out", ("numFmt",)),
    (_AXES, "minorTickMark", "none", ("majorTickMark",)),
    (_CHART, "plotVisOnly", "0", ("plotArea", "legend")),
    (_CHART, "dispBlanksAs", "gap", ("plotVisOnly",)),
)


def stated(chart: bytes) -> bytes:
    root = parse(chart)
    for parents, name, value, earlier in _STATED:
        tag, *before = (f"{{{_SPACE}}}{word}" for word in (name, *earlier))
        for parent in parents(root):
            if next(parent.iterchildren(tag), None) is None:
                last = next(parent.iterchildren(*before, reversed=True), None)
                place = 0 if last is None else parent.index(last) + 1
                parent.insert(place, etree.SubElement(parent, tag, val=value))
    return serialise(root)

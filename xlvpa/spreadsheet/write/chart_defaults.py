"""States what XlsxWriter leaves to the defaults of Excel 2007.

Those hold only in a workbook that says it was saved by that version. In the user's own, a chart
that relied on them could lose its axes, smooth its lines and draw gaps as zeros.
"""

from lxml import etree

from xlvpa.spreadsheet.package import local_name, parse, serialise

_SPACE = "http://schemas.openxmlformats.org/drawingml/2006/chart"
_AXES = "//c:valAx | //c:catAx"
_LABEL = (
    *("spPr", "txPr", "dLblPos", "showLegendKey", "showVal", "showCatName", "showSerName"),
    *("showPercent", "showBubbleSize"),
)
# Where, the element and its value, and the elements that the schema puts straight before it.
_STATED = (
    ("/c:chartSpace", "roundedCorners", "0", ("lang",)),
    ("//c:title | //c:legend", "overlay", "0", ("tx", "legendPos", "legendEntry", "layout")),
    (
        "//c:scatterChart | //c:barChart | //c:lineChart",
        "varyColors",
        "0",
        ("scatterStyle", "grouping"),
    ),
    ("//c:barChart/c:ser", "invertIfNegative", "0", ("order", "tx", "spPr")),
    ("//c:scatterChart/c:ser | //c:lineChart/c:ser", "smooth", "0", ("yVal", "val")),
    *(("//c:dLbls", name, "0", _LABEL[:n]) for n, name in enumerate(_LABEL) if "show" in name),
    (_AXES, "delete", "0", ("scaling",)),
    (_AXES, "majorTickMark", "out", ("numFmt",)),
    (_AXES, "minorTickMark", "none", ("majorTickMark",)),
    ("//c:chart", "plotVisOnly", "0", ("plotArea", "legend")),
    ("//c:chart", "dispBlanksAs", "gap", ("plotVisOnly",)),
)


def stated(chart: bytes) -> bytes:
    root = parse(chart)
    for path, name, value, earlier in _STATED:
        for parent in root.xpath(path, namespaces={"c": _SPACE}):
            children = [local_name(child) for child in parent]
            if name not in children:
                place = max(
                    (n for n, child in enumerate(children, 1) if child in earlier), default=0
                )
                parent.insert(place, etree.Element(f"{{{_SPACE}}}{name}", val=value))
    return serialise(root)

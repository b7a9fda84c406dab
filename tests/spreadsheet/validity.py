"""The rules of ECMA-376 whose breach makes Excel offer to repair a workbook."""

import posixpath

from lxml import etree
from openpyxl.utils.cell import coordinate_to_tuple

from tests.spreadsheet.samples import RELATIONS, parts

_ORDERS = {
    "workbook": "fileVersion fileSharing workbookPr workbookProtection bookViews sheets "
    "functionGroups externalReferences definedNames calcPr oleSize customWorkbookViews "
    "pivotCaches smartTagPr smartTagTypes webPublishing fileRecoveryPr webPublishObjects extLst",
    "styleSheet": "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles "
    "colors extLst",
    "worksheet": "sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr "
    "sheetProtection protectedRanges scenarios autoFilter sortState dataConsolidate "
    "customSheetViews mergeCells phoneticPr conditionalFormatting dataValidations hyperlinks "
    "printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks customProperties "
    "cellWatches ignoredErrors smartTags drawing legacyDrawing legacyDrawingHF drawingHF picture "
    "oleObjects controls webPublishItems tableParts extLst",
}
_NEVER_EMPTY = ("sheets", "bookViews", "definedNames", "cols", "mergeCells", "dataValidations")
_COUNTED = ("numFmts", "fonts", "fills", "borders", "cellXfs", "mergeCells", "dataValidations")


def assert_valid(path):
    contents = parts(path)
    assert len({name.lower() for name in contents}) == len(contents)
    trees = {n: etree.fromstring(x) for n, x in contents.items() if n.endswith((".xml", ".rels"))}
    _check_types(contents, trees["[Content_Types].xml"])
    _check_links(contents, trees)
    formats = _check_styles(trees["xl/styles.xml"])
    _check_workbook(trees["xl/workbook.xml"])
    sheets = [root for root in trees.values() if _name(root) == "worksheet"]
    assert sum(bool(s.findall(".//{*}sheetView[@tabSelected='1']")) for s in sheets) <= 1
    for sheet in sheets:
        _check_sheet(sheet, formats)
    for root in (root for root in trees.values() if _name(root) in _ORDERS):
        _check_children(root)


def _name(element):
    return etree.QName(element).localname


def _check_children(root):
    order = _ORDERS[_name(root)].split()
    children = root.findall(f"{{{etree.QName(root).namespace}}}*")
    places = [order.index(_name(child)) for child in children]
    assert places == sorted(places)
    for child in children:
        assert len(child) or _name(child) not in _NEVER_EMPTY
        if _name(child) in _COUNTED:
            assert int(child.get("count", len(child))) == len(child)


def _check_types(contents, types):
    overrides = [entry.get("PartName")[1:] for entry in types.iterfind("{*}Override")]
    defaults = {entry.get("Extension") for entry in types.iterfind("{*}Default")}
    assert len(set(overrides)) == len(overrides)
    assert set(overrides) <= set(contents)
    assert all(name.rpartition(".")[2] in defaults for name in set(contents) - set(overrides))
    folders = ("xl/worksheets", "xl/drawings", "xl/charts")
    typed = {n for n in contents if posixpath.dirname(n) in folders and n.endswith(".xml")}
    assert typed <= set(overrides)
    assert b"macro" not in etree.tostring(types).lower()


def _check_links(contents, trees):
    linked, ids = set(), {}
    for name in (name for name in trees if name.endswith(".rels")):
        folder = posixpath.dirname(posixpath.dirname(name))
        source = posixpath.join(folder, posixpath.basename(name).removesuffix(".rels"))
        assert source in contents or not source
        ids[source] = [link.get("Id") for link in trees[name]]
        assert len(set(ids[source])) == len(ids[source])
        internal = (link.get("Target") for link in trees[name] if not link.get("TargetMode"))
        linked |= {posixpath.normpath(posixpath.join("/", folder, t))[1:] for t in internal}
    assert linked == {n for n in contents if not n.endswith((".rels", "[Content_Types].xml", "/"))}
    for name, root in trees.items():
        assert set(root.xpath("//@r:id", namespaces={"r": RELATIONS})) <= {"", *ids.get(name, ())}


def _check_styles(styles):
    custom = [int(entry.get("numFmtId")) for entry in styles.iterfind("{*}numFmts/{*}numFmt")]
    assert len(set(custom)) == len(custom)
    lists = {"fontId": "fonts", "fillId": "fills", "borderId": "borders", "xfId": "cellStyleXfs"}
    for xf in styles.find("{*}cellXfs"):
        assert int(xf.get("numFmtId", 0)) < 164 or int(xf.get("numFmtId")) in custom
        assert all(int(xf.get(k, 0)) < len(styles.find("{*}" + n)) for k, n in lists.items())
    return len(styles.find("{*}cellXfs"))


def _check_workbook(workbook):
    sheets = workbook.find("{*}sheets")
    assert len({sheet.get("sheetId") for sheet in sheets}) == len(sheets)
    assert len({sheet.get("name").lower() for sheet in sheets}) == len(sheets)
    names = [
        (n.get("name"), int(n.get("localSheetId", -1))) for n in workbook.iter("{*}definedName")
    ]
    assert len(set(names)) == len(names)
    assert all(scope < len(sheets) for _, scope in names)
    assert int(workbook.find("{*}bookViews")[0].get("activeTab", 0)) < len(sheets)


def _check_sheet(sheet, formats):
    rows = [int(row.get("r")) for row in sheet.iterfind("{*}sheetData/{*}row")]
    cells = sheet.findall("{*}sheetData/{*}row/{*}c")
    places = [coordinate_to_tuple(cell.get("r")) for cell in cells]
    assert rows == sorted(set(rows))
    assert places == sorted(set(places))
    assert all(int(cell.get("s", 0)) < formats for cell in cells)
    shared = sheet.findall(".//{*}f[@t='shared']")
    assert {f.get("si") for f in shared} == {f.get("si") for f in shared if f.get("ref")}
    spans = [range(int(c.get("min")), int(c.get("max")) + 1) for c in sheet.iter("{*}col")]
    columns = [column for span in spans for column in span]
    assert columns == sorted(set(columns))

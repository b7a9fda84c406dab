"""Adding elements to SpreadsheetML in the order that Excel insists on."""

from lxml import etree

from xlvpa.spreadsheet.package import MAIN, Element, local_name

# For each parent, its children in the schema's order as far as the last that we ever add.
_ORDER = {
    "workbook": "fileVersion fileSharing workbookPr AlternateContent revisionPtr "
    "workbookProtection bookViews sheets functionGroups externalReferences definedNames calcPr",
    "styleSheet": "numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs",
    "worksheet": "sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr "
    "sheetProtection protectedRanges scenarios autoFilter sortState dataConsolidate "
    "customSheetViews mergeCells phoneticPr conditionalFormatting dataValidations",
}


def add(parent: Element, name: str, /, **attributes: str) -> Element:
    return etree.SubElement(parent, f"{{{MAIN}}}{name}", attributes)


def section(root: Element, name: str) -> Element:
    """The child of this name, which is put in its proper place if it is missing."""
    found = root.find(f"{{*}}{name}")
    if found is None:
        order = _ORDER[local_name(root)].split()
        earlier = order[: order.index(name)]
        place = 0
        for number, child in enumerate(root, start=1):
            if local_name(child) in earlier:
                place = number
            elif local_name(child) not in (*order, ""):
                break
        found = add(root, name)
        root.insert(place, found)
    return found


def remove(element: Element) -> None:
    element.getparent().remove(element)


def recount(element: Element) -> None:
    """Set a list's count, or remove the list if it is empty, which Excel would refuse."""
    count = len(element.findall("{*}*"))
    if count:
        element.set("count", str(count))
    else:
        remove(element)

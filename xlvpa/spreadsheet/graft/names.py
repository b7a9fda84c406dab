"""The defined names that go with a sheet of ours."""

from contextlib import suppress

from xlvpa.spreadsheet import footprint
from xlvpa.spreadsheet.graft.elements import add, remove, section
from xlvpa.spreadsheet.grid import Area
from xlvpa.spreadsheet.package import Element
from xlvpa.spreadsheet.page import Formula, Page

# The print area and the filter of a replaced sheet belonged to its old layout.
_STALE = ("_xlnm.", "xlvpa_")


#: Marks a sheet on which we wrote formulas, so that they are not taken for the user's.
_FORMULAS = "xlvpa_formulas"


def recorded(workbook: Element, position: int) -> tuple[list[Area], bool]:
    """The cells that we wrote on a sheet, and whether formulas were among them."""
    found = workbook.findall(f"{{*}}definedNames/{{*}}definedName[@localSheetId='{position}']")
    areas = []
    for name in (name for name in found if name.get("name").startswith(footprint.CELLS_PREFIX)):
        # Deleting the cells leaves #REF!.
        with suppress(ValueError):
            areas.append(Area.parse((name.text or "").rpartition("!")[2]))
    return areas, any(name.get("name") == _FORMULAS for name in found)


def renew(workbook: Element, position: int, page: Page) -> None:
    """Record where the page stands on the sheet at this position, counted from 0."""
    names = section(workbook, "definedNames")
    for name in names.findall("{*}definedName"):
        if name.get("localSheetId") == str(position) and name.get("name").startswith(_STALE):
            remove(name)
    record = footprint.record(page)
    if any(Formula in map(type, row) for block in page.blocks for row in block.rows):
        record[_FORMULAS] = Area(1, 1, *page.size)
    for key, area in record.items():
        name = add(names, "definedName", name=key, localSheetId=str(position), hidden="1")
        name.text = footprint.reference(page.name, area)
    if page.paper and page.drawings:
        name = add(names, "definedName", name="_xlnm.Print_Area", localSheetId=str(position))
        name.text = footprint.reference(page.name, page.paper.area)
    if not len(names):
        remove(names)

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


def recorded(workbook: Element, position: int) -> tuple[list[Area], list[Area]]:
    """The cells that we wrote on a sheet, and those among which we wrote formulas."""
    found = workbook.findall(f"{{*}}definedNames/{{*}}definedName[@localSheetId='{position}']")

    def areas(prefix: str) -> list[Area]:
        listed = []
        for name in (name for name in found if name.get("name").startswith(prefix)):
            # Deleting the cells leaves #REF!.
            with suppress(ValueError):
                listed.append(Area.parse((name.text or "").rpartition("!")[2]))
        return listed

    return areas(footprint.CELLS_PREFIX), areas(_FORMULAS)


def renew(workbook: Element, position: int, page: Page) -> None:
    """Record where the page stands on the sheet at this position, counted from 0."""
    names = section(workbook, "definedNames")
    for name in names.findall("{*}definedName"):
        if name.get("localSheetId") == str(position) and name.get("name").startswith(_STALE):
            remove(name)
    record = footprint.record(page)
    blocks = (b for b in page.blocks if any(Formula in map(type, row) for row in b.rows))
    if bottom := max((block.area.bottom for block in blocks), default=0):
        record[_FORMULAS] = Area(1, 1, bottom, page.size[1])
    for key, area in record.items():
        name = add(names, "definedName", name=key, localSheetId=str(position), hidden="1")
        name.text = footprint.reference(page.name, area)
    if page.paper and page.drawings:
        name = add(names, "definedName", name="_xlnm.Print_Area", localSheetId=str(position))
        name.text = footprint.reference(page.name, page.paper.area)
    if not len(names):
        remove(names)

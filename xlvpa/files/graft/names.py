"""The defined names that go with a sheet of ours."""

from xlvpa.cells import footprint
from xlvpa.cells.page import Page
from xlvpa.files.graft.elements import add, remove, section
from xlvpa.files.package import Element

# The print area and the filter of a replaced sheet belonged to its old layout.
_STALE = ("_xlnm.", "xlvpa_")


def renew(workbook: Element, position: int, page: Page) -> None:
    """Record where the page stands on the sheet at this position, counted from 0."""
    names = section(workbook, "definedNames")
    for name in names.findall("{*}definedName"):
        if name.get("localSheetId") == str(position) and name.get("name").startswith(_STALE):
            remove(name)
    for key, area in footprint.record(page).items():
        name = add(names, "definedName", name=key, localSheetId=str(position), hidden="1")
        name.text = footprint.reference(page.name, area)
    if not len(names):
        remove(names)

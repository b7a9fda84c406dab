"""A user's file of any format, opened for its formulas."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lxml import etree

from xlvpa.spreadsheet import office
from xlvpa.spreadsheet.formulas.workbook import Workbook
from xlvpa.spreadsheet.graft.draft import Draft
from xlvpa.spreadsheet.graft.elements import section
from xlvpa.spreadsheet.package import MAIN, Package
from xlvpa.spreadsheet.read.any_format import open_source, read_book
from xlvpa.spreadsheet.read.source import Names, Source


@contextmanager
def opened(source: Source) -> Iterator[Workbook]:
    """Raises `office.ConversionError` if the format needs a program that is missing or fails."""
    path = source.path
    if source.is_editable:
        yield Workbook(source)
        return
    with tempfile.TemporaryDirectory(prefix="xlvpa-", ignore_cleanup_errors=True) as scratch:
        converted, mended = Path(scratch, "converted.xlsx"), Path(scratch, path.name)
        office.convert_to_xlsx(path, converted)
        _restore_solver_names(converted, source.names(), mended)
        # The program may have recalculated, and the check is against what the user's file holds.
        yield Workbook(open_source(mended), read_book(path).sheet)


def _restore_solver_names(converted: Path, original: Names, target: Path) -> None:
    """LibreOffice unhides Solver's names, and garbles unions in some formats."""
    package = Package(converted, converted.read_bytes())
    draft = Draft(package)
    root = draft.tree(package.workbook_part())
    numbers = {sheet.get("name"): str(n) for n, sheet in enumerate(root.iter("{*}sheet"))}
    names = section(root, "definedNames")
    entries = {(entry.get("localSheetId"), entry.get("name").lower()): entry for entry in names}
    for (sheet, name), formula in original.formulas.items():
        if name.startswith("solver_") and sheet in numbers:
            entry = entries.get((numbers[sheet], name))
            if entry is None and formula:
                entry = etree.SubElement(names, f"{{{MAIN}}}definedName", name=name)
            if entry is not None:
                entry.attrib.update({"localSheetId": numbers[sheet], "hidden": "1"})
                entry.text = formula or entry.text
    draft.save(target)

"""Moves the sheets of a rendered workbook into a copy of the user's."""

import posixpath
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from xlvpa.cells.page import Page
from xlvpa.files.formats.xlsx import unescape
from xlvpa.files.graft import edits, losses, macros, styles
from xlvpa.files.graft.draft import Draft
from xlvpa.files.graft.elements import add, remove, section
from xlvpa.files.package import RELATIONS, Element, Package, parse, relation_id
from xlvpa.text import Text

# XlsxWriter escapes `<` in text, so this matches only cells. `cm` points into a part of its own.
_STYLED_CELL = re.compile(rb'(<c r="\w+" s=")(\d+)("(?: t="\w+")?)(?: cm="1")?')
_PATTERNS = {"drawing": "drawings/drawing{}.xml", "chart": "charts/chart{}.xml"}


def graft(target: Path, base: Package, rendered: Package, pages: Sequence[Page]) -> list[Text]:
    """`rendered` holds one sheet for each page. Pages are spelt like the sheets of `base`."""
    book = _Graft(base, rendered)
    warnings = macros.drop(book.draft, book.part)
    parts = [r.part for r in rendered.relations(rendered.workbook_part()) if r.kind == "worksheet"]
    placed = []
    for page, part in zip(pages, parts, strict=True):
        entry = book.entry(page.name)
        if entry is not None and page.edit:
            warnings += book.edit(entry, page, part)
        else:
            warnings += [] if entry is None else book.vacate(entry, page)
            placed.append((book.new_entry(page.name) if entry is None else entry, part))
    book.refresh_on_opening()
    book.draft.drop_unlinked()
    for entry, part in placed:
        book.place(entry, part)
    book.draft.save(target)
    return warnings


class _Graft:
    def __init__(self, base: Package, rendered: Package) -> None:
        self.rendered, self.draft = rendered, Draft(base)
        self.part = base.workbook_part()
        self.root = self.draft.tree(self.part)
        self.sheets = section(self.root, "sheets")
        numbers = styles.merge(self._their_styles(), rendered.xml("xl/styles.xml"))
        self.style_numbers = {ours.encode(): theirs.encode() for ours, theirs in numbers.items()}

    def _beside(self, name: str) -> str:
        return posixpath.join(posixpath.dirname(self.part), name)

    def _their_styles(self) -> Element:
        part = self.draft.base.related(self.part, "styles")
        if part is None or part not in self.draft:
            self.draft.unlink(self.part, lambda link: link.kind == "styles")
            ours = self.rendered.xml("xl/styles.xml")
            part = self._beside("styles.xml")
            part = self.draft.add(part if part not in self.draft else part + "{}", "styles", ours)
            self.draft.link(self.part, "styles", part)
        return self.draft.tree(part)

    def entry(self, name: str) -> Element | None:
        entries = self.sheets.iterfind("{*}sheet")
        return next((e for e in entries if unescape(e.get("name")) == name), None)

    def new_entry(self, name: str) -> Element:
        taken = (int(entry.get("sheetId")) for entry in self.sheets.iterfind("{*}sheet"))
        return add(self.sheets, "sheet", name=name, sheetId=str(max(taken, default=0) + 1))

    def vacate(self, entry: Element, page: Page) -> list[Text]:
        """Detach a sheet that is to be replaced. Its name, position and references remain."""
        old = self.draft.unlink(self.part, lambda link: link.id == relation_id(entry))
        entry.attrib.pop("state", None)
        scope = str(self.sheets.findall("{*}sheet").index(entry))
        for name in self.root.findall("{*}definedNames/{*}definedName"):
            # Its print area and filter belonged to the old layout.
            if name.get("localSheetId") == scope and name.get("name").startswith("_xlnm."):
                remove(name)
        base = self.draft.base
        return [
            warning
            for link in old
            if link.part in base
            for warning in losses.of_replaced_sheet(base, link.part, page)
        ]

    def place(self, entry: Element, rendered_part: str) -> None:
        content = _restyled(self.rendered, rendered_part, self.style_numbers)
        part = self.draft.add(self._beside("worksheets/sheet{}.xml"), "worksheet", content)
        entry.set(f"{{{RELATIONS}}}id", self.draft.link(self.part, "worksheet", part))
        self._copy_related(rendered_part, part)

    def _copy_related(self, rendered_part: str, part: str) -> None:
        for link in self.rendered.relations(rendered_part):
            content = [self.rendered.read(link.part)]
            copy = self.draft.add(self._beside(_PATTERNS[link.kind]), link.kind, content)
            self.draft.link(part, link.kind, copy, link.id)
            self._copy_related(link.part, copy)

    def edit(self, entry: Element, page: Page, rendered_part: str) -> list[Text]:
        link = next(r for r in self.draft.relations(self.part) if r.id == relation_id(entry))
        ours = parse(b"".join(_restyled(self.rendered, rendered_part, self.style_numbers)))
        lost = edits.apply(self.draft.tree(link.part), ours, page)
        source = self.draft.base.path.name
        return [losses.warning(source, page.name, losses.formulas_in(lost))] if lost else []

    def refresh_on_opening(self) -> None:
        section(self.root, "calcPr").set("fullCalcOnLoad", "1")
        self.draft.unlink(self.part, lambda link: link.kind == "calcChain")
        # A digital signature would no longer match.
        self.draft.unlink("", lambda link: link.kind == "origin")
        if not len(views := section(self.root, "bookViews")):
            add(views, "workbookView")
        for names in self.root.findall("{*}definedNames"):
            if not len(names):
                remove(names)
        summary = self.draft.base.related("", "extended-properties")
        if summary is not None and summary in self.draft:
            stale = ("{*}HeadingPairs", "{*}TitlesOfParts")
            for sheet_list in list(self.draft.tree(summary).iterchildren(*stale)):
                remove(sheet_list)


def _restyled(rendered: Package, part: str, numbers: Mapping[bytes, bytes]) -> Iterator[bytes]:
    """A sheet of ours, piece by piece, with the style numbers of the user's workbook."""
    with rendered.open(part) as stream:
        # Two selected tabs would make Excel repeat all typing in both sheets.
        text = stream.read(4096).replace(b'<sheetView tabSelected="1"', b"<sheetView")
        while text:
            more = stream.read(1 << 20)
            end = max(text.rfind(b"<"), 0) if more else len(text)
            yield _STYLED_CELL.sub(lambda m: m[1] + numbers[m[2]] + m[3], text[:end])
            text = text[end:] + more

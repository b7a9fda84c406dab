"""Assembles the package: our sheets on their own, or within a copy of the user's workbook."""

import posixpath
from collections.abc import Collection, Sequence
from pathlib import Path

from xlvpa.core.text import Text
from xlvpa.spreadsheet import safe_files
from xlvpa.spreadsheet.graft import edits, losses, macros, names, styles, tables, tabs
from xlvpa.spreadsheet.graft.draft import Draft
from xlvpa.spreadsheet.graft.elements import add, remove, section
from xlvpa.spreadsheet.package import RELATIONS, Element, Package, Relation, parse, relation_id
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.read.xlsx import unescape
from xlvpa.spreadsheet.write import chart_defaults
from xlvpa.spreadsheet.write.parts import Rendered

_PATTERNS = {"drawing": "drawings/drawing{}.xml", "chart": "charts/chart{}.xml"}


def write_alone(target: Path, pages: Sequence[Page], *, carried: Collection[str] = ()) -> None:
    """A new workbook. The sheets named in `carried` are the user's, not our output."""
    rendered = Rendered(pages)
    draft = Draft(rendered.package)
    root = draft.tree(rendered.package.workbook_part())
    for position, (page, part) in enumerate(zip(pages, rendered.parts, strict=False)):
        draft.replace(part, rendered.sheet(page, part))
        if not page.edit and page.name not in carried:
            names.renew(root, position, page)
    tabs.arrange(draft, pages)
    draft.save(target)


def graft(target: Path, base: Package, pages: Sequence[Page]) -> list[Text]:
    """A copy of `base` with the pages, whose names are spelt like those of its sheets."""
    rendered = Rendered(pages)
    with safe_files.decoding(base.path):
        book = _Graft(base, rendered)
        warnings = book.place_all(pages)
    book.draft.save(target)
    return warnings


class _Graft:
    def __init__(self, base: Package, rendered: Rendered) -> None:
        self.rendered, self.draft = rendered, Draft(base)
        self.part = base.workbook_part()
        self.root = self.draft.tree(self.part)
        self.sheets = section(self.root, "sheets")
        #: The name and the part of each sheet that was replaced.
        self.vacated: list[tuple[str, str]] = []
        self.style_numbers = styles.merge(self._their_styles(), rendered.styles())

    def place_all(self, pages: Sequence[Page]) -> list[Text]:
        warnings, placed = macros.drop(self.draft, self.part), []
        for page, part in zip(pages, self.rendered.parts, strict=False):
            entry = self.entry(page.name)
            if entry is not None and page.edit and self.link_of(entry).kind == "worksheet":
                changes = page.blocks or page.clear or page.widths or page.choices
                warnings += self.edit(entry, page, part) if changes else []
            else:
                warnings += [] if entry is None else self.vacate(entry, page)
                placed.append((self.new_entry(page.name) if entry is None else entry, page, part))
        self.refresh_on_opening()
        self.draft.drop_unlinked()
        for name, part in self.vacated:
            tables.refuse_if_in_use(self.draft, name, part)
        selected = tabs.selected_parts(self.draft)
        for entry, page, part in placed:
            self.place(entry, page, part)
        tabs.arrange(self.draft, pages, selected)
        return warnings

    def _beside(self, name: str) -> str:
        return posixpath.join(posixpath.dirname(self.part), name)

    def _their_styles(self) -> Element:
        part = self.draft.base.related(self.part, "styles")
        if part is None or part not in self.draft:
            self.draft.unlink(self.part, lambda link: link.kind == "styles")
            pattern = "styles{}.xml" if self._beside("styles.xml") in self.draft else "styles.xml"
            part = self.draft.add(self._beside(pattern), "styles", self.rendered.styles())
            self.draft.link(self.part, "styles", part)
        return self.draft.tree(part)

    def entry(self, name: str) -> Element | None:
        entries = self.sheets.iterfind("{*}sheet")
        return next((e for e in entries if unescape(e.get("name")) == name), None)

    def _position(self, entry: Element) -> int:
        return int(self.sheets.findall("{*}sheet").index(entry))

    def link_of(self, entry: Element) -> Relation:
        return next(r for r in self.draft.relations(self.part) if r.id == relation_id(entry))

    def new_entry(self, name: str) -> Element:
        taken = (int(entry.get("sheetId")) for entry in self.sheets.iterfind("{*}sheet"))
        return add(self.sheets, "sheet", name=name, sheetId=str(max(taken, default=0) + 1))

    def vacate(self, entry: Element, page: Page) -> list[Text]:
        """Detach a sheet that is to be replaced. Its name, position and references remain."""
        old = self.draft.unlink(self.part, lambda link: link.id == relation_id(entry))
        entry.attrib.pop("state", None)
        self.vacated += [(page.name, link.part) for link in old]
        base, record = self.draft.base, names.recorded(self.root, self._position(entry))
        return [
            warning
            for link in old
            if link.part in base
            for warning in losses.of_replaced_sheet(base, link.part, page, *record)
        ]

    def place(self, entry: Element, page: Page, rendered_part: str) -> None:
        content = self.rendered.sheet(page, rendered_part, self.style_numbers)
        part = self.draft.add(self._beside("worksheets/sheet{}.xml"), "worksheet", content)
        entry.set(f"{{{RELATIONS}}}id", self.draft.link(self.part, "worksheet", part))
        self._copy_related(rendered_part, part)
        if not page.edit:
            names.renew(self.root, self._position(entry), page)

    def _copy_related(self, rendered_part: str, part: str) -> None:
        for link in self.rendered.package.relations(rendered_part):
            xml = self.rendered.package.read(link.part)
            content = [chart_defaults.stated(xml) if link.kind == "chart" else xml]
            copy = self.draft.add(self._beside(_PATTERNS[link.kind]), link.kind, content)
            self.draft.link(part, link.kind, copy, link.id)
            self._copy_related(link.part, copy)

    def edit(self, entry: Element, page: Page, rendered_part: str) -> list[Text]:
        link, base = self.link_of(entry), self.draft.base
        tables.refuse_if_headings_change(base, link.part, page)
        ours = parse(b"".join(self.rendered.sheet(page, rendered_part, self.style_numbers)))
        lost = edits.apply(self.draft.tree(link.part), ours, page)
        return [losses.warning(base.path.name, page.name, losses.cells_named(lost))] if lost else []

    def refresh_on_opening(self) -> None:
        section(self.root, "calcPr").set("fullCalcOnLoad", "1")
        self.draft.unlink(self.part, lambda link: link.kind == "calcChain")
        # A digital signature would no longer match.
        self.draft.unlink("", lambda link: link.kind == "origin")
        if not len(views := section(self.root, "bookViews")):
            add(views, "workbookView")
        for listed in self.root.findall("{*}definedNames"):
            if not len(listed):
                remove(listed)
        summary = self.draft.base.related("", "extended-properties")
        if summary is not None and summary in self.draft:
            stale = ("{*}HeadingPairs", "{*}TitlesOfParts")
            for sheet_list in list(self.draft.tree(summary).iterchildren(*stale)):
                remove(sheet_list)

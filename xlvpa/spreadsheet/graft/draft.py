"""A package being changed: parts, relationships and content types kept in step."""

import posixpath
import re
import shutil
import zipfile
from collections.abc import Callable, Iterable
from itertools import count
from pathlib import Path

from lxml import etree

from xlvpa.spreadsheet import safe_files
from xlvpa.spreadsheet.graft.elements import remove
from xlvpa.spreadsheet.package import (
    RELATIONS,
    Element,
    Package,
    Relation,
    parse,
    part_key,
    relations_in,
    relations_part,
    resolve,
    serialise,
)

_TYPES = "[Content_Types].xml"
_LINKS = "http://schemas.openxmlformats.org/package/2006/relationships"
_OFFICE = "application/vnd.openxmlformats-officedocument."
_CONTENT_TYPES = {
    "workbook": _OFFICE + "spreadsheetml.sheet.main+xml",
    "worksheet": _OFFICE + "spreadsheetml.worksheet+xml",
    "styles": _OFFICE + "spreadsheetml.styles+xml",
    "drawing": _OFFICE + "drawing+xml",
    "chart": _OFFICE + "drawingml.chart+xml",
}
# Digits compress little further at the slower levels.
_COMPRESSION_LEVEL = 1


class Draft:
    def __init__(self, base: Package) -> None:
        self.base = base
        self._names = {part_key(part): part for part in base.parts}
        self._trees: dict[str, Element] = {}
        self._streams: dict[str, Iterable[bytes]] = {}
        self._linked = self._reachable()
        overrides = self.tree(_TYPES).iterfind("{*}Override")
        self._types = {part_key(resolve("", one.get("PartName"))): one for one in overrides}

    def __contains__(self, part: str) -> bool:
        return part_key(part) in self._names

    def tree(self, part: str) -> Element:
        """A part's XML, to be changed in place."""
        key = part_key(part)
        if key in self._streams:
            self._trees[key] = parse(b"".join(self._streams.pop(key)))
        elif key not in self._trees:
            self._trees[key] = self.base.xml(part)
        return self._trees[key]

    def add(self, pattern: str, kind: str, content: Iterable[bytes] | Element) -> str:
        """Add a part under the first free name, where `{}` stands for a number."""
        part = next(name for number in count(1) if (name := pattern.format(number)) not in self)
        self._names[part_key(part)] = part
        (self._trees if etree.iselement(content) else self._streams)[part_key(part)] = content
        self.set_type(part, kind)
        return part

    def replace(self, part: str, content: Iterable[bytes]) -> None:
        self._streams[part_key(part)] = content

    def set_type(self, part: str, kind: str) -> None:
        self._forget_type(part)
        types = self.tree(_TYPES)
        tag = types.tag.replace("}Types", "}Override")
        attributes = {"PartName": f"/{part}", "ContentType": _CONTENT_TYPES[kind]}
        self._types[part_key(part)] = etree.SubElement(types, tag, attributes)

    def relations(self, source: str) -> list[Relation]:
        links = part_key(relations_part(source))
        if links in self._trees:
            return relations_in(self._trees[links], source)
        return self.base.relations(source) if links in self else []

    def link(self, source: str, kind: str, part: str, link_id: str | None = None) -> str:
        links = relations_part(source)
        if links not in self:
            self._names[part_key(links)] = links
            self._trees[part_key(links)] = parse(f'<Relationships xmlns="{_LINKS}"/>'.encode())
        root = self.tree(links)
        taken = {link.get("Id") for link in root}
        link_id = link_id or next(name for n in count(1) if (name := f"rId{n}") not in taken)
        target = posixpath.relpath(f"/{part}", f"/{posixpath.dirname(source)}")
        attributes = {"Id": link_id, "Type": f"{RELATIONS}/{kind}", "Target": target}
        etree.SubElement(root, f"{{{_LINKS}}}Relationship", attributes)
        return link_id

    def unlink(self, source: str, unwanted: Callable[[Relation], bool]) -> list[Relation]:
        dropped = [link for link in self.relations(source) if unwanted(link)]
        for link in dropped:
            root = self.tree(relations_part(source))
            remove(next(element for element in root if element.get("Id") == link.id))
        return dropped

    def drop_unlinked(self) -> None:
        """Remove the parts that nothing points at any more."""
        reachable = self._reachable()
        for part in self._linked - reachable:
            for key in (part, part_key(relations_part(part))):
                self._names.pop(key, None)
                self._trees.pop(key, None)
                self._forget_type(key)
        self._linked = reachable
        suffixes = {key.rpartition(".")[2] for key in self._names}
        for default in self.tree(_TYPES).findall("{*}Default"):
            unused = default.get("Extension").lower() not in suffixes
            if unused or re.search("vbaProject|macroEnabled.main", default.get("ContentType")):
                remove(default)

    def _reachable(self) -> set[str]:
        found, waiting = set(), [""]
        while waiting:
            for link in self.relations(waiting.pop()):
                if part_key(link.part) not in found:
                    found.add(part_key(link.part))
                    waiting.append(link.part)
        return found

    def _forget_type(self, part: str) -> None:
        if (override := self._types.pop(part_key(part), None)) is not None:
            remove(override)

    def save(self, target: Path) -> None:
        with zipfile.ZipFile(
            target, "w", zipfile.ZIP_DEFLATED, compresslevel=_COMPRESSION_LEVEL
        ) as archive:
            for key, name in sorted(self._names.items(), key=lambda item: item[1] != _TYPES):
                with archive.open(name, "w") as stream:
                    if key in self._trees:
                        stream.write(serialise(self._trees[key]))
                    elif key in self._streams:
                        stream.writelines(self._streams[key])
                    else:
                        with safe_files.decoding(self.base.path), self.base.open(name) as original:
                            shutil.copyfileobj(original, stream)

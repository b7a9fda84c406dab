"""The zip of XML parts that an .xlsx, .xlsm, .xlsb or .ods file is."""

import io
import posixpath
import zipfile
from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeVar
from urllib.parse import unquote

from lxml import etree

from xlvpa.core import limits
from xlvpa.spreadsheet import safe_files

#: lxml's stubs are too incomplete to be of use.
Element = Any
_Value = TypeVar("_Value")

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
# Real sheets shrink some tenfold. A large one that shrank this much is padding, not cells.
_MOST_COMPRESSED = 300
_UNTRUSTED: dict[str, Any] = {"resolve_entities": False, "no_network": True, "load_dtd": False}


def parse(xml: bytes) -> Element:
    return etree.fromstring(xml, etree.XMLParser(**_UNTRUSTED))


def serialise(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def parsed(convert: Callable[[str], _Value], text: str | None) -> _Value:
    """Text from a file as a number, date or address, which the format says that it is."""
    try:
        return convert(text or "")
    except (ValueError, OverflowError) as error:
        raise safe_files.Malformed(text) from error


def required(element: Element, attribute: str) -> str:
    if (text := element.get(attribute)) is None:
        raise safe_files.Malformed(f"{element.tag} has no {attribute}")
    return str(text)


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def relation_id(element: Element) -> str:
    return next((value for key, value in element.items() if key.endswith("}id")), "")


@lru_cache(maxsize=1024)
def relations_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


@lru_cache(maxsize=1024)
def resolve(source: str, target: str) -> str:
    """The part that a relationship of the part `source` points at."""
    path = posixpath.join("/", posixpath.dirname(source), target.replace("\\", "/"))
    return posixpath.normpath(path).lstrip("/")


@lru_cache(maxsize=1024)
def part_key(part: str) -> str:
    """Part names are compared without regard to case or percent-encoding."""
    return unquote(part).replace("\\", "/").lstrip("/").lower()


class Relation(NamedTuple):
    id: str
    #: The last word of the type, such as `worksheet`.
    kind: str
    part: str


def relations_in(root: Element, source: str) -> list[Relation]:
    return [
        Relation(link.get("Id"), required(link, "Type").rpartition("/")[2], resolve(source, target))
        for link in root.iterfind("{*}Relationship")
        if link.get("TargetMode") != "External" and (target := link.get("Target"))
    ]


class Package:
    """A package to read. `path` is for messages."""

    def __init__(self, path: Path, data: bytes) -> None:
        self.path = path
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        members = [member for member in self._zip.infolist() if not member.is_dir()]
        # zipfile never gives more than a member's declared size, so the sum is a true bound.
        unzipped = sum(member.file_size for member in members)
        if unzipped > limits.UNZIPPED_BYTES:
            raise safe_files.too_large(path)
        if unzipped > max(limits.UNZIPPED_BYTES // 20, _MOST_COMPRESSED * len(data)):
            raise safe_files.damaged(path)
        if any(member.flag_bits & 1 for member in members):
            raise safe_files.encrypted(path)
        self._members = {part_key(member.filename): member for member in members}
        self.parts = [member.filename for member in self._members.values()]
        self._relations: dict[str, list[Relation]] = {}

    def __contains__(self, part: str) -> bool:
        return part_key(part) in self._members

    def open(self, part: str) -> IO[bytes]:
        if part not in self:
            raise safe_files.damaged(self.path)
        return self._zip.open(self._members[part_key(part)])

    def read(self, part: str) -> bytes:
        with self.open(part) as stream:
            return stream.read()

    def xml(self, part: str) -> Element:
        return parse(self.read(part))

    def elements(self, part: str, *tags: str) -> Iterator[Element]:
        """Each element with one of these tags, dropped from memory once it has been seen."""
        with self.open(part) as stream:
            for _, element in etree.iterparse(stream, tag=tags, **_UNTRUSTED):
                yield element
                element.clear()
                while element.getprevious() is not None:
                    del element.getparent()[0]

    def relations(self, part: str) -> list[Relation]:
        if part not in self._relations:
            links = relations_part(part)
            self._relations[part] = relations_in(self.xml(links), part) if links in self else []
        return self._relations[part]

    def all_related(self, part: str, kind: str) -> list[str]:
        return [link.part for link in self.relations(part) if link.kind == kind]

    def related(self, part: str, kind: str) -> str | None:
        return next(iter(self.all_related(part, kind)), None)

    def workbook_part(self) -> str:
        part = self.related("", "officeDocument")
        if part is None:
            raise safe_files.damaged(self.path)
        return part

"""Merges our cell formats into the user's, adding only those that are not there already."""

from copy import deepcopy
from typing import Any

from xlvpa.spreadsheet.graft.elements import add, recount, section
from xlvpa.spreadsheet.package import Element, local_name

_FIRST_CUSTOM_FORMAT = 164
_LISTS = {"fontId": "fonts", "fillId": "fills", "borderId": "borders"}


def merge(theirs: Element, ours: Element) -> dict[str, str]:
    """For the number of each of our formats, its number in `theirs`."""
    _add_defaults(theirs, ours)
    codes = {f.get("numFmtId"): f.get("formatCode") for f in ours.iterfind("{*}numFmts/{*}numFmt")}
    numbers = {}
    for number, original in enumerate(ours.find("{*}cellXfs")):
        xf = deepcopy(original)
        for key, name in _LISTS.items():
            item = section(ours, name)[int(xf.get(key))]
            xf.set(key, _number_in(section(theirs, name), item))
        if xf.get("numFmtId") in codes:
            xf.set("numFmtId", _format_id(theirs, codes[xf.get("numFmtId")]))
        xf.set("applyFont", "1")
        numbers[str(number)] = _number_in(section(theirs, "cellXfs"), xf)
    for banner in ours.iterfind("{*}dxfs/{*}dxf"):
        numbers["banner"] = _number_in(section(theirs, "dxfs"), banner)
    return numbers


def _add_defaults(theirs: Element, ours: Element) -> None:
    """The first entry of each list, and the first two fills, have a fixed meaning."""
    for name in ("fonts", "fills", "borders", "cellStyleXfs", "cellXfs"):
        items = section(theirs, name)
        missing = section(ours, name)[len(items) : 2 if name == "fills" else 1]
        items.extend(map(deepcopy, missing))
        recount(items)


def _number_in(items: Element, item: Element) -> str:
    wanted, present = _canonical(item), items.findall("{*}*")
    for number, candidate in enumerate(present):
        if _canonical(candidate) == wanted:
            return str(number)
    items.append(deepcopy(item))
    recount(items)
    return str(len(present))


def _canonical(element: Element) -> Any:
    return local_name(element), sorted(element.items()), [_canonical(child) for child in element]


def _format_id(styles: Element, code: str) -> str:
    formats = section(styles, "numFmts")
    for present in formats:
        if present.get("formatCode") == code:
            return str(present.get("numFmtId"))
    taken = (int(present.get("numFmtId")) for present in styles.iter("{*}numFmt"))
    number = str(max([_FIRST_CUSTOM_FORMAT - 1, *taken]) + 1)
    add(formats, "numFmt", numFmtId=number, formatCode=code)
    recount(formats)
    return number

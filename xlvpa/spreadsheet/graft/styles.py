"""Merges our cell formats into the user's, adding only those that are not there already."""

from copy import deepcopy
from typing import Any

from xlvpa.spreadsheet.graft.elements import add, recount, section
from xlvpa.spreadsheet.package import Element

_FIRST_CUSTOM_FORMAT = 164
_LISTS = {"fontId": "fonts", "fillId": "fills", "borderId": "borders"}


def merge(theirs: Element, ours: Element) -> dict[str, str]:
    """For the number of each of our formats, its number in `theirs`."""
    _add_defaults(theirs, ours)
    codes = {f.get("numFmtId"): f.get("formatCode") for f in ours.iterfind("{*}numFmts/{*}numFmt")}
    lists = {name: _Listed(section(theirs, name)) for name in (*_LISTS.values(), "cellXfs")}
    numbers = {}
    for number, original in enumerate(ours.find("{*}cellXfs")):
        xf = deepcopy(original)
        for key, name in _LISTS.items():
            item = section(ours, name)[int(xf.get(key))]
            xf.set(key, lists[name].number_of(item))
        if xf.get("numFmtId") in codes:
            xf.set("numFmtId", _format_id(theirs, codes[xf.get("numFmtId")]))
        xf.set("applyFont", "1")
        numbers[str(number)] = lists["cellXfs"].number_of(xf)
    for banner in ours.iterfind("{*}dxfs/{*}dxf"):
        numbers["banner"] = _Listed(section(theirs, "dxfs")).number_of(banner)
    return numbers


def _add_defaults(theirs: Element, ours: Element) -> None:
    """The first entry of each list, and the first two fills, have a fixed meaning."""
    for name in ("fonts", "fills", "borders", "cellStyleXfs", "cellXfs"):
        items = section(theirs, name)
        missing = section(ours, name)[len(items) : 2 if name == "fills" else 1]
        items.extend(map(deepcopy, missing))
        recount(items)


class _Listed:
    """One of their lists of fonts, fills or formats."""

    def __init__(self, items: Element) -> None:
        self._items, self._present = items, [*map(_canonical, items.iterfind("{*}*"))]

    def number_of(self, item: Element) -> str:
        """The item is added if it is not there."""
        if (wanted := _canonical(item)) not in self._present:
            self._present.append(wanted)
            self._items.append(deepcopy(item))
            recount(self._items)
        return str(self._present.index(wanted))


def _canonical(element: Element) -> Any:
    return element.tag, sorted(element.items()), [_canonical(child) for child in element]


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

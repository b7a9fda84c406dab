"""Our functions as they stand in the text of a formula."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from xlvpa.addin.functions.declaration import Given
from xlvpa.spreadsheet.grid import position

_STRING = r'"(?:[^"]|"")*"'
_QUOTED = r"'(?:[^']|'')*'"
_TOKEN = re.compile(rf"{_STRING}|{_QUOTED}|[\w.]+\(|[(){{}},;]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_REFERENCE = re.compile(
    rf"(\$?(?:{_QUOTED}|\w+)[!.])?(\$?[A-Z]{{1,3}}\$?[1-9]\d*)(:\$?[A-Z]{{1,3}}\$?\d+)?", re.I
)
# Excel stores a function of an add-in as a link to its file, and one that it lacks as _xludf.
_LINK = rf"(?:{_QUOTED}|\[\d+\]|[\w.]+\.xla[m]?)(?:!|#\$*)|_xludf\."
_CALL = re.compile(
    rf"{_STRING}|(?<![\w.])(?:{_LINK})*(VPA_\w+)(?=\()|{_QUOTED}", re.IGNORECASE | re.ASCII
)


def repaired(formula: str, names: Collection[str]) -> str | None:
    """The formula with our functions under their plain names; None if it uses none of them."""
    found = False

    def plain(match: re.Match[str]) -> str:
        nonlocal found
        if match[1] is None or match[1].upper() not in names:
            return match[0]
        found = True
        return match[1].upper()

    text = _CALL.sub(plain, formula)
    return text if found else None


def calls(formula: str, name: str) -> Iterator[list[str]]:
    """The text of each argument, for every call of one function in a formula."""
    open_calls: list[tuple[bool, list[int]]] = []
    for token in _TOKEN.finditer(formula):
        if token[0][0] in "\"'":
            continue
        if token[0][-1] in "({":
            open_calls.append((token[0].upper() == f"{name}(", [token.end()]))
        elif open_calls:
            ours, starts = open_calls[-1]
            starts.append(token.end())
            if token[0] in ")}":
                open_calls.pop()
                if ours:
                    ends = pairwise(starts)
                    texts = [formula[start : end - 1].strip() for start, end in ends]
                    yield [] if texts == [""] else texts


def could_give(text: str, given: Given | None, sheet: str | None = None) -> bool:
    """Whether an argument written as `text`, in a formula on `sheet`, may have given this."""
    if given is None or not text:
        return not text and (given is None or is_zero(given))
    if _NUMBER.fullmatch(text):
        return given.sheet is None and given.value == float(text)
    if re.fullmatch(_STRING, text):
        return given.sheet is None and (given.value or "") == text[1:-1].replace('""', '"')
    if reference := _REFERENCE.fullmatch(text):
        same_sheet = bool(reference[1]) or sheet in (None, given.sheet)
        here = position(reference[2]) == (given.top, given.left)
        return given.sheet is not None and same_sheet and here
    return True


def is_zero(given: Given | None) -> bool:
    """A 0 that is not in a cell, which in LibreOffice may be an argument that was skipped."""
    return given is not None and given.sheet is None and given.single and given.value == 0


def skipped_zeros(
    name: str, given: Sequence[Given | None], formulas: Collection[str]
) -> set[frozenset[int]]:
    """For each of the formulas that could have made this call, the places that it skips."""
    return {
        frozenset(place for place, text in enumerate(texts) if not text)
        for formula in formulas
        for texts in calls(formula, name)
        if len(texts) == len(given) and all(map(could_give, texts, given))
    }

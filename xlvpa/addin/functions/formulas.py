"""Our functions as they stand in the text of a formula."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from xlvpa.addin.functions.declaration import Given
from xlvpa.spreadsheet.formulas.tokens import QUOTED, Token, function_name, tokens
from xlvpa.spreadsheet.grid import position

_STRING = r'"(?:[^"]|"")*"'
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_REFERENCE = re.compile(
    rf"(\$?(?:{QUOTED}|\w+)[!.])?(\$?[A-Z]{{1,3}}\$?[1-9]\d*)(:\$?[A-Z]{{1,3}}\$?\d+)?", re.I
)


def _words(formula: str) -> list[Token]:
    """Empty for a formula that cannot be one of ours, since most are not."""
    return list(tokens(formula)) if "VPA_" in formula.upper() else []


def repaired(formula: str, names: Collection[str]) -> str | None:
    """The formula with our functions under their plain names; None if it uses none of them.

    Excel stores a function of an add-in as a link to its file, and one that it lacks as _xludf.
    """

    def is_ours(word: Token) -> bool:
        return word.kind == "function" and function_name(word) in names

    words = _words(formula)
    if not any(map(is_ours, words)):
        return None
    return "".join(function_name(word) if is_ours(word) else str(word) for word in words)


def calls(formula: str) -> Iterator[tuple[str, list[str]]]:
    """The name and the text of each argument, for every call of a VPA_ function in a formula."""
    words = _words(formula)
    # For each open bracket: the name before it, and the places of it and its commas.
    brackets: list[tuple[str, list[int]]] = []
    for place, word in enumerate(words):
        if word.text in ("(", "{"):
            brackets.append((function_name(words[place - 1]), [place]))
        elif brackets and word.text in (",", ";"):
            brackets[-1][1].append(place)
        elif brackets and word.text in (")", "}"):
            name, marks = brackets.pop()
            if name.startswith("VPA_"):
                spans = (words[start + 1 : end] for start, end in pairwise([*marks, place]))
                texts = ["".join(map(str, span)).strip() for span in spans]
                yield name, [] if texts == [""] else texts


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
        for called, texts in calls(formula)
        if called == name and len(texts) == len(given) and all(map(could_give, texts, given))
    }

"""Options that give a number for some years, as `2026=1, 2027-2029=0.9`, or one for every year."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from xlvpa.core.options import Kind, number, whole
from xlvpa.core.text import Text

_YEAR = whole(1000, 9999)
#: A year or a span of years, and what parts it from its value.
_HEAD = re.compile(r"(?<![\d.])(\d{4})(?:\s*[-~〜]\s*(\d{4}))?\s*年?\s*[=:]")
_AMOUNT = number(0)
#: Nobody would mean 1,200 or 50,000 as the values of two years.
_PLAIN_THOUSANDS = re.compile(r"\d(,\d{3})+(\.\d*)?|.*,0\d\d.*")


class MaybeList(float):
    """A number typed with a comma, as 500,600 is, which may have been meant for several years."""


def _every_year(value: Any) -> float:
    typed = unicodedata.normalize("NFKC", str(value)).strip()
    doubtful = isinstance(value, MaybeList) or (
        "," in typed and not _PLAIN_THOUSANDS.fullmatch(typed)
    )
    return (MaybeList if doubtful else float)(_AMOUNT.convert(value))


EVERY_YEAR = Kind(_AMOUNT.expects, _every_year)


def by_year(item: Kind, example: str) -> Kind:
    def convert(value: Any) -> dict[int, float]:
        pairs = _typed(value) if isinstance(value, str) else value
        pairs = list(pairs.items() if isinstance(pairs, Mapping) else pairs)
        found = dict(sorted((_YEAR.convert(year), item.convert(one)) for year, one in pairs))
        if not found or len(found) < len(pairs):
            raise ValueError
        return found

    return Kind(
        Text(
            f"each year once, as in {example}, with {item.expects.en}",
            f"{example} のように、年（重複なし）と値（{item.expects.ja}）",
        ),
        convert,
    )


def _typed(words: str) -> list[tuple[Any, str]]:
    words = unicodedata.normalize("NFKC", words)
    # A list of pairs, as a settings file gives it.
    words = re.sub(r"\[\s*(\d{4})\s*,([^][]*)\]", r"\1=\2", words).strip("[]{} ")
    before, *parts = _HEAD.split(words)
    if before.strip():
        raise ValueError
    pairs = []
    for first, last, value in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        if (last or first) < first:
            raise ValueError
        years = range(int(first), int(last or first) + 1)
        pairs += [(year, value.strip(" ,;、\n")) for year in years]
    return pairs

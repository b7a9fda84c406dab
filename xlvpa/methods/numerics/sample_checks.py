"""Checks on the columns of a sample, for callers who pass arrays and not cells."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.errors import InputError
from xlvpa.core.options import Kind, Option, number
from xlvpa.core.text import Text

MALE, FEMALE, UNKNOWN = "male", "female", "unknown"
SEX_LABELS = {
    MALE: Text("male", "雄"),
    FEMALE: Text("female", "雌"),
    UNKNOWN: Text("unknown", "不明"),
}
_SEXES = {
    **dict.fromkeys(("m", "male", "雄", "オス", "おす", "♂"), MALE),
    **dict.fromkeys(("f", "female", "雌", "メス", "めす", "♀"), FEMALE),
    **dict.fromkeys(("", "u", "unknown", "?", "不明", "性別不明", "未判別", "juvenile"), UNKNOWN),
}
SEX_REMEDY = Text(
    "Give the sex as m, f or u (unknown), or leave it empty.",
    "性別は 雄・雌・不明（または m・f・u）で入力するか、空欄にしてください。",
)


def column(
    values: ArrayLike,
    name: str,
    *,
    low: float = -math.inf,
    high: float = math.inf,
    above: bool = False,
    gaps: bool = True,
) -> Floats:
    """The values as floats, each within the bounds or, with `gaps`, NaN."""
    try:
        array = np.atleast_1d(np.array(values, dtype=float))
        good = np.isfinite(array) & (array > low if above else array >= low) & (array <= high)
        if (good | (np.isnan(array) & gaps)).all():
            return array
    except (TypeError, ValueError):
        pass
    expects = number(low, high, above=above).expects
    raise InputError.saying(
        f"Each value of {name} must be {expects.en}.",
        f"{name} の値はすべて{expects.ja}にしてください。",
    )


def same_length(*columns: Any) -> None:
    """Columns that are None are not compared."""
    lengths = sorted({len(values) for values in columns if values is not None})
    if len(lengths) > 1:
        raise InputError.saying(
            f"The columns differ in length: {lengths}. Give each a value for every record.",
            f"列の長さがそろっていません: {lengths}。すべての列を同じ長さにしてください。",
        )


def is_blank(value: Any) -> bool:
    return value is None or value == "" or value != value


def to_sex(value: Any) -> str | None:
    """MALE, FEMALE or UNKNOWN. None for anything else, such as a code number."""
    return UNKNOWN if is_blank(value) else _SEXES.get(str(value).strip().lower())


def sexes(values: Sequence[Any] | None, size: int) -> Any:
    """An array of MALE, FEMALE and UNKNOWN."""
    if values is None:
        return np.full(size, UNKNOWN)
    known = {value: to_sex(value) for value in set(values) if not is_blank(value)}
    for value, sex in known.items():
        if sex is None:
            raise InputError(
                Text(f"'{value}' is not a sex. ", f"「{value}」は性別ではありません。") + SEX_REMEDY
            )
    return np.array([known.get(value, UNKNOWN) for value in values], dtype=str)


def names(values: Sequence[Any] | None, size: int) -> Any:
    """An array of labels, with 2.0 as "2" and a missing one as ""."""
    if values is None:
        return np.full(size, "")
    return np.array([label(value) for value in values], dtype=str)


def label(value: Any) -> str:
    if is_blank(value):
        return ""
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def some(items: Sequence[object] | NDArray[Any], most: int = 12) -> str:
    """The first few items, for a message."""
    return ", ".join(map(label, items[:most])) + (", …" if len(items) > most else "")


def one_of(kind: Kind, key: str, value: Any) -> Any:
    """An argument, checked as the option of the same name is."""
    return Option(key, kind, None, Text.of(key)).parse(value)


def left_out(incomplete: Flags) -> list[Text]:
    """The warning for records that lack a value, if there are any."""
    if not (count := int(incomplete.sum())):
        return []
    return [
        Text(
            f"Rows left out because a value is missing: {count}.",
            f"欠測値のある {count} 行を除きました。",
        )
    ]

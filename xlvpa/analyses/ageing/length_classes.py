"""Putting lengths, or classes typed as 10-15, into one set of classes."""

import re
import unicodedata
from collections.abc import Sequence
from functools import partial

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.ageing.counts import Tally
from xlvpa.analyses.ageing.keyed_ages import Classes
from xlvpa.analyses.sample_columns import LENGTH
from xlvpa.core import limits
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.tables.records import Records
from xlvpa.tables.typed import to_number

_RANGE = re.compile(r"(.*?)(?:[-~〜‐–—−]|以上|\+)(.*?)(?:未満|以下)?")
_BELOW = re.compile(r"[<≤≦](.+)|(.+)(?:未満|以下)")
_REMEDY = Text(
    "Give a length of 0 or more, or a class such as 10-15.",
    "0 以上の体長か、10-15 のような階級を入力してください。",
)
_MOST_CHOSEN = 30


def length_classes(tables: Sequence[Tally], width: float | None) -> Classes:
    """Of the measured fish and the aged fish. Classes that were typed are kept as they are."""
    _refuse_mixed_units([tally.records.name("length") for tally in tables])
    spans = sample.together(*(partial(spans_of, tally.records) for tally in tables))
    spans = [own[tally.rows] for own, tally in zip(spans, tables, strict=True)]
    every = np.concatenate(spans)
    typed = every[every[:, 1] > every[:, 0]]
    if typed.size and width is None:
        edges = np.unique([every[:, 0].min(), *typed[:, 0]])
        last = max(every[:, 1].max(), edges[-1])
    else:
        edges, last = _even_edges(every[:, 0], width or usual_width([span[:, 0] for span in spans]))
    refuse_many(len(edges))
    uppers = np.append(edges[1:], last)
    places = [np.searchsorted(edges, span[:, 0] * (1 + 1e-9), side="right") - 1 for span in spans]
    remedy = Text(
        "This class spans more than one class of the key. Use the same classes in both tables.",
        "この階級は複数の階級にまたがっています。両方の表で同じ階級を使ってください。",
    )
    for tally, span, place in zip(tables, spans, places, strict=True):
        across = (span[:, 1] > uppers[place] * (1 + 1e-9)) & np.isfinite(span[:, 1])
        tally.refuse(across, "length", remedy)
    names = [
        f"{low:g}-{high:g}".removesuffix("inf") for low, high in zip(edges, uppers, strict=True)
    ]
    return Classes(LENGTH, names, places[0], places[1], ordered=True)


def spans_of(records: Records) -> Floats:
    return np.array(sample.parsed(records, "length", _span, _REMEDY))


def _span(label: str) -> tuple[float, float] | None:
    """The bounds of a class. Both are the length itself for a plain number."""
    text = re.sub(r"[cm]m|\s", "", unicodedata.normalize("NFKC", label).lower())
    low = high = to_number(text)
    if low is None and (found := _RANGE.fullmatch(text)):
        low, high = to_number(found[1] or "0"), to_number(found[2]) if found[2] else np.inf
    elif low is None and (found := _BELOW.fullmatch(text)):
        low, high = 0.0, to_number(found[1] or found[2])
    return (low, high) if low is not None and high is not None and 0 <= low <= high else None


def usual_width(lengths: Sequence[Floats]) -> float:
    """The step in which the lengths were recorded, or a round multiple that gives few classes."""
    gaps = [np.diff(np.unique(own)) for own in lengths]
    span = float(np.ptp(np.concatenate(lengths)))
    step = float(f"{max((gap.min() for gap in gaps if gap.size), default=span or 1):.6g}")
    if span / step <= _MOST_CHOSEN:
        return step
    power = 10 ** np.floor(np.log10(span / _MOST_CHOSEN))
    rounds = [power * m for m in (1, 2, 5, 10, 20) if span / (power * m) <= _MOST_CHOSEN]
    return float(rounds[0])


def _even_edges(lengths: Floats, width: float) -> tuple[Floats, float]:
    first, last = np.floor(np.array([lengths.min(), lengths.max()]) * (1 + 1e-9) / width)
    refuse_many(last - first + 1)
    return np.arange(first, last + 1) * width, float((last + 1) * width)


def refuse_many(classes: float) -> None:
    if classes > limits.LENGTH_CLASSES:
        raise InputError.saying(
            f"There would be over {limits.LENGTH_CLASSES:,} length classes. Give a larger "
            "`width`, in the unit of the lengths.",
            f"体長階級が {limits.LENGTH_CLASSES:,} を超えます。"
            "体長と同じ単位で、より大きい width を指定してください。",
        )


def _refuse_mixed_units(headers: Sequence[str]) -> None:
    units = {*re.findall("[cm]m", unicodedata.normalize("NFKC", " ".join(headers)).lower())}
    if len(units) > 1:
        raise InputError.saying(
            f"The two tables give length in different units ({', '.join(headers)}). Use one.",
            f"2つの表で体長の単位が違います（{'、'.join(headers)}）。そろえてください。",
        )

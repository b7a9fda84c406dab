"""Putting lengths, or classes typed as 10-15, into one set of classes."""

import re
import unicodedata
from collections.abc import Sequence
from functools import partial

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.ageing.counts import Stratum, Tally
from xlvpa.analyses.ageing.keyed_ages import Classes
from xlvpa.analyses.sample_columns import LENGTH
from xlvpa.core import limits
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, number
from xlvpa.core.text import Text
from xlvpa.tables.records import Records
from xlvpa.tables.typed import to_number

WIDTH = Option(
    "width",
    number(0, above=True),
    None,
    Text("Width of a length class (from the data)", "体長階級の幅（省略時はデータから決定）"),
)
_RANGE = re.compile(r"(.*?)(?:[-~〜‐–—−]|以上|\+)(.*?)(?:未満|以下)?")
_BELOW = re.compile(r"[<≤≦](.+)|(.+)(?:未満|以下)")
_REMEDY = Text(
    "Give a length of 0 or more, or a class such as 10-15.",
    "0 以上の体長か、10-15 のような階級を入力してください。",
)
_MOST_CHOSEN = 30
#: A table of counts with more lengths than this is one of single measurements.
_MOST_TYPED_CLASSES = 200


def length_classes(tables: Sequence[Tally], width: float | None) -> Classes:
    """Of the measured fish and the aged fish. Classes that were typed are kept as they are."""
    _refuse_mixed_units([tally.records.name("length") for tally in tables])
    spans = sample.together(*(partial(_spans, tally.records) for tally in tables))
    spans = [own[tally.rows] for own, tally in zip(spans, tables, strict=True)]
    every = np.concatenate(spans)
    typed = every[every[:, 1] > every[:, 0]]
    if typed.size and width is None:
        edges = np.unique([every[:, 0].min(), *typed[:, 0]])
        last = max(every[:, 1].max(), edges[-1])
    else:
        width = width or _usual_width([span[:, 0] for span in spans])
        edges = _even_classes(every[:, 0], width)
        last = edges[-1] + width
    _refuse_many(len(edges))
    uppers = np.append(edges[1:], last)
    places = [_class_of(span[:, 0], edges) for span in spans]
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


def frequencies(tally: Tally, width: float | None) -> tuple[Floats, dict[Stratum, Floats]]:
    """The lower bounds of the classes, and the fish in each. A typed length is a lower bound."""
    lengths = _spans(tally.records)[:, 0]
    typed = np.unique(lengths)
    _refuse_bare_classes(tally, typed)
    is_counted = (tally.counts != 1).any() and len(typed) <= _MOST_TYPED_CLASSES
    if width is None and is_counted:
        lower = _with_empty_classes(typed)
    else:
        lower = _even_classes(typed, width or _usual_width([typed]), from_smallest=is_counted)
    places = _class_of(lengths[tally.rows], lower)
    return lower, {
        stratum: np.bincount(places[own], tally.counts[own], len(lower)).astype(float)
        for stratum, own in tally.by_stratum().items()
    }


def _spans(records: Records) -> Floats:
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


def _usual_width(lengths: Sequence[Floats]) -> float:
    """The step in which the lengths were recorded, or a round multiple that gives few classes."""
    gaps = [np.diff(np.unique(own)) for own in lengths]
    span = float(np.ptp(np.concatenate(lengths)))
    step = float(f"{max((gap.min() for gap in gaps if gap.size), default=span or 1):.6g}")
    if span / step <= _MOST_CHOSEN:
        return step
    power = 10 ** np.floor(np.log10(span / _MOST_CHOSEN))
    rounds = [power * m for m in (1, 2, 5, 10, 20) if span / (power * m) <= _MOST_CHOSEN]
    return float(rounds[0])


def _even_classes(lengths: Floats, width: float, *, from_smallest: bool = False) -> Floats:
    """Lower bounds: at the multiples of the width, or from a typed bound such as 17.75."""
    first = lengths.min() if from_smallest else np.floor(lengths.min() * (1 + 1e-9) / width) * width
    _refuse_many(classes := np.floor((lengths.max() * (1 + 1e-9) - first) / width) + 1)
    return first + width * np.arange(classes)


def _with_empty_classes(typed: Floats) -> Floats:
    """People leave out the classes that have no fish, which must not widen their neighbours."""
    if len(typed) < 3:
        return typed
    steps = np.diff(typed) / np.diff(typed).min()
    if np.abs(steps - steps.round()).max() > 1e-6 or np.median(steps) > 1.001:
        return typed
    _refuse_many(classes := round(steps.sum()) + 1)
    return np.linspace(typed[0], typed[-1], classes)


def _class_of(lengths: Floats, lower: Floats) -> Integers:
    """A length on a bound, but for rounding, is in the class above it."""
    return np.searchsorted(lower, lengths * (1 + 1e-9) + 1e-12, side="right") - 1


def _refuse_bare_classes(tally: Tally, typed: Floats) -> None:
    """One fish at each of an even run of lengths is a list of classes that lost its counts."""
    once_each = len(tally.counts) == len(typed) * len(tally.by_stratum())
    if once_each and (tally.counts == 1).all() and np.allclose(np.diff(typed, 2), 0):
        name = tally.records.grid.name
        raise InputError.saying(
            f"'{name}' lists length classes but no numbers of fish. Fill in a column 'count'.",
            f"'{name}' に体長階級はありますが、尾数がありません。「尾数」の列に入力してください。",
        )


def _refuse_many(classes: float) -> None:
    if not 0 < classes <= limits.LENGTH_CLASSES:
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

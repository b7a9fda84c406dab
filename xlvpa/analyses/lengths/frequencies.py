"""A table of lengths, as a length frequency for each year and fleet."""

from typing import Any

import numpy as np

from xlvpa.analyses.ageing.counts import Stratum, Tally
from xlvpa.analyses.ageing.length_classes import refuse_many, spans_of, usual_width
from xlvpa.analyses.declaration import Request
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, number
from xlvpa.core.text import Text

GROWTH_OPTIONS = (
    Option("Linf", number(0, above=True), None, Text("Limiting length Linf", "極限体長 Linf")),
    Option("K", number(0, above=True), None, Text("Growth coefficient K", "成長係数 K")),
)
#: A table of counts with more lengths than this is one of single measurements.
_MOST_TYPED_CLASSES = 200


def frequencies(tally: Tally, width: float | None) -> tuple[Floats, dict[Stratum, Floats]]:
    """The lower bounds of the classes, and the fish in each. A typed length is a lower bound."""
    typed = np.unique(spans_of(tally.records)[:, 0])
    lengths = spans_of(tally.records)[tally.rows, 0]
    _refuse_bare_classes(tally, typed)
    is_counted = (tally.counts != 1).any() and len(typed) <= _MOST_TYPED_CLASSES
    if width is None and is_counted:
        lower = _with_empty_classes(typed)
    else:
        width = width or usual_width([typed])
        first = typed[0] if is_counted else np.floor(typed[0] * (1 + 1e-9) / width) * width
        refuse_many(classes := int((typed[-1] - first) / width + 1e-9) + 1)
        lower = first + width * np.arange(classes)
    places = np.searchsorted(lower, lengths * (1 + 1e-9) + 1e-12, side="right") - 1
    return lower, {
        stratum: np.bincount(places[own], tally.counts[own], len(lower)).astype(float)
        for stratum, own in tally.by_stratum().items()
    }


def _refuse_bare_classes(tally: Tally, typed: Floats) -> None:
    """One fish at each of an even run of lengths is a list of classes that lost its counts."""
    once_each = len(tally.counts) == len(typed) * len(tally.by_stratum())
    if once_each and (tally.counts == 1).all() and np.allclose(np.diff(typed, 2), 0):
        name = tally.records.grid.name
        raise InputError.saying(
            f"'{name}' lists length classes but no numbers of fish. Fill in a column 'count'.",
            f"'{name}' に体長階級はありますが、尾数がありません。「尾数」の列に入力してください。",
        )


def _with_empty_classes(typed: Floats) -> Floats:
    """People leave out the classes that have no fish, which must not widen their neighbours."""
    if len(typed) < 3:
        return typed
    steps = np.diff(typed) / np.diff(typed).min()
    if np.abs(steps - steps.round()).max() > 1e-6 or np.median(steps) > 1.001:
        return typed
    refuse_many(classes := round(steps.sum()) + 1)
    return np.linspace(typed[0], typed[-1], classes)


def required(request: Request, command: str, *keys: str) -> dict[str, Any]:
    if absent := ", ".join(f"{command}.{key}" for key in keys if request.options[key] is None):
        raise InputError.saying(
            f"These settings are needed: {absent}.", f"次の設定が必要です: {absent}"
        )
    return {key: request.options[key] for key in keys}

"""Length at the time when each ring formed."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses import sample_tables as shown
from xlvpa.analyses.ageing import ring_columns
from xlvpa.analyses.ageing.ring_columns import RADIUS, RING_COUNT, read_radii
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Figure, Outcome, ResultTable
from xlvpa.analyses.sample_columns import LENGTH, SEX
from xlvpa.analyses.sample_tables import group_name, table_of
from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.errors import XlvpaError
from xlvpa.core.options import Option
from xlvpa.core.text import Text
from xlvpa.methods.ageing.rings import METHOD, RELATION, BackCalculation, back_calculate
from xlvpa.methods.numerics.sample_checks import FEMALE, MALE, left_out
from xlvpa.spreadsheet.plot import Plot
from xlvpa.tables.columns import Column, InputTable

_MEAN_LENGTHS = Text("Mean length at each ring", "輪紋形成時の平均体長")
RADII = InputTable(
    ring_columns.SHEET, ring_columns.TITLE, (LENGTH, RADIUS, *ring_columns.RINGS, SEX)
)
_RING = Column("ring", Text("Ring", "輪紋"))
_EQUATIONS = {"log_linear": "L = a + b ln R", "linear": "L = a + b R", "power": "ln L = a + b ln R"}


def _run(request: Request) -> Outcome:
    fish = sample.read_columns(request.records(RADII), "length", "sex", radius=read_radii)
    fish["radius"], rings = fish["radius"]
    fits, warnings = _fits(fish, rings, request.options)
    pooled = fits[""]
    figures = [
        Figure(
            "equation", Text("Length on radius", "体長と全径の関係"), _EQUATIONS[pooled.relation]
        ),
        Figure("a", "a", pooled.a),
        Figure("b", "b", pooled.b),
        Figure("r_squared", "R^2", pooled.r_squared),
    ]
    rows = [(group_name(sex), fit.a, fit.b, fit.r_squared) for sex, fit in fits.items()]
    relations = table_of(
        "relations", Text.of(figures[0].label), rows, sex=SEX.label, a="a", b="b", r_squared="R^2"
    )
    lines = {group_name(sex): _means(fit.lengths) for sex, fit in fits.items()}
    means, curves = shown.wide("means", _MEAN_LENGTHS, _RING, lines)
    lengths = {group_name(sex): fit.length for sex, fit in fits.items()}
    title = Text("Fitted lines", "回帰曲線")
    drawn, points, fitted = shown.fish_and_curves(fish, RADIUS, LENGTH, title, lengths)
    plots = [
        Plot(means.title, _RING.label, LENGTH.label, curves, y_from_zero=False),
        Plot(relations.title, RADIUS.label, LENGTH.label, [points, *fitted], y_from_zero=False),
    ]
    return Outcome(figures, [_by_rings(fits), relations, means, *drawn], plots, warnings)


def _fits(
    fish: Mapping[str, Any], rings: Floats, options: Mapping[str, Any]
) -> tuple[dict[str, BackCalculation], list[Text]]:
    length, radius = fish["length"], fish["radius"]
    fits = {"": back_calculate(length, radius, rings, **options)}
    warnings = left_out(np.isnan(length + radius))
    for sex in (MALE, FEMALE):
        if (own := np.array(fish["sex"] or [""]) == sex).any():
            try:
                fits[sex] = back_calculate(length[own], radius[own], rings[own], **options)
            except XlvpaError as error:
                warnings.append(group_name(sex) + ": " + error.problems[0].text)
    return fits, [*warnings, *_extrapolations(fits[""].lengths, radius, rings)]


def _extrapolations(lengths: Floats, radius: Floats, rings: Floats) -> Iterator[Text]:
    if (lengths <= 0).any():
        yield Text(
            "Some past lengths are zero or less, because the line is taken far below the "
            "sampled radii. Add small fish, or set `relation` to power.",
            "回帰式を標本より小さい全径にまで延ばしたため、0 以下の体長があります。"
            "小型魚を加えるか、relation を power にしてください。",
        )
    elif np.nanmedian(rings[:, 0]) < np.nanmin(radius) / 2:
        yield Text(
            "The first ring is under half the radius of the smallest fish, so its length is "
            "an extrapolation of the line. Add small fish.",
            "第1輪の輪径が最小個体の全径の半分未満のため、その体長は回帰式の外挿です。"
            "小型魚を加えてください。",
        )


def _means(lengths: Floats) -> dict[int, float]:
    """By ring, over the fish that have it."""
    formed = (own[~np.isnan(own)] for own in lengths.T)
    return {ring: float(own.mean()) for ring, own in enumerate(formed, start=1) if own.size}


def _by_rings(fits: Mapping[str, BackCalculation]) -> ResultTable:
    rings = range(1, fits[""].lengths.shape[1] + 1)
    rows = []
    for sex, fit in fits.items():
        counts = (~np.isnan(fit.lengths)).sum(axis=1)
        groups: dict[Any, Flags] = {n: counts == n for n in rings if n in counts}
        for name, own in (groups | {shown.ALL_FISH: counts > 0}).items():
            means = _means(fit.lengths[own])
            rows.append((group_name(sex), name, own.sum(), *(means.get(n, np.nan) for n in rings)))
    title = Text("Mean length at each ring, by number of rings", "輪紋数別の輪紋形成時の平均体長")
    labels = {f"length_{n}": f"L{n}" for n in rings}
    return table_of(
        "by_rings", title, rows, sex=SEX.label, rings=RING_COUNT, fish=shown.FISH, **labels
    )


ANALYSIS = Analysis(
    command="back_length",
    title=Text("Back-calculated length", "輪紋形成時の体長"),
    help=Text(
        "Regress length on the radius of an otolith or scale, and give the length at each ring.",
        "耳石や鱗の全径と体長の関係から、各輪紋の形成時の体長を逆算します。",
    ),
    inputs=(RADII,),
    options=(
        Option(
            "relation",
            RELATION,
            "log_linear",
            Text("Form of length on radius", "体長と全径の関係式"),
        ),
        Option(
            "method",
            METHOD,
            "regression",
            Text("How a ring's radius becomes a length", "輪径から体長を求める方法"),
        ),
    ),
    functions=(
        CellFunction(
            "VPA_BACK_LENGTH",
            _MEAN_LENGTHS,
            "by_rings",
            ("relation", "method"),
        ),
    ),
    run=_run,
)

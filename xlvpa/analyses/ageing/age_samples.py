"""Catch at age from aged samples, with scale ages corrected to otolith ages."""

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.ageing import catch_tables
from xlvpa.analyses.ageing.catch_tables import Ages
from xlvpa.analyses.ageing.counts import Stratum, Tally, read_tally
from xlvpa.analyses.ageing.keyed_ages import key_table
from xlvpa.analyses.ageing.landings import LANDINGS, raised
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Outcome, ResultTable
from xlvpa.analyses.sample_columns import COUNT, FLEET, WEIGHT
from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.options import FLAG, Option
from xlvpa.core.text import Text
from xlvpa.methods.ageing.age_composition import apply_key
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.spreadsheet.grid import loose
from xlvpa.tables.columns import AGE, YEAR, Column, InputTable

_STRUCTURE = Column("structure", Text("Read from", "年齢形質"), ("method", "形質"), required=False)
_SCALE_AGE = Column("scale_age", Text("Scale age", "鱗の年齢"), ("scale", "鱗"), required=False)
_OTOLITH_AGE = Column(
    "otolith_age", Text("Otolith age", "耳石の年齢"), ("otolith", "耳石"), required=False
)
SAMPLES = InputTable(
    "age_samples",
    Text("Aged samples", "年齢査定した標本"),
    (sample.optional(AGE), COUNT, YEAR, FLEET, _STRUCTURE, sample.optional(WEIGHT)),
)
PAIRED = InputTable(
    "paired_ages",
    Text("Fish aged by both scale and otolith", "鱗と耳石の両方で査定した個体"),
    (_SCALE_AGE, _OTOLITH_AGE, COUNT),
    required=False,
)
_IS_SCALE = dict.fromkeys(("scale", "scales", "鱗", "うろこ", "ウロコ"), True)
_IS_SCALE |= dict.fromkeys(("otolith", "otoliths", "耳石"), False)
_NOT_CORRECTED = Text(
    f"Scale ages are not corrected, because there is no sheet '{PAIRED.sheet}'.",
    f"シート '{PAIRED.sheet}' がないため、鱗の年齢は補正していません。",
)


def _run(request: Request) -> Outcome:
    records, correct = request.records(SAMPLES), request.options["correct"]
    is_paired = correct and request.has(PAIRED)
    (tally, scales), paired = sample.together(
        lambda: _read_samples(request),
        lambda: read_tally(request, PAIRED, "scale_age", "otolith_age") if is_paired else None,
    )
    if paired:
        ages, at_age, key = _corrected(tally, scales, paired, request.options["plus_age"])
    else:
        ages, key = Ages.of(tally.ages(), request.options["plus_age"], tally.plus_age), []
        at_age = {s: _count(ages, tally, entries) for s, entries in tally.by_stratum().items()}
        if correct and records.has("structure") and scales.any():
            request.warnings.append(_NOT_CORRECTED)
    return catch_tables.catch_outcome(request, ages, at_age, raised(request, at_age, tally), *key)


def _read_samples(request: Request) -> tuple[Tally, Flags]:
    """With the entries that were read from scales: all, unless the table says otherwise."""
    tally = read_tally(request, SAMPLES, "age", further=["structure"])
    if not (records := tally.records).has("structure"):
        return tally, np.ones(len(tally.counts), dtype=bool)
    remedy = Text("Give 'scale' or 'otolith'.", "「鱗」か「耳石」と入力してください。")
    found = sample.parsed(records, "structure", lambda label: _IS_SCALE.get(loose(label)), remedy)
    return tally, np.array(found)[tally.rows]


def _count(ages: Ages, tally: Tally, entries: Integers) -> Floats:
    return ages.count(tally.ages()[entries], tally.counts[entries])


def _corrected(
    tally: Tally, scales: Flags, paired: Tally, plus_age: int | None
) -> tuple[Ages, dict[Stratum, Floats], list[ResultTable]]:
    otolith, scale = paired.ages("otolith_age"), paired.ages("scale_age")
    # Pooling comes after the correction, which then uses every scale age that both tables have.
    typed_plus = tally.plus_age, paired.plus_age
    ages = Ages.of(np.concatenate([otolith, tally.ages()[~scales]]), plus_age, *typed_plus)
    read = Ages.of(np.concatenate([scale, tally.ages()[scales]]), *typed_plus)
    table = np.zeros((len(read), len(ages)))
    np.add.at(table, (read.places(scale), ages.places(otolith)), paired.counts)
    unpaired = np.flatnonzero(scales)[table.sum(axis=1)[read.places(tally.ages()[scales])] == 0]
    if unpaired.size:
        name, listed = tally.records.grid.name, some(np.unique(tally.ages()[unpaired]))
        raise InputError.saying(
            f"'{name}' has scale ages of {listed}, but no such fish was aged by "
            "otolith too. Add some, or label the oldest paired age as a plus group, as in 5+.",
            f"'{name}' の鱗の年齢 {listed} には、耳石でも査定した個体がありません。"
            "個体を加えるか、両方で査定した最高齢を 5+ のようにプラスグループにしてください。",
        )
    at_age = {
        stratum: apply_key(_count(read, tally, entries[scales[entries]]), table)
        + _count(ages, tally, entries[~scales[entries]])
        for stratum, entries in tally.by_stratum().items()
    }
    return ages, at_age, [key_table(_SCALE_AGE, read.labels(), ages, table)]


ANALYSIS = Analysis(
    command="age_samples",
    title=Text("Catch at age from aged samples", "年齢査定標本からの年齢別漁獲尾数"),
    help=Text(
        "Raise aged samples to the catch by landed weight, after correcting scale ages to "
        "otolith ages.",
        "鱗の年齢を耳石の基準に補正し、標本の年齢組成を漁獲重量で年齢別漁獲尾数に引き伸ばします。",
    ),
    inputs=(SAMPLES, LANDINGS, PAIRED),
    options=(
        Option(
            "correct",
            FLAG,
            True,
            Text("Correct scale ages to otolith ages", "鱗の年齢を耳石の基準に補正する"),
        ),
        *catch_tables.OPTIONS,
    ),
    functions=(
        CellFunction(
            "VPA_CATCH_AT_AGE",
            Text(
                "Catch at age from aged samples and landings",
                "年齢査定標本と水揚げによる年齢別漁獲尾数",
            ),
            "catch",
            ("plus_age",),
        ),
        CellFunction(
            "VPA_AGE_SHARES",
            Text("Age composition, with scale ages corrected", "鱗の年齢を補正した年齢組成"),
            "shares",
            ("plus_age",),
        ),
    ),
    run=_run,
)

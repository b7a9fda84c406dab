"""Raising the ages of a sample to the number of fish landed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.ageing.counts import NO_YEAR, Stratum, Tally
from xlvpa.analyses.declaration import Request
from xlvpa.analyses.sample_columns import FLEET
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.methods.ageing.age_composition import raise_to_catch
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.tables.columns import YEAR, Column, InputTable
from xlvpa.tables.records import Records

LANDED_WEIGHT = Column(
    "landed_weight",
    Text("Landed weight", "漁獲重量"),
    ("landings", "yield", "catch weight", "漁獲量", "水揚量", "水揚げ量", "水揚重量"),
    required=False,
)
MEAN_WEIGHT = Column(
    "mean_weight", Text("Mean weight", "平均体重"), ("average weight", "1尾重量"), required=False
)
CATCH = Column(
    "catch",
    terms.CATCH_IN_NUMBERS,
    ("numbers", "総漁獲尾数", "釣獲尾数"),
    required=False,
)
LANDINGS = InputTable(
    "landings",
    Text("Landings", "水揚げ"),
    (YEAR, FLEET, LANDED_WEIGHT, MEAN_WEIGHT, CATCH),
    required=False,
)


def numbers_landed(
    records: Records, weights: Floats, unit: float | None, fallback: Any = np.nan
) -> Floats:
    """Landed weights, in a unit of so many grams, over each record's mean weight.

    `fallback` is the number of fish to a unit of landed weight, for records with no mean weight.
    """
    per_unit = np.broadcast_to(fallback, len(records))
    if records.has("mean_weight"):
        ratio = sample.unit_ratio(unit, sample.grams_per_unit(records, "mean_weight"))
        own = ratio / sample.positive(records, "mean_weight")
        per_unit = np.where(np.isnan(own), per_unit, own)
    return np.where(weights == 0, 0, weights * per_unit)


def raised(
    request: Request, at_age: Mapping[Stratum, Floats], measured: Tally
) -> dict[Stratum, Floats] | None:
    """Catch at age for the samples that have landings; None with no table of landings."""
    if not request.has(LANDINGS):
        return None
    totals = _totals(request, list(at_age), measured)
    request.warnings += _mismatches(at_age, totals)
    return {key: raise_to_catch(at_age[key], totals[key]) for key in at_age if key in totals}


def _mismatches(
    at_age: Mapping[Stratum, Floats], totals: Mapping[Stratum, float]
) -> Iterator[Text]:
    unsampled = [key for key in totals if key not in at_age and totals[key]]
    unlanded = [key for key in at_age if key not in totals]
    lacks = Text("have no sample", "標本がない"), Text("have no landings", "水揚げがない")
    for lack, strata in zip(lacks, (unsampled, unlanded), strict=True):
        if listed := some(strata):
            yield Text(
                f"There is no catch at age for these, which {lack.en}: {listed}.",
                f"次の区分は{lack.ja}ため、年齢別漁獲尾数を求めていません: {listed}",
            )
    too_few = [key for key in at_age if key in totals and totals[key] < at_age[key].sum() - 0.5]
    if listed := some(too_few):
        yield Text(
            f"Fewer fish were landed than were sampled in: {listed}. Check the units.",
            f"{listed} は漁獲尾数が標本数より少なくなっています。単位を確かめてください。",
        )


def _totals(request: Request, sampled: Sequence[Stratum], measured: Tally) -> dict[Stratum, float]:
    records = request.records(LANDINGS)
    found = sample.read_columns(
        records, "year", "fleet", "catch", landed_weight=sample.not_negative
    )
    strata = _as_sampled(found["fleet"], found["year"], sampled, len(records))
    numbers = np.full(len(records), np.nan) if found["catch"] is None else found["catch"]
    if found["landed_weight"] is not None:
        unit = sample.grams_per_unit(records, "landed_weight")
        per_unit = _fish_per_unit(measured, unit)
        fallback = [per_unit.get(stratum, np.nan) for stratum in strata]
        by_weight = numbers_landed(records, found["landed_weight"], unit, fallback)
        numbers = np.where(np.isnan(numbers), by_weight, numbers)
        has_mean = records.has("mean_weight")
        source = (records, "mean_weight") if has_mean else (measured.records, "weight")
        request.warnings += sample.lone_unit_warning(*source, LANDED_WEIGHT, unit)
    remedy = Text(
        "Give the landed weight with the mean weight of one fish, or the catch in numbers.",
        "漁獲重量と1尾の平均体重、または漁獲尾数を入力してください。",
    )
    unknown = np.isnan(numbers) & [stratum in sampled for stratum in strata]
    named = [key for key in ("mean_weight", "landed_weight") if records.has(key)]
    records.refuse(unknown, [*named, "catch"][0], remedy)
    totals: dict[Stratum, float] = {}
    for stratum, landed in zip(strata, numbers, strict=True):
        totals[stratum] = totals.get(stratum, 0.0) + landed
    return totals


def _as_sampled(
    fleets: Sequence[str] | None, years: Sequence[int] | None, sampled: Sequence[Stratum], size: int
) -> list[Stratum]:
    """The landings' strata in the samples' own spelling.

    Samples with no fleet stand for all fleets together. Landings with no fleet, or a sample or
    landings with no year, can be matched only if the other table has just one.
    """
    spelt = {sample.same(fleet): fleet for fleet, _ in sampled}
    sampled_years = {year for _, year in sampled}
    if "" in spelt or (fleets is None and len(spelt) == 1):
        fleets = [*spelt.values()] * size
    landed_years = set(years or [NO_YEAR])
    if len(sampled_years) == 1 == len(landed_years) and NO_YEAR in sampled_years | landed_years:
        years = [*sampled_years] * size
    if fleets is None or years is None or (NO_YEAR in sampled_years) != (NO_YEAR in years):
        raise InputError.saying(
            "The landings cannot be matched to the samples. Give both tables a column 'year', "
            "and the landings a column 'fleet' if the samples have one.",
            "水揚げと標本を対応付けられません。両方の表に年の列を、標本に漁業の列があれば"
            "水揚げにも漁業の列を加えてください。",
        )
    return list(map(Stratum, (spelt.get(sample.same(fleet), fleet) for fleet in fleets), years))


def _fish_per_unit(tally: Tally, unit: float | None) -> dict[Stratum, float]:
    """From the weights of the sampled fish themselves, where there are any."""
    if not (records := tally.records).has("weight"):
        return {}
    weights = sample.positive(records, "weight")[tally.rows]
    ratio = sample.unit_ratio(unit, sample.grams_per_unit(records, "weight"))
    return {
        stratum: ratio / float(np.average(weights[weighed], weights=tally.counts[weighed]))
        for stratum, entries in tally.by_stratum().items()
        if (weighed := entries[~np.isnan(weights[entries])]).size
    }

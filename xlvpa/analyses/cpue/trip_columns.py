"""The table of trips, read as the arguments of a CPUE model."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.declaration import Request
from xlvpa.analyses.sample_columns import AREA, FLEET, MONTH
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.tables.columns import YEAR, Column, InputTable, columns_named
from xlvpa.tables.records import Records
from xlvpa.tables.words import bare


def _optional(key: str, en: str, ja: str, *aliases: str) -> Column:
    return Column(key, Text(en, ja), aliases, required=False)


_FACTORS = (MONTH, AREA, _optional("vessel", "Vessel", "漁船", "boat", "船名", "船"))
_COVARIATES = (
    _optional("temperature", "Temperature", "水温", "temp", "sst"),
    _optional("depth", "Depth", "水深"),
)
TRIPS = InputTable(
    "trips",
    Text("Trips", "操業データ"),
    (
        sample.required(YEAR),
        _optional("catch", "Catch", "漁獲量", "landings", "漁獲重量", "漁獲尾数", "水揚量"),
        _optional("effort", "Effort", "努力量", "漁獲努力量", "操業回数", "hauls", "hours"),
        FLEET,
        *_FACTORS,
        *_COVARIATES,
        _optional("other_catch", "Catch of other species", "他魚種の漁獲量", "他魚種"),
        _optional("cpue", "CPUE", "CPUE"),
    ),
)


def read_trips(request: Request) -> dict[str, Any]:
    records, options = request.records(TRIPS), request.options
    factors = _effects(records, options["factors"], _FACTORS)
    covariates = _effects(records, options["covariates"], _COVARIATES)
    if options["factors"] is None:
        factors = [name for name in factors if name not in covariates]
    elif options["covariates"] is None:
        covariates = [name for name in covariates if name not in factors]
    factors = [name for name in factors if name not in ("year", "fleet")]
    amounts = dict.fromkeys(("catch", "other_catch", "cpue"), sample.not_negative)
    usual = {"year": sample.years, "fleet": sample.tidy, "effort": sample.positive, **amounts}
    *effects, found = sample.together(
        *(partial(_levels, records, name) for name in factors),
        *(partial(sample.any_number, records, name) for name in covariates),
        lambda: sample.read_columns(records, **usual),
    )
    request.warnings += _unused(records, {*factors, *covariates})
    return {
        "cpue": _cpue(records, found),
        "year": found["year"],
        "fleet": found["fleet"],
        "target_share": _share(records, found) if options["least_share"] != 0 else None,
        "interactions": _interactions(records, options["interactions"]),
        "factors": dict(zip(factors, effects, strict=False)),
        "covariates": dict(zip(covariates, effects[len(factors) :], strict=True)),
    }


def effect_label(name: str) -> Text:
    return next((column.label for column in TRIPS.columns if column.key == name), Text.of(name))


def _column_key(records: Records, name: str) -> str:
    """The key of a declared column, or the header of any other, however it was spelt."""
    headers = dict(enumerate(records.other_headers))
    if found := columns_named(headers, [name]):
        return headers[found[0]]
    spelt = (c.key for c in TRIPS.columns if bare(name) in map(bare, c.spellings))
    return next(filter(records.has, spelt), name)


def _effects(records: Records, given: Sequence[str] | None, usual: Sequence[Column]) -> list[str]:
    if given is None:
        return [column.key for column in usual if records.has(column.key)]
    names = [_column_key(records, name) for name in given if name and name.lower() != "none"]
    return list(dict.fromkeys(names))


def _levels(records: Records, name: str) -> list[Any]:
    """A date stands for its month. Any other label, such as a season, is a level as it is."""
    labels = sample.tidy(records, name)
    months = {label: sample.to_month(label) for label in set(labels) if name == "month"}
    return [months.get(label) or label for label in labels]


def _interactions(records: Records, given: Sequence[str]) -> Any:
    if len(given) == 1 and given[0].lower() in ("auto", "all", "none"):
        return given[0].lower()
    pairs = (re.split(r"[*＊×:：]", pair) for pair in given)
    return [[_column_key(records, name.strip()) for name in pair] for pair in pairs]


def _cpue(records: Records, found: Mapping[str, Any]) -> Floats:
    if found["cpue"] is not None:
        return found["cpue"]
    if found["catch"] is None:
        raise InputError.saying(
            f"'{records.grid.name}' has no column 'catch' or 'cpue'. Its headers are: "
            f"{some(records.headers, 20)}.",
            f"'{records.grid.name}' に漁獲量（catch）または CPUE の列がありません。"
            f"今の見出し: {some(records.headers, 20)}",
        )
    return found["catch"] / (1 if found["effort"] is None else found["effort"])


def _share(records: Records, found: Mapping[str, Any]) -> Floats | None:
    """The species' share of each trip's catch. An empty cell is no catch of the others."""
    if found["other_catch"] is None:
        return None
    catch = sample.not_negative(records, "catch")
    units = (sample.grams_per_unit(records, key) for key in ("other_catch", "catch"))
    total = catch + np.nan_to_num(found["other_catch"]) * sample.unit_ratio(*units)
    return catch / np.where(total > 0, total, np.nan)


def _unused(records: Records, used: set[str]) -> Iterator[Text]:
    usual = [c.key for c in (*_FACTORS, *_COVARIATES) if records.has(c.key)]
    unused = [records.name(key) for key in usual if key not in used]
    if listed := some([*unused, *(h for h in records.other_headers if h not in used)]):
        yield Text(
            f"These columns are not in the model: {listed}. To use one, name it in `factors` or "
            "`covariates`.",
            f"次の列はモデルに入っていません: {listed}。使う場合は factors（要因）か "
            "covariates（共変量）に指定してください。",
        )

"""Applying a key of aged fish to the classes of each fleet and year."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses import sample_tables as shown
from xlvpa.analyses.ageing.catch_tables import Ages
from xlvpa.analyses.ageing.counts import NO_YEAR, WHOLE, Stratum, Tally
from xlvpa.analyses.declaration import Request
from xlvpa.analyses.outcome import Field, ResultTable
from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.methods.ageing.age_composition import apply_key, complete_key
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.tables.columns import Column


@dataclass(frozen=True)
class Classes:
    """Length classes or grades, and the class of each entry of the two tables."""

    column: Column
    names: Sequence[str]
    measured: Integers
    aged: Integers
    ordered: bool


def keyed_ages(
    request: Request, measured: Tally, aged: Tally, classes: Classes
) -> tuple[Ages, dict[Stratum, Floats], ResultTable]:
    """The ages, numbers and key. An empty class borrows from other fleets, then other years."""
    if "year" not in measured.keys and len(set(aged.keys.get("year", ()))) > 1:
        raise InputError.saying(
            "The aged fish are of several years, but the other table has no column 'year'. "
            "Add it there, or remove it from the aged fish to pool the years.",
            "年齢査定データは複数年にわたりますが、もう一方の表に年の列がありません。"
            "年の列を加えるか、年をまとめる場合は年齢査定データから年の列を除いてください。",
        )
    ages = Ages.of(aged.ages(), request.options["plus_age"], aged.plus_age)
    cells = classes.aged * len(ages) + ages.places(aged.ages())
    fleets = np.array([sample.same(fleet) for fleet in aged.keys.get("fleet", [""])])
    years, every = np.array(aged.keys.get("year", [NO_YEAR])), np.ones(len(cells), dtype=bool)

    def key_of(chosen: Flags) -> Floats:
        counts = np.bincount(cells[chosen], aged.counts[chosen], len(classes.names) * len(ages))
        return counts.astype(float).reshape(-1, len(ages))

    at_age, borrowed, pooled = {}, [], key_of(every)
    for stratum, entries in measured.by_stratum().items():
        fleet, year = stratum
        in_year = every & ((years == year) | (years == NO_YEAR) | (year == NO_YEAR))
        own = in_year & ((fleets == sample.same(fleet)) | (fleets == "") | (fleet == ""))
        key, empty = complete_key([key_of(own), key_of(in_year), pooled], ordered=classes.ordered)
        numbers = np.bincount(classes.measured[entries], measured.counts[entries], len(key))
        at_age[stratum] = apply_key(numbers, key)
        if share := numbers[empty].sum() / numbers.sum():
            borrowed.append((share, f"{share:.1%}" + f" ({stratum})" * (stratum != WHOLE)))
    if borrowed:
        request.warnings.append(_borrowed([name for _, name in sorted(borrowed, reverse=True)]))
    return ages, at_age, key_table(classes.column, classes.names, ages, pooled)


def key_table(column: Column, names: Sequence[str], ages: Ages, counts: Floats) -> ResultTable:
    fish = counts.sum(axis=1)
    shares = counts / np.where(fish > 0, fish, np.nan)[:, None]
    title = Text(
        "Share of each age in each class, over all aged fish",
        "階級別の年齢の割合（査定した全個体）",
    )
    fields = [Field(column.key, column.label, names), *ages.fields(shares)]
    return ResultTable("key", title, [*fields, Field("fish", shown.FISH, fish)])


def _borrowed(strata: Sequence[str]) -> Text:
    return Text(
        "Some fish are in classes where none of that fleet and year was aged. Their ages come "
        "from other fleets, other years or the nearest length class, which can hide a strong "
        f"year class. Share of the fish: {some(strata)}.",
        "その漁業・年に年齢を査定した個体のない階級は、他の漁業、他の年、または最も近い体長階級の"
        f"年齢組成で補いました。卓越年級群が見えにくくなることがあります。"
        f"該当する割合: {some(strata)}",
    )

"""A mixed stock's numbers, split by one species' share of each age and year."""

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.by_age import ByAge, age_table, read_by_age, year_table
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome
from xlvpa.core import terms
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.options import Option, whole
from xlvpa.core.text import Text
from xlvpa.methods.models.split_stock import split_stock
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.spreadsheet.plot import Plot
from xlvpa.tables.columns import AGE, YEAR, Column, InputTable

_MIXED_STOCK = Text("Mixed stock", "混合資源")
SHARES = InputTable(
    "species_share",
    Text("Share of the species by age and year", "対象種の年別・年齢別の比率"),
    (
        YEAR,
        sample.optional(AGE),
        Column(
            "share",
            terms.SPECIES_SHARE,
            ("proportion", "ratio", "比率", "割合"),
            False,
        ),
    ),
)
MIXED = InputTable(
    "mixed_numbers",
    Text("Numbers of the mixed stock, in place of the VPA's", "混合資源の尾数（VPA の代わり）"),
    (
        YEAR,
        sample.optional(AGE),
        Column("N", terms.NUMBERS, ("number", "numbers", "尾数"), False),
    ),
    required=False,
)
_SPECIES = Text("The species", "対象種")


def _run(request: Request) -> Outcome:
    shares = read_by_age(request.records(SHARES), "share", high=1, gaps=True)
    ages, years, numbers = _mixed(request)
    _check_labels(shares, ages, years)
    kept = ages >= (request.options["from_age"] or 0)
    if not kept.any():
        raise shares.fault(
            "has no age from split_stock.from_age on.",
            "には「集計する最若齢（split_stock.from_age）」以上の年齢がありません。",
        )
    split = split_stock(numbers[kept], shares.at(ages[kept], years))
    if (unknown := np.isnan(split.species_total)).all():
        raise shares.fault(
            "lacks the share of some age in every year. Fill them in, or raise "
            "split_stock.from_age.",
            "には、どの年にも比率のない年齢があります。入力するか、"
            "「集計する最若齢（split_stock.from_age）」を上げてください。",
        )
    gaps = Text(
        f"Some ages have no share in {some(years[unknown])}, so those years have no total.",
        f"{some(years[unknown])} 年は比率のない年齢があるため、合計を求めていません。",
    )
    totals = [
        Field("species", _SPECIES, split.species_total),
        Field("others", Text("The others", "その他"), split.other_total),
        Field("mixed", _MIXED_STOCK, split.mixed_total),
    ]
    by_age = Text("Numbers of the species by age", "対象種の年齢別資源尾数")
    tables = [
        year_table("totals", terms.NUMBERS, years, *totals),
        age_table("by_age", by_age, ages[kept], years, split.species),
    ]
    last_year, last_N = years[~unknown][-1], split.species_total[~unknown][-1]
    figures = [
        Figure("last_year", Text("Last year", "最近年"), last_year),
        Figure("last_N", Text("Numbers of the species then", "対象種の資源尾数"), last_N),
    ]
    plots = [
        Plot(_SPECIES, terms.YEAR, terms.NUMBERS, [Curve("totals", "year", "species")]),
        Plot(_MIXED_STOCK, terms.YEAR, terms.NUMBERS, [Curve("totals", "year", "mixed", colour=1)]),
    ]
    return Outcome(figures, tables, plots, [gaps] if unknown.any() else [])


def _mixed(request: Request) -> tuple[Integers, Integers, Floats]:
    if not request.has(MIXED):
        fit = request.fit()
        return fit.ages, fit.years, fit.N
    table = read_by_age(request.records(MIXED), "N", gaps=True)
    ages, years = table.axes()
    # Only the ages above a year's plus group may be empty.
    if (gaps := np.diff(np.isnan(table.values) * 1, axis=0).min(axis=0, initial=0) < 0).any():
        raise table.fault(
            f"lacks the numbers of some age in {some(years[gaps])}. Give them, with 0 for none.",
            f"の {some(years[gaps])} 年に尾数のない年齢があります。なければ 0 にしてください。",
        )
    return ages, years, table.values


def _check_labels(shares: ByAge, ages: Integers, years: Integers) -> None:
    for own, known in ((shares.ages, ages), (shares.years, years)):
        if own is not None and (extra := np.setdiff1d(own, known)).size:
            raise shares.fault(
                f"has shares for {some(extra)}, but the stock covers {known[0]} to {known[-1]}. "
                "Correct or remove them.",
                f"に {some(extra)} の比率がありますが、資源尾数は {known[0]}〜{known[-1]} の"
                "範囲です。修正するか削除してください。",
            )


ANALYSIS = Analysis(
    command="split_stock",
    title=Text("Split a mixed stock", "混合資源の按分"),
    help=Text(
        "The numbers of one species, from the VPA of a mixed stock and that species' share of "
        "the samples by age and year.",
        "混合資源の VPA の結果に、標本中の対象種の年別・年齢別の比率を掛けて、対象種の資源尾数を"
        "求めます。",
    ),
    inputs=(SHARES, MIXED),
    options=(
        Option(
            "from_age",
            whole(0),
            None,
            Text("Youngest age counted (all)", "集計する最若齢（全年齢）"),
        ),
    ),
    functions=(
        CellFunction(
            "VPA_SPLIT",
            Text(
                "One species' numbers in a mixed stock, by year.",
                "混合資源のうち対象種の年別資源尾数。",
            ),
            "totals",
            ("from_age",),
        ),
        CellFunction(
            "VPA_SPLIT_N",
            Text(
                "One species' numbers in a mixed stock, by year and age.",
                "対象種の年別・年齢別資源尾数。",
            ),
            "by_age",
        ),
    ),
    run=_run,
)

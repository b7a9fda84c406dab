"""The stock at the start of each season, from its catch and effort."""

from typing import TYPE_CHECKING, Any

import numpy as np

from xlvpa.analyses import fleet_rows
from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.by_age import year_table
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome
from xlvpa.analyses.sample_tables import LOWER, UPPER
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.index_options import INDEX_OPTIONS
from xlvpa.core.options import FLAG, Option
from xlvpa.core.stock import Index
from xlvpa.core.text import Text
from xlvpa.methods.lengths.choices import DEPLETION_MODEL
from xlvpa.spreadsheet.plot import Plot, Series
from xlvpa.tables.columns import YEAR, Column, InputTable
from xlvpa.tables.records import Records
from xlvpa.tables.typed import to_number
from xlvpa.workbook.inputs.index_edit import index_edit

if TYPE_CHECKING:
    from xlvpa.methods.lengths.depletion import Depletion

SEASONS = InputTable(
    "season_catch",
    Text("Catch and effort through the season", "漁期中の漁獲量と努力量"),
    (
        Column("catch", terms.CATCH, ("landings", "漁獲重量", "漁獲尾数", "水揚量")),
        Column(
            "effort", terms.EFFORT, ("漁獲努力量", "操業回数", "隻数", "hauls", "hours", "days")
        ),
        YEAR,
        Column(
            "period",
            Text("Period", "期間"),
            ("month", "week", "day", "月", "週", "旬", "日"),
            False,
        ),
    ),
)
_N0, _RATE = Text("Stock at the start", "初期資源量"), Text.of("CPUE")
_SO_FAR = Text("Catch so far", "累積漁獲量")
_INDEX_OPTIONS = [
    option for option in INDEX_OPTIONS if option.key in ("measures", "ages", "timing")
]
_YEARS_DRAWN = 6


def _run(request: Request) -> Outcome:
    from xlvpa.methods.lengths.depletion import NEEDS_EFFORT, depletion

    records, options = request.records(SEASONS), request.options
    amounts = dict.fromkeys(("catch", "effort"), lambda r, column: r.numbers(column, low=0))
    found = sample.read_columns(records, "year", **amounts)
    idle = (found["effort"] == 0) & (found["catch"] > 0)
    records.refuse(idle, "effort", NEEDS_EFFORT)
    years = np.array(found["year"] or [None] * len(records))
    _refuse_disorder(records, years)
    result = depletion(**found, model=options["model"], mid_period=options["mid_period"])
    figures = [Figure("model", terms.MODEL, options["model"])]
    if options["model"] == "likelihood":
        figures.append(Figure("sigma", Text("Overdispersion σ", "過分散の σ"), result.sigma))
    outcome = Outcome(figures, warnings=result.warnings) + _by_year(result)
    outcome += _by_period(result, years, found["catch"], found["effort"])
    return outcome + _as_index(request, result) if options["to_indices"] else outcome


def _refuse_disorder(records: Records, years: Any) -> None:
    """Months may pass New Year once in a season, and no more."""
    if not records.has("period"):
        return
    labels = records.labels("period", gaps=True)
    periods = np.array([sample.to_month(label) or to_number(label) for label in labels], float)
    for year in set(years):
        rows = np.flatnonzero(years == year)
        back = rows[1:][np.diff(periods[rows]) <= 0]
        if len(back) > 1 or (len(back) and periods[rows[-1]] >= periods[rows[0]]):
            remedy = Text(
                "Give one row for each period, in time order within each year.",
                "各年の中で、1期間を1行として時間の順に並べてください。",
            )
            records.refuse(back[:1], "period", remedy)


def _by_year(result: "Depletion") -> Outcome:
    fields = [
        Field("N0", _N0, result.N0),
        Field("lower", LOWER, result.lower),
        Field("upper", UPPER, result.upper),
        Field("q", "q", result.q),
        Field("q_se", terms.SE, result.q_se),
        Field("catch", terms.CATCH, result.total_catch),
        Field("exploitation", terms.EXPLOITATION_RATE, result.total_catch / result.N0),
    ]
    limits = [Curve("by_year", "year", key, "dashed", colour=0) for key in ("lower", "upper")]
    plot = Plot(_N0, terms.YEAR, _N0, [Curve("by_year", "year", "N0", colour=0), *limits])
    scope = Text(
        "The intervals leave out any change of catchability, and fish that enter, leave or die "
        "naturally during the season.",
        "区間には、漁期中の漁具能率の変化と、来遊・逸散・自然死亡の影響は含まれません。",
    )
    table = year_table("by_year", terms.BY_YEAR, result.years, *fields)
    return Outcome(tables=[table], plots=[plot] * (len(result.years) > 1), scope=[scope])


def _by_period(result: "Depletion", years: Any, catch: Floats, effort: Floats) -> Outcome:
    from xlvpa.methods.lengths.depletion import taken_before

    so_far, rate = np.empty(len(catch)), catch / np.where(effort > 0, effort, np.nan)
    for year in result.years:
        so_far[years == year] = taken_before(catch[years == year])
    series: list[Series] = []
    for colour, year in enumerate(result.years[-_YEARS_DRAWN:]):
        own = (years == year) & (effort > 0)
        series.append(Series(so_far[own], rate[own], "points", str(year or ""), colour))
        series.append(Series(so_far[own], result.fitted[own], colour=colour))
    fields = [
        Field("catch_before", _SO_FAR, so_far),
        Field("cpue", _RATE, rate),
        Field("fitted", terms.FITTED, result.fitted),
    ]
    title = Text("CPUE through the season", "漁期中の CPUE")
    table = year_table("by_period", title, years.tolist(), *fields)
    return Outcome(tables=[table], plots=[Plot(title, _SO_FAR, _RATE, series)])


def _as_index(request: Request, result: "Depletion") -> Outcome:
    """A year with no upper limit would tune a VPA to noise, so it stays a gap."""
    frame = fleet_rows.input_sheet(request)[1]
    columns = zip(result.years, result.N0, result.log_se**2, result.upper, strict=True)
    bounded = {year: (N0, variance) for year, N0, variance, upper in columns if upper > 0}
    values, variance = np.array([bounded.get(year, (np.nan, np.nan)) for year in frame.years]).T
    if np.isnan(values).all():
        raise InputError.saying(
            "No year of the VPA has an estimate with an upper limit, so no index is written.",
            "VPA の年のうち上限の決まる推定値がないため、指標値を書き込めません。",
        )
    described = {option.key: request.options[option.key] for option in _INDEX_OPTIONS}
    index = Index(values, name=str(ANALYSIS.title), variance=variance, **described)
    page = index_edit(request.book, frame, index, names=(ANALYSIS.title.en, ANALYSIS.title.ja))
    written = Text(
        f"'{page.name}' now holds these estimates, but for any with no upper limit. Check there "
        "what they measure, at which ages and when, and run the VPA again.",
        f"'{page.name}' に推定値を書き込みました（上限の決まらない年を除く）。"
        "対象の量・年齢・時点を確かめてから、VPA を再実行してください。",
    )
    return Outcome(warnings=[written], pages=[page])


ANALYSIS = Analysis(
    command="depletion",
    title=Text("Depletion model", "除去法"),
    help=Text(
        "Estimate each year's stock from the fall of the catch rate through the season (Leslie, "
        "DeLury or likelihood).",
        "漁期中の CPUE の低下から、各年の初期資源量を推定します"
        "（レスリー法、デルーリー法、最尤法）。",
    ),
    inputs=(SEASONS,),
    options=(
        Option("model", DEPLETION_MODEL, "leslie", terms.MODEL),
        Option(
            "mid_period",
            FLAG,
            False,
            Text(
                "Count half of each period as past: Ricker's form of the regressions",
                "各期間の半分を累積に含める。Ricker の補正",
            ),
        ),
        Option(
            "to_indices",
            FLAG,
            False,
            Text("Put the estimates into 'indices'", "推定値を 'indices' に書き込む"),
        ),
        *_INDEX_OPTIONS,
    ),
    functions=(
        CellFunction(
            "VPA_DEPLETION",
            Text(
                "Each year's stock and q, from a depletion model",
                "除去法による各年の初期資源量と q",
            ),
            "by_year",
            ("model", "mid_period"),
        ),
    ),
    run=_run,
)

"""Z from each year's catch curve, and the stock that it implies for a range of lifespans."""

from collections.abc import Iterator

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.by_age import ByAge, by_year, table_or_catch, year_table
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import XlvpaError
from xlvpa.core.options import Option, number, several, whole
from xlvpa.core.text import Text
from xlvpa.methods.models.catch_curve import CatchCurve, abundance, catch_curve, m_from_lifespan
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.spreadsheet.plot import Plot
from xlvpa.tables.columns import AGE, YEAR, Column, InputTable

COUNTS = InputTable(
    "age_counts",
    Text("Fish counted by age", "年齢別の尾数"),
    (
        sample.optional(AGE),
        Column(
            "count",
            Text("Count", "尾数"),
            ("n", "number", "catch", "frequency", "漁獲尾数", "個体数"),
            False,
        ),
        YEAR,
    ),
    required=False,
)
TOTALS = InputTable(
    "total_catch",
    Text("Total catch in numbers by year", "年別の総漁獲尾数"),
    (
        sample.required(YEAR),
        Column("catch", Text("Total catch", "総漁獲尾数"), ("漁獲尾数", "総釣獲尾数", "釣獲尾数")),
        Column("share", terms.SPECIES_SHARE, ("比率", "割合"), required=False),
    ),
    required=False,
)
OPTIONS = (
    Option(
        "lifespans",
        several(number(0, 200, above=True)),
        None,
        Text(
            "Lifespans that give M (four, around the oldest age seen)",
            "M を求める寿命（省略時は観察された最高齢の前後の4通り）",
        ),
    ),
    Option(
        "first_age",
        whole(0),
        None,
        Text("Youngest age on the line (the most numerous)", "回帰に使う最若齢（最も多い年齢）"),
    ),
    Option(
        "last_age",
        whole(0),
        None,
        Text(
            "Oldest age on the line (the oldest but a plus group)",
            "回帰に使う最高齢（プラスグループを除く最高齢）",
        ),
    ),
    Option(
        "catch",
        number(0, above=True),
        None,
        Text("Total catch in numbers, for counts of one year", "総漁獲尾数（1年分の尾数の場合）"),
    ),
)
_YEARS_DRAWN = 6


def _run(request: Request) -> Outcome:
    counts = table_or_catch(request, COUNTS, "count", gaps=True)
    if counts.ages is None:
        raise counts.fault("needs a column 'age'.", "には「年齢」の列が必要です。")
    years = np.full(1, np.nan) if counts.years is None else counts.years.astype(float)
    ages = counts.ages.astype(float)
    curves = _curves(request, counts, ages)
    oldest = counts.ages[np.nansum(counts.values, axis=1) > 0].max()
    # A plus group says only that fish live at least that long.
    shortest = max(oldest if counts.plus_group else oldest - 2, 1)
    lifespans = np.array(request.options["lifespans"] or range(shortest, shortest + 4), float)
    Z = np.array([curve.Z if curve else np.nan for curve in curves])
    by_line = [
        Field("Z", "Z", Z),
        Field("se", terms.SE, [curve and curve.se for curve in curves]),
        Field("r2", "R^2", [curve and curve.r2 for curve in curves]),
        Field("first_age", Text("From age", "最若齢"), [c and c.ages.min() for c in curves]),
        Field("last_age", Text("To age", "最高齢"), [c and c.ages.max() for c in curves]),
    ]
    mortality = year_table("mortality", Text("Total mortality", "全減少係数"), years, *by_line)
    catch, share = _totals(request, counts)
    estimates = _estimates(years, np.unique(lifespans), Z, catch, share)
    request.warnings += _cautions(lifespans, list(filter(None, curves)), any(np.isfinite(catch)))
    lines, plot = _lines(counts, ages, curves)
    tables, plots = [mortality, *estimates, lines], [plot]
    if len(years) > 1:
        by_lifespan = [Curve("numbers", "year", field.key) for field in estimates[1].fields[1:]]
        title = Text("Stock by assumed lifespan", "寿命別の資源尾数")
        plots.append(Plot(title, terms.YEAR, terms.NUMBERS, by_lifespan))
    figures = [Figure("mean_Z", Text("Mean Z", "Z の平均"), np.nanmean(Z))]
    return Outcome(figures, tables, plots)


def _curves(request: Request, counts: ByAge, ages: Floats) -> list[CatchCurve | None]:
    """A year that gives no line is a warning, unless every year is like that."""
    curves: list[CatchCurve | None] = []
    first_age, warnings, errors = request.options["first_age"], [], []
    for column, values in enumerate(counts.values.T):
        year = "" if counts.years is None else f"{counts.years[column]}: "
        last_age = request.options["last_age"]
        if last_age is None and counts.plus_group:
            # The plus group of a VPA's catch is younger in the years whose oldest ages are empty.
            known = ages[np.isfinite(values)] if not request.has(COUNTS) else ages
            last_age = known.max() - 1
        try:
            curve = catch_curve(ages, values, first_age=first_age, last_age=last_age)
            warnings += [year + warning for warning in curve.warnings]
        except XlvpaError as error:
            curve = None
            errors.append(error)
            warnings.append(year + error.problems[0].text)
        curves.append(curve)
    if not any(curves):
        raise type(errors[0])(*warnings)
    request.warnings += warnings
    return curves


def _totals(request: Request, counts: ByAge) -> tuple[Floats, Floats | None]:
    """The total catch of each year, and the species' share of it if there is one."""
    catch, share = np.full(counts.values.shape[1], np.nan), None
    if request.options["catch"] is not None:
        if len(catch) > 1:
            raise counts.fault(
                f"has several years, so give their catches in a table '{TOTALS.sheet}'.",
                f"には複数の年があります。総漁獲尾数は '{TOTALS.sheet}' の表で与えてください。",
            )
        catch[:] = request.options["catch"]
    elif request.has(TOTALS):
        totals = request.records(TOTALS)
        years = totals.whole_numbers("year") if counts.years is None else counts.years
        if len(years) != len(catch):
            raise counts.fault(
                f"has no column 'year' to match with '{totals.grid.name}'. Add it.",
                f"に、'{totals.grid.name}' と対応付ける「年」の列を加えてください。",
            )
        catch = by_year(totals, "catch", years)
        share = by_year(totals, "share", years, high=1) if totals.has("share") else None
    elif not request.has(COUNTS):
        catch = np.nansum(counts.values, axis=0)
    if np.isnan(catch).any():
        which = "" if counts.years is None else f" ({some(counts.years[np.isnan(catch)])})"
        request.warnings.append(
            Text(
                f"The stock size needs the total catch{which}. Give it in a table "
                f"'{TOTALS.sheet}' or, for one year, as the option catch.",
                f"資源尾数の計算には総漁獲尾数{which}が必要です。'{TOTALS.sheet}' の表か、"
                "1年分なら設定 catch で与えてください。",
            )
        )
    return catch, share


def _estimates(
    years: Floats, lifespans: Floats, Z: Floats, catch: Floats, share: Floats | None
) -> list[ResultTable]:
    M = m_from_lifespan(lifespans)
    F, N = Z[:, None] - M, abundance(catch[:, None], Z[:, None], M)
    fields = [
        Field("year", terms.YEAR, np.repeat(years, len(M))),
        Field("lifespan", Text("Lifespan", "寿命"), np.tile(lifespans, len(Z))),
        Field("M", "M", np.tile(M, len(Z))),
        Field("F", "F", np.where(F > 0, F, np.nan).ravel()),
        Field("N", terms.NUMBERS, N.ravel()),
    ]
    if share is not None:
        fields.append(
            Field("species_N", Text("Of the species", "対象種の尾数"), (N * share[:, None]).ravel())
        )
    columns = (
        Field(f"lifespan_{span:g}", Text(f"Lifespan {span:g}", f"寿命 {span:g} 年"), values)
        for span, values in zip(lifespans, N.T, strict=True)
    )
    title = Text("Estimates by year and lifespan", "年別・寿命別の推定値")
    return [
        ResultTable("estimates", title, fields),
        year_table("numbers", terms.NUMBERS, years, *columns),
    ]


def _cautions(lifespans: Floats, curves: list[CatchCurve], has_catch: bool) -> Iterator[Text]:
    Z, se = np.array([(curve.Z, curve.se) for curve in curves]).T
    F = Z[:, None] - m_from_lifespan(lifespans)
    if which := some(np.unique(lifespans[(F <= 0).any(axis=0)])):
        yield Text(
            f"With a lifespan of {which}, M is as large as Z in some years. That leaves no F, "
            "and those years have no estimate.",
            f"寿命 {which} では M が Z 以上になる年があります。F が残らないため、"
            "その年は推定していません。",
        )
    # N is the catch over F, so an F that could as well be 0 sets no limit to it.
    if has_catch and (which := some(lifespans[((F > 0) & (se[:, None] > F)).any(axis=0)])):
        yield Text(
            f"With a lifespan of {which}, F is smaller than the standard error of Z in some years. "
            "The data then set no upper limit to the stock, so do not rely on those numbers.",
            f"寿命 {which} では、F が Z の標準誤差より小さい年があります。その年の資源尾数は"
            "データから上限が決まらないため、推定値として使わないでください。",
        )


def _lines(
    counts: ByAge, ages: Floats, curves: list[CatchCurve | None]
) -> tuple[ResultTable, Plot]:
    fields = [Field("age", terms.AGE, ages)]
    series: list[Curve] = []
    for column, curve in enumerate(curves):
        year = "" if counts.years is None else str(counts.years[column])
        values, line = counts.values[:, column], np.full(len(ages), np.nan)
        if curve:
            line[np.isin(ages, curve.ages)] = curve.log_fitted
        seen, fitted = f"observed_{year}".rstrip("_"), f"fitted_{year}".rstrip("_")
        fields += [
            Field(seen, year or terms.OBSERVED, np.log(np.where(values > 0, values, np.nan))),
            Field(fitted, Text(f"{year} line".strip(), f"{year} 回帰".strip()), line),
        ]
        if column >= len(curves) - _YEARS_DRAWN:
            colour = len(series) // 2
            series.append(Curve("curves", "age", seen, "points", colour=colour))
            series.append(Curve("curves", "age", fitted, colour=colour))
    title, log_count = Text("Catch curves", "漁獲曲線"), Text("ln(count)", "ln(尾数)")
    table = ResultTable("curves", title + ": " + log_count, fields)
    return table, Plot(title, terms.AGE, log_count, series)


ANALYSIS = Analysis(
    command="catch_curve",
    title=Text("Catch curve", "漁獲曲線"),
    help=Text(
        "Total mortality from each year's age composition, and the stock size that the catch "
        "implies for a range of lifespans. Without a table, the VPA's catch at age is used.",
        "各年の年齢組成から全減少係数を求め、いくつかの寿命を仮定して漁獲尾数から資源尾数を"
        "推定します。表がなければ VPA の年齢別漁獲尾数を使います。",
    ),
    inputs=(COUNTS, TOTALS),
    options=OPTIONS,
    functions=(
        CellFunction(
            "VPA_CATCH_CURVE",
            Text("Z of each year's catch curve.", "漁獲曲線による各年の Z。"),
            "mortality",
            ("first_age", "last_age"),
        ),
        CellFunction(
            "VPA_CATCH_CURVE_N",
            Text(
                "Stock size from the catch curve, by year and lifespan.",
                "漁獲曲線による年別・寿命別の資源尾数。",
            ),
            "estimates",
            ("lifespans", "catch"),
        ),
    ),
    run=_run,
)

"""The catch replicates of modes 3 and 4, drawn from the error of reading ages."""

from dataclasses import replace

import numpy as np

from xlvpa.analyses.ageing import age_samples, reading_error
from xlvpa.analyses.ageing.catch_tables import Ages
from xlvpa.analyses.ageing.counts import NO_YEAR, Stratum, read_tally
from xlvpa.analyses.ageing.reading_error import READ_AGE, TRUE_AGE, read_error
from xlvpa.analyses.by_age import year_table
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.fleet_rows import fleet_number
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.analyses.sample_columns import COUNT, together
from xlvpa.core import limits, usual
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.options import FLAG, Option, whole
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.methods.ageing.reading_error import draw_catches
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.spreadsheet.plot import Plot
from xlvpa.tables.columns import YEAR, InputTable
from xlvpa.workbook.inputs import bootstrap_data
from xlvpa.workbook.layout import Layout

READINGS = replace(reading_error.READINGS, required=False)
MATRIX = InputTable(
    "reading_matrix",
    Text("Reading-error matrix", "読み取り誤差の行列"),
    (READ_AGE, TRUE_AGE, replace(COUNT, aliases=(*COUNT.aliases, "chance", "probability", "確率"))),
    required=False,
)
SAMPLES = replace(age_samples.SAMPLES, required=False)
_CV = Text("CV of the drawn catch", "生成した漁獲尾数の変動係数")


def _run(request: Request) -> Outcome:
    stock, options = request.stock(), request.options
    ages = Ages(stock.first_age, int(stock.ages[-1]), True)
    replicates = options["replicates"] or request.settings().replicates or usual.REPLICATES
    _refuse_large(stock, replicates)
    matrix, sizes = together(lambda: _matrix(request, ages), lambda: _sample_sizes(request, stock))
    drawn = draw_catches(
        stock.fleet_catch, sizes, matrix, replicates, request.seed(), resample=options["resample"]
    )
    where = Text("For modes 3 and 4, in the sheet", "モード 3・4 用の書き込み先")
    figures = [
        Figure("replicates", Text("Replicates drawn", "生成した反復数"), replicates),
        Figure("sheet", where, bootstrap_data.SHEET),
    ]
    tables = [
        *_summary(stock, ages, drawn.sum(axis=1)),
        reading_error.matrix_table(ages, matrix)[0],
        _size_table(stock, sizes),
    ]
    curves = [Curve("cv", "year", field.key) for field in tables[0].fields[1:]]
    page = bootstrap_data.catch_edit(stock, drawn, request.book)
    return Outcome(figures, tables, [Plot(_CV, YEAR.label, "CV", curves)], pages=[page])


def _refuse_large(stock: Stock, replicates: int) -> None:
    bootstrap_data.check_width(stock, Layout.of(stock), with_catch=True)
    if replicates > (most := limits.DRAWN_CATCHES // stock.fleet_catch.size):
        raise InputError.saying(
            f"{replicates:,} replicates of this catch are too many for a sheet. Ask for at "
            f"most {most:,}.",
            f"この漁獲尾数の {replicates:,} 反復はシートに収まりません。"
            f"{most:,} 以下にしてください。",
        )


def _matrix(request: Request, ages: Ages) -> Floats:
    """In the stock's ages. Readings beyond either end fall into its first or last age."""
    if request.has(MATRIX):
        tally = read_tally(request, MATRIX, "read_age", "true_age")
        read, true, counts = tally.ages("read_age"), tally.ages("true_age"), tally.counts
        _check_sums(tally.records.grid.name, true, counts)
        plus_age = tally.plus_age
    elif request.has(READINGS):
        error, own = read_error(request.records(READINGS), ages.last)
        request.warnings += error.warnings
        read, true = (axis.ravel() for axis in np.meshgrid(error.ages, error.ages, indexing="ij"))
        counts = np.nan_to_num(error.matrix).ravel()
        plus_age = own.last if own.plus else None
    else:
        raise InputError.saying(
            f"The error of reading ages is needed. Give repeated readings in a sheet "
            f"'{READINGS.sheet}', or the matrix itself in a sheet '{MATRIX.sheet}'.",
            f"年齢の読み取り誤差が必要です。シート '{READINGS.sheet}' に繰り返し査定の結果を、"
            f"またはシート '{MATRIX.sheet}' に誤差の行列を入力してください。",
        )
    matrix, kept = np.zeros((len(ages), len(ages))), true >= ages.first
    np.add.at(matrix, (ages.places(read[kept]).clip(0), ages.places(true[kept])), counts[kept])
    unknown = matrix.sum(axis=0) == 0
    if plus_age is not None and plus_age < ages.last:
        unknown[max(plus_age - ages.first, 0) :] = True
    if listed := ", ".join(np.array(ages.labels())[unknown]):
        raise InputError.saying(
            f"The reading error is not known for the true age {listed}, which the catch has. "
            f"Add such fish, or give the whole matrix in a sheet '{MATRIX.sheet}'.",
            f"漁獲尾数にある {listed} 歳の読み取り誤差が分かりません。"
            "その年齢の個体を加えるか、"
            f"シート '{MATRIX.sheet}' に全年齢の行列を入力してください。",
        )
    return matrix / matrix.sum(axis=0)


def _check_sums(name: str, true: Integers, counts: Floats) -> None:
    """Chances that do not add up are the sign of a matrix laid the other way round."""
    sums = np.bincount(true, counts)[np.unique(true)]
    if (counts % 1).any() and not any(np.allclose(sums, one, rtol=0.03) for one in (1, 100)):
        raise InputError.saying(
            f"In '{name}' the chances of each true age must add up to 1. Is the "
            "first column 'read_age' where it should be 'true_age', or the reverse?",
            f"'{name}' では、真の年齢ごとの確率の合計を 1 にしてください。"
            "最初の列の見出し（査定した年齢／真の年齢）が逆になっていないか確かめてください。",
        )


def _sample_sizes(request: Request, stock: Stock) -> Floats:
    """By fleet and year. Samples with no fleet or no year stand for each of them."""
    sizes, given = np.zeros(stock.fleet_catch.shape[::2]), request.options["sample_size"]
    if request.has(SAMPLES):
        tally = read_tally(request, SAMPLES, "age", further=["structure"])
        for (fleet, year), entries in tally.by_stratum().items():
            if (number := fleet_number(fleet, stock.fleet_names)) or not fleet or len(sizes) == 1:
                years = (stock.years == year) | (year == NO_YEAR)
                sizes[number - 1 if number else slice(None), years] += tally.counts[entries].sum()
    if not (given or sizes.any()):
        raise InputError.saying(
            f"The number of fish aged in each year is needed. Give the samples in a sheet "
            f"'{SAMPLES.sheet}', under the years and fleets of the catch, or set "
            "`sample_size`.",
            f"各年の年齢査定の個体数が必要です。シート '{SAMPLES.sheet}' に漁獲尾数と同じ年・"
            "漁業名で標本を入力するか、"
            "「標本のない年の年齢査定の個体数（sample_size）」を指定してください。",
        )
    lacking = np.argwhere((sizes == 0) & (np.nansum(stock.fleet_catch, axis=1) > 0))
    if lacking.size and not given:
        listed = some([Stratum(_fleet(stock, i), stock.years[y]) for i, y in lacking])
        request.warnings.append(
            Text(
                f"The smallest sample's size is assumed where there is no sample: {listed}. To "
                "choose another, set `sample_size`.",
                f"標本のない区分は、最小の標本と同じ個体数と仮定しました: {listed}。"
                "変える場合は「標本のない年の年齢査定の個体数（sample_size）」を指定してください。",
            )
        )
    return np.where(sizes > 0, sizes, given or sizes[sizes > 0].min()).clip(1)


def _fleet(stock: Stock, position: int) -> str:
    return stock.fleet_names[position] or str(position + 1)


def _summary(stock: Stock, ages: Ages, totals: Floats) -> list[ResultTable]:
    observed, mean = np.where(stock.catch > 0, stock.catch, np.nan), totals.mean(axis=0)
    cv = totals.std(axis=0) / np.where(mean > 0, mean, np.nan)
    ratio = Text("Mean drawn catch over the observed", "生成した漁獲尾数の平均と観測値の比")
    return [
        year_table(key, title, stock.years, *ages.fields(values.T))
        for key, title, values in (("cv", _CV, cv), ("mean_ratio", ratio, mean / observed))
    ]


def _size_table(stock: Stock, sizes: Floats) -> ResultTable:
    columns = [Field(f"fleet_{i + 1}", _fleet(stock, i), own) for i, own in enumerate(sizes)]
    return year_table("sample_sizes", Text("Fish aged", "年齢査定の個体数"), stock.years, *columns)


ANALYSIS = Analysis(
    command="draw_catch",
    title=Text("Draw catch replicates", "漁獲尾数の再標本"),
    help=Text(
        "Draw replicates of the catch at age from the error of reading ages, and put them in "
        "bootstrap_data for modes 3 and 4.",
        "年齢の読み取り誤差から年齢別漁獲尾数の再標本を生成し、モード 3・4 用に bootstrap_data に"
        "書き込みます。",
    ),
    inputs=(READINGS, MATRIX, SAMPLES),
    options=(
        Option(
            "replicates",
            whole(1, limits.REPLICATES),
            None,
            Text(
                "Replicates (those of the VPA, or 1,000)",
                "反復回数（省略時は VPA の設定、なければ 1,000）",
            ),
        ),
        Option(
            "sample_size",
            whole(1, 10**9),
            None,
            Text("Fish aged in a year that has no sample", "標本のない年の年齢査定の個体数"),
        ),
        Option(
            "resample",
            FLAG,
            False,
            Text("Add the error of sampling the fish", "標本抽出の誤差も加える"),
        ),
    ),
    functions=(
        CellFunction(
            "VPA_CATCH_CV",
            Text(
                "CV of the catch at age that reading error causes",
                "読み取り誤差による年齢別漁獲尾数の変動係数",
            ),
            "cv",
            ("sample_size",),
        ),
    ),
    run=_run,
)

"""CPUE standardisation."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from xlvpa.analyses import fleet_rows
from xlvpa.analyses.cpue.trip_columns import TRIPS, read_trips
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Outcome
from xlvpa.core.options import FLAG, WORDS, Option, choice, either, number, several
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.page import Page
from xlvpa.workbook.inputs.cpue_edit import cpue_edit

if TYPE_CHECKING:
    from xlvpa.methods.cpue.standardise import Standardised

_NAMES = several(either(choice("none", "auto", "all"), WORDS))


def _run(request: Request) -> Outcome:
    from xlvpa.analyses.cpue.cpue_tables import describe
    from xlvpa.methods.cpue.standardise import standardise_cpue

    trips = read_trips(request)
    passed = {key: request.options[key] for key in ("select", "least_share", "add", "model")}
    result = standardise_cpue(**trips, **passed, progress=request.progress)
    request.warnings += result.warnings
    names = [*dict.fromkeys(filter(None, trips["fleet"] or ()))]
    edits = Outcome(pages=_edits(request, result, names) if fleet_rows.asked(request) else [])
    return describe(result, np.array(trips["year"])[result.trips.used]) + edits


def _edits(request: Request, result: "Standardised", names: Sequence[str]) -> list[Page]:
    """A year in which a fleet made no trip stays a gap, even if the model can fill it in."""
    means = result.by_year_and_fleet or result.by_year
    fleets = means.levels[1] if result.by_year_and_fleet else [names[0] if len(names) == 1 else ""]
    years = np.array(means.levels[0], dtype=int)
    logs = np.where(means.trips > 0, means.ln_cpue, np.nan).reshape(len(years), -1)
    variances = np.where(np.isnan(logs), np.nan, means.se.reshape(logs.shape) ** 2)
    numbers = fleet_rows.match_fleets(request, fleets)
    book, pages, last = Book.of([fleet_rows.input_sheet(request)[0]]), [], 0
    for name in sorted(numbers, key=numbers.__getitem__):
        at = fleets.index(name)
        pages.append(cpue_edit(book, numbers[name], years, logs[:, at], variances[:, at], last))
        last = numbers[name]
    request.warnings.append(fleet_rows.changed([*numbers.values()]))
    return pages


ANALYSIS = Analysis(
    command="cpue",
    title=Text("CPUE standardisation", "CPUE の標準化"),
    help=Text(
        "Fit log-linear models to the trips, choose by AIC, and give ln CPUE by year with its "
        "variance.",
        "操業データに対数線形モデルを当てはめて AIC で選択し、年別の ln CPUE と分散を求めます。",
    ),
    inputs=(TRIPS,),
    options=(
        Option(
            "factors",
            _NAMES,
            None,
            Text(
                "Columns that are factors, or none (month, area, vessel)",
                "要因とする列（または「なし」。省略時は月・海域・漁船）",
            ),
        ),
        Option(
            "covariates",
            _NAMES,
            None,
            Text(
                "Columns that are covariates, or none (temperature, depth)",
                "共変量とする列（または「なし」。省略時は水温・水深）",
            ),
        ),
        Option(
            "interactions",
            _NAMES,
            ("auto",),
            Text(
                "Interactions: pairs such as year*fleet; or auto, all, none",
                "交互作用。year*fleet のような組、または自動・すべて・なし",
            ),
        ),
        Option(
            "select",
            FLAG,
            True,
            Text("Choose among the submodels by AIC", "AIC でモデルを選択する"),
        ),
        Option(
            "least_share",
            number(0, 1),
            None,
            Text(
                "A trip with this share of the catch or less aimed at another species (0.1; "
                "for delta, 0)",
                "漁獲に占める割合がこれ以下の操業は他魚種狙いとして除く（0.1。delta では 0）",
            ),
        ),
        Option(
            "add",
            number(0),
            0.0,
            Text(
                "Constant added to each CPUE, which keeps zero catches",
                "ゼロキャッチを残すために CPUE に加える定数",
            ),
        ),
        Option(
            "model",
            choice("lognormal", "delta"),
            "lognormal",
            Text(
                "lognormal leaves zero catches out; delta also models the chance of a catch",
                "標準化のモデル。対数正規はゼロキャッチを除き、デルタ型は有漁確率も推定する",
            ),
        ),
        *fleet_rows.OPTIONS,
    ),
    functions=(
        CellFunction(
            "VPA_CPUE",
            Text("Standardised ln CPUE by year", "標準化した年別の ln CPUE"),
            "by_year",
            ("factors", "covariates", "interactions"),
        ),
        CellFunction(
            "VPA_CPUE_BY_FLEET",
            Text("Standardised ln CPUE by year and fleet", "標準化した年別・漁業別の ln CPUE"),
            "by_year_and_fleet",
            ("factors", "covariates", "interactions"),
        ),
        CellFunction(
            "VPA_CPUE_ANOVA",
            Text("Type III table of the CPUE model", "CPUE モデルの分散分析表（Type III）"),
            "type_three",
            ("factors", "covariates", "interactions"),
        ),
    ),
    run=_run,
)

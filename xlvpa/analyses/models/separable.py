"""The separable VPA of the workbook's catch at age."""

import numpy as np

from xlvpa.analyses.by_age import age_table, year_table
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.core import terms
from xlvpa.core.options import Option, choice, number
from xlvpa.core.text import Text
from xlvpa.spreadsheet.plot import Plot

OPTIONS = (
    Option(
        "terminal_f",
        number(0, 10, above=True),
        None,
        Text(
            "Last-year F of the second oldest age (estimated)",
            "最高齢の1歳下の最近年の F（省略時は推定）",
        ),
    ),
    Option(
        "oldest_ratio",
        number(0, 100, above=True),
        None,
        Text(
            "Selectivity of the oldest age over that of the age below (estimated, or else alpha)",
            "最高齢と1歳下の選択率の比（省略時は推定。決まらなければ alpha）",
        ),
    ),
    Option(
        "objective",
        choice("log_ls", "ls"),
        "log_ls",
        Text(
            "Least squares on the log of the catch, or on the catch",
            "漁獲尾数の対数で合わせるか、そのまま合わせるか",
        ),
    ),
)


def _run(request: Request) -> Outcome:
    from xlvpa.methods.models.separable import separable

    stock, options = request.stock(), request.options
    result = separable(
        stock,
        request.settings(),
        logs=options["objective"] == "log_ls",
        terminal_f=options["terminal_f"],
        oldest_ratio=options["oldest_ratio"],
        fallback_f=lambda: float(request.fit().F[-2, -1]),
    )
    ages, years = stock.ages, stock.years[: stock.catch_years]
    catch = stock.catch[:, : len(years)]
    residuals = np.log(
        np.where(catch > 0, catch, np.nan) / np.where(catch > 0, result.fitted_catch, 1)
    )
    yearly = [
        Field("F", Text(f"F of age {ages[-2]}", f"{ages[-2]}歳の F"), result.yearly_F),
        Field("N", terms.NUMBERS, np.nansum(result.N, axis=0)),
        Field("recruitment", Text("Recruits", "加入尾数"), result.N[0]),
    ]
    if stock.weight is not None:
        biomass = np.nansum(result.N * stock.weight[:, : len(years)], axis=0)
        yearly.append(Field("biomass", terms.BIOMASS, biomass))
    profile = Text("Fit with the last-year F held", "最近年の F を固定したときのあてはまり")
    last_F = terms.LAST_YEAR_F + Text(f" of age {ages[-2]}", f"（{ages[-2]}歳）")
    is_sure = Text("Well determined", "十分な精度で決まる")
    figures = [
        Figure("terminal_F", last_F, result.yearly_F[-1]),
        Figure("lower", Text("Lower 95% limit", "95% 区間の下限"), result.interval[0]),
        Figure("upper", Text("Upper 95% limit", "95% 区間の上限"), result.interval[1]),
        Figure("objective", terms.SQUARES, result.ss),
        Figure("sigma", terms.RESIDUAL_SD, result.sigma),
        Figure("well_determined", is_sure, result.well_determined),
    ]
    by_age = [Field("age", terms.AGE, ages), Field("S", terms.SELECTIVITY, result.selectivity)]
    held_F = Field("F", terms.LAST_YEAR_F, result.profile_F)
    misfit = Text("ln(catch / fitted catch)", "ln(漁獲尾数 / 推定漁獲尾数)")
    tables = [
        ResultTable("selectivity", terms.SELECTIVITY, by_age),
        year_table("yearly", terms.BY_YEAR, years, *yearly),
        age_table("N", terms.NUMBERS, ages, years, result.N),
        age_table("F", terms.FISHING_MORTALITY, ages, years, result.F),
        age_table("residuals", misfit, ages, years, residuals),
        ResultTable("profile", profile, [held_F, Field("ss", terms.SQUARES, result.profile_ss)]),
    ]
    plots = [
        Plot(terms.SELECTIVITY, terms.AGE, terms.SELECTIVITY, [Curve("selectivity", "age", "S")]),
        Plot(Text("F by year", "F の推移"), terms.YEAR, "F", [Curve("yearly", "year", "F")]),
        Plot(profile, terms.LAST_YEAR_F, terms.SQUARES, [Curve("profile", "F", "ss")]),
    ]
    return Outcome(figures, tables, plots, result.warnings)


ANALYSIS = Analysis(
    command="separable",
    title=Text("Separable VPA", "セパラブル VPA"),
    help=Text(
        "Fit one selectivity for all years and one F for each year to the catch at age alone, "
        "and say how well the catch determines them.",
        "選択率が年によらないと仮定し、年齢別漁獲尾数だけから選択率と各年の F を推定します。"
        "推定精度が低いときは警告します。",
    ),
    options=OPTIONS,
    functions=(
        CellFunction(
            "VPA_SEPARABLE",
            Text(
                "The last-year F of the separable VPA, and how well it is determined.",
                "セパラブル VPA の最近年の F とその精度。",
            ),
            arguments=("terminal_f",),
        ),
        CellFunction(
            "VPA_SEPARABLE_N",
            Text(
                "Numbers by year and age from the separable VPA.",
                "セパラブル VPA による年別・年齢別の資源尾数。",
            ),
            "N",
            ("terminal_f",),
        ),
        CellFunction(
            "VPA_SEPARABLE_F",
            Text(
                "F by year and age from the separable VPA.",
                "セパラブル VPA による年別・年齢別の F。",
            ),
            "F",
            ("terminal_f",),
        ),
    ),
    run=_run,
)

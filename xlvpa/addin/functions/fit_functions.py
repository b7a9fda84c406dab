"""The cell functions that show a fit, its bootstrap and its retrospective."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from xlvpa.addin.functions import call_status
from xlvpa.addin.functions.cached_fit import CellStudy, study
from xlvpa.addin.functions.declaration import Argument, Arguments, Function, SheetNames, Shown
from xlvpa.addin.functions.fit_arguments import AGE, BIOLOGY, INPUTS, QUANTITY, SERIES, YEAR
from xlvpa.addin.functions.ranges import NO_AGE_LABELS
from xlvpa.assessment.checks.catalogue import cautions_on
from xlvpa.core import terms
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, choice
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book
from xlvpa.tables.typed import to_age, to_number, to_year
from xlvpa.vpa.results import Assessment, Fit
from xlvpa.vpa.retrospective import QUANTITIES
from xlvpa.vpa.validation import refuse_xsa
from xlvpa.workbook.headline import headline
from xlvpa.workbook.inputs.job import INPUT_SHEETS

Show = Callable[[CellStudy, Arguments], Floats]
_FIT, _UNCERTAINTY = Text("The fit", "推定結果"), Text("Uncertainty", "不確実性")
_WEIGHT = terms.UNIT_OF_WEIGHTS


def _pick(arguments: Arguments, name: str, labels: Integers) -> slice:
    """The place among the labels that an argument asks for; all of them if it is left out."""
    given = arguments.get(name)
    if given is None or given.blank:
        return slice(None)
    label, age = given.value, to_age(given.value)
    number = age[0] if name == "age" and age else to_year(label) or to_number(label)
    if not given.single or number is None or number not in labels:
        first, last = labels[0], labels[-1]
        remedy = Text(
            f"Give one {name} from {first} to {last}.",
            f"{name} には {first}〜{last} の値を1つ指定してください。",
        )
        raise InputError(given.problem(0, 0, remedy))
    return slice(int(number - labels[0]), int(number - labels[0]) + 1)


def _at_age(found: CellStudy, arguments: Arguments, table: Floats) -> Floats:
    if "age" in arguments and not found.knows_ages:
        raise InputError(NO_AGE_LABELS)
    return _in_year(found, arguments, table[_pick(arguments, "age", found.fit.ages)])


def _in_year(found: CellStudy, arguments: Arguments, table: Floats) -> Floats:
    years = found.fit.years[0] + np.arange(table.shape[1])
    return table[:, _pick(arguments, "year", years)]


def _numbers(found: CellStudy, arguments: Arguments) -> Floats:
    fit, year = found.fit, arguments.get("year")
    one_year = year is not None and not year.blank
    return _at_age(found, arguments, np.column_stack([fit.N, fit.next_N]) if one_year else fit.N)


def _require(fit: Fit, quantity: str) -> None:
    needs = {"biomass": ["weight"], "ssb": ["weight", "maturity"]}.get(quantity, [])
    for name in needs:
        if getattr(fit.stock, name) is None:
            raise InputError.saying(
                f"There is no {name} at age. Give the argument {name} with the catch, or "
                "fill it in on the input sheets.",
                f"年齢別の{'体重' if name == 'weight' else '成熟率'}がありません。catch と"
                f"ともに引数 {name} を指定するか、入力シートに入力してください。",
            )


def _weighed(quantity: str, found: CellStudy, arguments: Arguments) -> Floats:
    fit = found.fit
    _require(fit, quantity)
    if "age" not in arguments or arguments["age"].blank:
        return _in_year(found, arguments, getattr(fit, quantity)[None])
    per_fish = fit.spawning_weight if quantity == "ssb" else fit.weight
    return _at_age(found, arguments, fit.N * per_fish)


def _objective(found: CellStudy) -> float:
    refuse_xsa(found.fit.settings, Text("a sum of squares", "残差平方和"))
    return _with_indices(found).objective


def _with_indices(found: CellStudy) -> Fit:
    if not found.fit.stock.indices:
        raise InputError.saying(
            "There is no index. Give one as the third argument, or on the input sheets.",
            "指標値がありません。3番目の引数か、入力シートで指定してください。",
        )
    return found.fit


def _series(fit: Fit, arguments: Arguments) -> slice:
    return _pick(arguments, "series", np.arange(1, len(fit.q) + 1))


def _catchability(found: CellStudy, arguments: Arguments) -> Floats:
    fit = _with_indices(found)
    return fit.q[None, _series(fit, arguments)]


def _fitted(found: CellStudy, arguments: Arguments) -> Floats:
    fit = _with_indices(found)
    logged = np.array([[index.logged] for index in fit.stock.indices])
    values = np.where(logged, fit.log_fitted, np.exp(fit.log_fitted))
    return _in_year(found, arguments, values[_series(fit, arguments)])


def _quantity(found: CellStudy, arguments: Arguments) -> str:
    usual = "N" if found.job.stock.weight is None else "biomass"
    given = arguments.get("quantity")
    option = Option("quantity", choice(*QUANTITIES), usual, QUANTITY.help)
    quantity = option.parse(given and given.value)
    _require(found.fit, quantity)
    return quantity


def _interval(found: CellStudy, arguments: Arguments) -> Floats:
    name = QUANTITIES[_quantity(found, arguments)]
    spread = found.bootstrap.spread(getattr(found.bootstrap, name))
    return _in_year(found, arguments, np.array([spread.lower, spread.upper]))


def _peels(found: CellStudy, arguments: Arguments) -> Floats:
    name = QUANTITIES[_quantity(found, arguments)]
    fits = (found.fit, *found.retrospective.peels)
    table = np.full((len(fits), len(found.fit.years)), np.nan)
    for row, fit in zip(table, fits, strict=True):
        if fit is not None:
            row[: len(fit.years)] = getattr(fit, name)
    return _in_year(found, arguments, table)


def _rho(found: CellStudy, arguments: Arguments) -> Floats:
    quantity = _quantity(found, arguments)
    return np.array([[found.retrospective.rho[quantity]]])


def _status(arguments: Arguments, book: Book) -> Shown:
    cell = arguments.get("catch")
    if cell is not None and cell.single:
        return Shown([[str(call_status.about(cell))]])
    found = study(arguments, book)
    summary = headline(Assessment(fit=found.fit, settings=found.job.settings))
    warnings = (*found.warnings, *cautions_on(found))
    return Shown([[f"{call_status.warned(warnings) or 'OK.'} {summary}"]])


def _shown(show: Show, arguments: Arguments, book: Book) -> Shown:
    found = study(arguments, book)
    rows, warnings = show(found, arguments).tolist(), found.warnings
    cautions = partial(cautions_on, found, with_intervals=show is _interval)
    if show is _interval:
        return Shown(rows, warnings + found.bootstrap.warnings, [found.bootstrap.scope], cautions)
    if show in (_peels, _rho):
        warnings += found.retrospective.warnings
    return Shown(rows, warnings, cautions=cautions)


def _input_sheets(arguments: Arguments, present: SheetNames) -> Sequence[str] | None:
    return None if "catch" in arguments else INPUT_SHEETS


def _short_form(picks: Sequence[Argument], arguments: Arguments) -> Arguments:
    """A catch is never one value, so `VPA_N(3, 2001)` is the workbook's age 3 in 2001."""
    leading = dict(zip(("catch", "M"), (pick.name for pick in picks), strict=False))
    if set(arguments) - {*leading, "settings"}:
        return arguments
    if not all(arguments[name].single for name in leading if name in arguments):
        return arguments
    if "catch" in arguments and arguments["catch"].blank:
        return arguments
    return {leading.get(name, name): given for name, given in arguments.items()}


def _view(
    name: str, family: Text, picks: tuple[Argument, ...], show: Show, en: str, ja: str
) -> Function:
    return Function(
        name=name,
        help=Text(en, ja),
        family=family,
        arguments=(*INPUTS, *picks, *BIOLOGY),
        compute=partial(_shown, show),
        sheets=_input_sheets,
        arrange=partial(_short_form, picks),
        resamples=show is _interval,
    )


FIT_FUNCTIONS = (
    _view(
        "VPA_N", _FIT, (AGE, YEAR), _numbers,
        "Numbers at the start of the year, in the unit of the catch, ages down and years across. "
        "The year after the last can be asked for by itself.",
        "年初の資源尾数（単位は漁獲尾数と同じ。行が年齢、列が年）。"
        "year に最終年の翌年も指定できます。",
    ),
    _view(
        "VPA_F", _FIT, (AGE, YEAR),
        lambda found, arguments: _at_age(found, arguments, found.fit.F),
        "Fishing mortality, ages down and years across.",
        "漁獲係数 F（行が年齢、列が年）。",
    ),
    _view(
        "VPA_BIOMASS", _FIT, (AGE, YEAR), partial(_weighed, "biomass"),
        "Biomass at the start of each year, of all ages or of one." + _WEIGHT.en,
        "各年の年初の資源量（全年齢の合計、または指定した年齢）。" + _WEIGHT.ja,
    ),
    _view(
        "VPA_SSB", _FIT, (AGE, YEAR), partial(_weighed, "ssb"),
        "Spawning biomass of each year, of all ages or of one." + _WEIGHT.en,
        "各年の親魚量（全年齢の合計、または指定した年齢）。" + _WEIGHT.ja,
    ),
    _view(
        "VPA_Q", _FIT, (SERIES,), _catchability,
        "Catchability q of each index, in a row.",
        "各指標値の比例係数 q（1行）。",
    ),
    _view(
        "VPA_SSQ", _FIT, (),
        lambda found, _: np.array([[_objective(found)]]),
        "The objective at the estimate: usually the sum of squared residuals.",
        "推定値での目的関数の値（通常は残差平方和）。",
    ),
    _view(
        "VPA_CPUE_FIT", _FIT, (SERIES, YEAR), _fitted,
        "The fitted indices, a row for each. They are logs where the input is, as in 'data input'.",
        "指標値の予測値（1行に1系列）。'data input' のように入力が対数なら対数で返します。",
    ),
    Function(
        name=call_status.STATUS,
        help=Text(
            "OK, the warnings, or why there is no estimate. Given one cell with an xlvpa "
            "formula, the reason for its error, or its warnings.",
            "OK、警告、または推定できない理由。xlvpa の数式があるセルを1つ指定すると、"
            "そのエラーの理由や警告を返します。",
        ),
        family=_FIT,
        arguments=(*INPUTS, *BIOLOGY),
        compute=_status,
        sheets=_input_sheets,
    ),
    _view(
        "VPA_INTERVAL", _UNCERTAINTY, (QUANTITY, YEAR), _interval,
        "Bootstrap interval by year: the lower limit above the upper, in the unit of VPA_BIOMASS "
        "or VPA_N. Unless the settings say otherwise: 90%, 1,000 replicates, seed 1.",
        "ブートストラップによる各年の信頼区間（1行目が下限、2行目が上限。単位は VPA_BIOMASS・"
        "VPA_N と同じ）。設定がなければ 90%、1,000 回、シード 1 です。",
    ),
    _view(
        "VPA_RETRO", _UNCERTAINTY, (QUANTITY, YEAR), _peels,
        "Retrospective by year: the full fit, then a row for each year dropped (4, or peels). "
        "The unit is that of VPA_BIOMASS or VPA_N.",
        "レトロスペクティブ解析。1行目が全期間、以下は1年ずつ除いた結果（4 年、または peels）。"
        "単位は VPA_BIOMASS・VPA_N と同じです。",
    ),
    _view(
        "VPA_MOHN_RHO", _UNCERTAINTY, (QUANTITY,), _rho,
        "Mohn's rho: the mean relative retrospective bias of the last year.",
        "Mohn の ρ（最近年の推定値のレトロスペクティブバイアスの平均）。",
    ),
)  # fmt: skip

"""The cell functions that show a fit, its bootstrap and its retrospective."""

from collections.abc import Callable, Sequence

from xlvpa.addin.functions import call_status
from xlvpa.addin.functions.cached_fit import study_of
from xlvpa.addin.functions.declaration import Argument, Arguments, Caller, Function, Shown
from xlvpa.addin.functions.fit_arguments import AGE, BIOLOGY, INPUTS, QUANTITY, SERIES, YEAR
from xlvpa.addin.functions.fit_tables import FitTables
from xlvpa.assessment.checks.catalogue import cautions_on
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.vpa.results import Assessment
from xlvpa.workbook.headline import headline

Show = Callable[[FitTables], Shown]
_FIT, _UNCERTAINTY = Text("The fit", "推定結果"), Text("Uncertainty", "不確実性")
_WEIGHT = terms.UNIT_OF_WEIGHTS


def _status(arguments: Arguments, caller: Caller) -> Shown:
    cell = arguments.get("catch")
    if cell is not None and cell.single:
        return Shown([[str(call_status.about(cell))]])
    study = study_of(arguments, caller)
    summary = headline(Assessment(fit=study.fit, settings=study.job.settings))
    warnings = (*study.warnings, *cautions_on(study))
    return Shown([[f"{call_status.warned(warnings) or 'OK.'} {summary}"]])


def _short_form(picks: Sequence[Argument], arguments: Arguments) -> Arguments:
    """A catch is never one value, so `VPA_N(3, 2001)` is the workbook's age 3 in 2001."""
    leading = dict(zip(("catch", "M"), (pick.name for pick in picks), strict=False))
    if set(arguments) - {*leading, "settings"}:
        return arguments
    if not all(arguments[name].single for name in leading if name in arguments):
        return arguments
    if "catch" in arguments and arguments["catch"].blank:
        return arguments
    moved = (given._replace(label=leading.get(name, name)) for name, given in arguments.items())
    return {given.label: given for given in moved}


def _view(
    name: str, family: Text, picks: Sequence[Argument], show: Show, en: str, ja: str
) -> Function:
    def compute(arguments: Arguments, caller: Caller) -> Shown:
        arguments = _short_form(picks, arguments)
        study = study_of(arguments, caller, resamples=show is FitTables.interval)
        return show(FitTables(study, arguments))

    return Function(name, Text(en, ja), family, (*INPUTS, *picks, *BIOLOGY), compute)


FIT_FUNCTIONS = (
    _view(
        "VPA_N", _FIT, (AGE, YEAR), FitTables.numbers,
        "Numbers at the start of the year, in the unit of the catch, ages down and years across. "
        "The year after the last can be asked for by itself.",
        "年初の資源尾数（単位は漁獲尾数と同じ。行が年齢、列が年）。"
        "year に最終年の翌年も指定できます。",
    ),
    _view(
        "VPA_F", _FIT, (AGE, YEAR), FitTables.mortality,
        "Fishing mortality, ages down and years across.",
        "漁獲係数 F（行が年齢、列が年）。",
    ),
    _view(
        "VPA_BIOMASS", _FIT, (AGE, YEAR), FitTables.biomass,
        "Biomass at the start of each year, of all ages or of one." + _WEIGHT.en,
        "各年の年初の資源量（全年齢の合計、または指定した年齢）。" + _WEIGHT.ja,
    ),
    _view(
        "VPA_SSB", _FIT, (AGE, YEAR), FitTables.ssb,
        "Spawning biomass of each year, of all ages or of one." + _WEIGHT.en,
        "各年の親魚量（全年齢の合計、または指定した年齢）。" + _WEIGHT.ja,
    ),
    _view(
        "VPA_Q", _FIT, (SERIES,), FitTables.catchability,
        "Catchability q of each index, in a row.",
        "各指標値の比例係数 q（1行）。",
    ),
    _view(
        "VPA_SSQ", _FIT, (), FitTables.objective,
        "The objective at the estimate: usually the sum of squared residuals.",
        "推定値での目的関数の値（通常は残差平方和）。",
    ),
    _view(
        "VPA_CPUE_FIT", _FIT, (SERIES, YEAR), FitTables.fitted_indices,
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
    ),
    _view(
        "VPA_INTERVAL", _UNCERTAINTY, (QUANTITY, YEAR), FitTables.interval,
        "Bootstrap interval by year: the lower limit above the upper, in the unit of VPA_BIOMASS "
        "or VPA_N. Unless the settings say otherwise: 90%, 1,000 replicates, seed 1.",
        "ブートストラップによる各年の信頼区間（1行目が下限、2行目が上限。単位は VPA_BIOMASS・"
        "VPA_N と同じ）。設定がなければ 90%、1,000 回、シード 1 です。",
    ),
    _view(
        "VPA_RETRO", _UNCERTAINTY, (QUANTITY, YEAR), FitTables.peels,
        "Retrospective by year: the full fit, then a row for each year dropped (4, or peels). "
        "The unit is that of VPA_BIOMASS or VPA_N.",
        "レトロスペクティブ解析。1行目が全期間、以下は1年ずつ除いた結果（4 年、または peels）。"
        "単位は VPA_BIOMASS・VPA_N と同じです。",
    ),
    _view(
        "VPA_MOHN_RHO", _UNCERTAINTY, (QUANTITY,), FitTables.rho,
        "Mohn's rho: the mean relative retrospective bias of the last year.",
        "Mohn の ρ（最近年の推定値のレトロスペクティブバイアスの平均）。",
    ),
)  # fmt: skip

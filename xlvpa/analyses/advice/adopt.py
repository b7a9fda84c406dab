"""This year's curve, Fmsy at age and levels, written into the settings so that they stay fixed."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from xlvpa.analyses.advice import project
from xlvpa.analyses.advice.labels import figures_of, in_units
from xlvpa.analyses.advice.options import ESTIMATED, MAY_BE_GIVEN, OPTIONS
from xlvpa.analyses.advice.project_tables import control_rule
from xlvpa.analyses.advice.reference_inputs import chosen, method_figure
from xlvpa.analyses.advice.releases import RELEASE, releases_from
from xlvpa.analyses.declaration import Analysis, Request
from xlvpa.analyses.dotted_keys import options_for
from xlvpa.analyses.outcome import Figure, Outcome, ResultTable
from xlvpa.analyses.sample_tables import table_of
from xlvpa.core import terms
from xlvpa.core.errors import EstimationError
from xlvpa.core.options import as_cell
from xlvpa.core.text import Text
from xlvpa.methods.advice.levels import Basis, basis_of
from xlvpa.methods.advice.options import AVERAGE_OPTIONS, PAIR_OPTIONS
from xlvpa.methods.advice.projection.plan import PLAN_OPTIONS, Plan
from xlvpa.methods.advice.recruitment.choices import FIT_OPTIONS
from xlvpa.methods.advice.recruitment.fit import fit_recruitment
from xlvpa.methods.advice.recruitment.pairs import pairs_of
from xlvpa.methods.advice.recruitment.variation import RESAMPLING, variation_of
from xlvpa.methods.advice.vpa_schedule import schedule_of
from xlvpa.workbook.inputs.model_info import SHEET, read_analysis_keys
from xlvpa.workbook.inputs.model_info_page import model_info_page, settings_edit

_DIGITS = 8


def run(request: Request) -> Outcome:
    fit, job = request.fit(), request.job()
    keys = read_analysis_keys(job.book) if job.book else job.analysis_keys
    before = options_for(project.ANALYSIS, keys)
    options = _for_estimating(request, before)
    plan = replace(Plan(**chosen(options, PLAN_OPTIONS)), constant_f=None)
    pairs = pairs_of(fit, **chosen(options, PAIR_OPTIONS), releases=releases_from(request))
    recruitment = fit_recruitment(pairs, **chosen(options, FIT_OPTIONS))
    schedule = schedule_of(fit, **chosen(options, AVERAGE_OPTIONS))
    basis = basis_of(plan, schedule, recruitment, request.progress)
    if basis.msy is None and plan.target is None:
        raise EstimationError(*basis.warnings, _NEEDS_TARGET)
    adopted = _adopted(plan, basis)
    written = _keys_to_write(options, adopted, before)
    grid = job.book.sheet(SHEET) if job.book else model_info_page(job.settings, keys).grid()
    figures = [
        Figure("last_year", Text("From the VPA up to", "VPA の最終年"), fit.years[-1]),
        method_figure(basis.msy),
        *figures_of(**{key: adopted[key] for key in ESTIMATED[:3] if adopted[key]}),
        *figures_of(**vars(basis.levels)),
    ]
    replaced = [_REPLACED] if any(before[key] for key in ESTIMATED) else []
    outcome = Outcome(
        figures,
        [_changes(written, before)],
        warnings=[*replaced, *recruitment.warnings, *basis.warnings],
        pages=[settings_edit(grid, job.settings, written)],
    )
    return in_units(outcome + control_rule(basis.levels, plan.beta), fit.settings.units)


def _for_estimating(request: Request, before: dict[str, Any]) -> dict[str, Any]:
    """The options of `project`, under those given here and without what was adopted."""
    options = before | dict(request.options) | dict.fromkeys(ESTIMATED)
    if before["fmsy_at_age"]:
        # Those that an earlier adoption wrote are not the user's own.
        options |= {
            key: None
            for key in MAY_BE_GIVEN
            if options[key] == before[key] and f"adopt.{key}" not in request.job().analysis_keys
        }
    return options


def _keys_to_write(
    options: dict[str, Any], adopted: dict[str, Any], before: dict[str, Any]
) -> dict[str, Any]:
    after = options | adopted | {"fmsy": None}
    written = {
        f"project.{key}": value[0] if isinstance(value, tuple) and len(value) == 1 else value
        for key, value in after.items()
        if value != before[key] or (key in adopted and value is not None)
    }
    return written | {
        f"adopt.{key}": options[key] for key in MAY_BE_GIVEN if options[key] is not None
    }


def _adopted(plan: Plan, basis: Basis) -> dict[str, Any]:
    recruitment = basis.recruitment
    members = recruitment.averaged or ((1.0, recruitment),)
    parts = [variation_of(one, plan.noise).parts[0][1] for _, one in members]
    levels, has_rho = basis.levels, recruitment.choices.has_rho or plan.noise == "autocorrelated"
    return {
        "model": recruitment.choices.model,
        "model_weights": _rounded(weight for weight, _ in recruitment.averaged) or None,
        "curve": _rounded(x for part in parts for x in (part.curve.alpha, part.curve.beta)),
        "curve_sd": None if plan.noise in RESAMPLING else _rounded(part.sd for part in parts),
        "curve_rho": _rounded(part.rho for part in parts) if has_rho else None,
        "fmsy_at_age": _rounded(basis.at_msy.at_age(levels.Fmsy)),
        **{key: _rounded([getattr(levels, key)])[0] for key in ("target", "limit", "ban")},
    }


def _rounded(values: Iterable[float]) -> tuple[float, ...]:
    return tuple(float(f"{value:.{_DIGITS}g}") for value in values)


def _changes(written: Mapping[str, Any], before: Mapping[str, Any]) -> ResultTable:
    rows = [
        (key, as_cell(value), as_cell(before[name]) if command == "project" else None)
        for key, value in written.items()
        for command, name in [key.split(".")]
    ]
    title, earlier = Text("For 'model_info'", "'model_info' に入力する値"), Text("Before", "変更前")
    return table_of("settings", title, rows, key=terms.SETTINGS, value=terms.VALUE, before=earlier)


_NEEDS_TARGET = Text(
    "With no MSY there is no target to adopt. Give target.",
    "MSY がないため目標管理基準値を求められません。「目標管理基準値（target）」を"
    "指定してください。",
)
_REPLACED = Text(
    "Values had already been adopted, and this year's estimates replace them. In a yearly update, "
    "keep them and just run project.",
    "採用済みの値を今回の推定値で置き換えます。毎年の更新では置き換えず、そのまま「将来予測と "
    "ABC」を実行してください。",
)

ANALYSIS = Analysis(
    command="adopt",
    title=Text("Adopt the reference points", "再生産関係と管理基準値の採用"),
    help=Text(
        "Write this year's stock-recruit curve, Fmsy at age and levels into 'model_info', so that "
        "later projections keep them while the VPA is updated.",
        "今回推定した再生産関係、年齢別 Fmsy、管理基準値を 'model_info' に書き込み、翌年以降に "
        "VPA を更新しても将来予測で同じ値を使うようにします。",
    ),
    result_sheet="AdoptionResult",
    further_inputs=(RELEASE,),
    inherits=("project", *project.ANALYSIS.inherits),
    options=OPTIONS["adopt"],
    functions=(),
    run=run,
)

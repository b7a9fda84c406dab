"""Age-structured MSY and Fmed, from tables or from the VPA, and the VPA's standing against it."""

from xlvpa.analyses.advice.kobe_parts import kobe_parts
from xlvpa.analyses.advice.labels import CATCH, columns, figures_of, in_units
from xlvpa.analyses.advice.options import OPTIONS
from xlvpa.analyses.advice.recruit_tables import curves_in_use
from xlvpa.analyses.advice.reference_inputs import (
    BY_AGE,
    PAIRS,
    chosen,
    curve_figures,
    method_figure,
    pairs_from,
    schedule_from,
    source_figure,
    uses,
)
from xlvpa.analyses.advice.releases import RELEASE
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Curve, Figure, Outcome, ResultTable
from xlvpa.analyses.sample_tables import table_of
from xlvpa.core import terms
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.methods.advice.kobe import kobe
from xlvpa.methods.advice.msy import BAN_SHARE, LIMIT_SHARE, Msy, msy
from xlvpa.methods.advice.options import FMSY_AT_AGE, NOISE_OPTIONS
from xlvpa.methods.advice.per_recruit import f_replacing
from xlvpa.methods.advice.recruitment.choices import FIT_OPTIONS
from xlvpa.methods.advice.recruitment.fit import fit_recruitment
from xlvpa.spreadsheet.plot import Plot
from xlvpa.tables.columns import InputTable


def run(request: Request) -> Outcome:
    options = request.options
    tabled, unused = _tables_used(request)
    try:
        pairs = pairs_from(request, tabled[PAIRS])
        schedule = schedule_from(request, tabled[BY_AGE])
    except InputError as error:
        raise InputError(*error.problems, *unused) from None
    recruitment = fit_recruitment(pairs, **chosen(options, FIT_OPTIONS))
    result = msy(
        schedule,
        recruitment,
        method=options["msy_method"],
        **chosen(options, (*NOISE_OPTIONS, FMSY_AT_AGE)),
        progress=request.progress,
    )
    fmed = f_replacing(schedule, pairs)
    status = Outcome()
    if not any(tabled.values()):
        status = kobe_parts(kobe(request.fit(), result.schedule, result.Fmsy, result.SSBmsy))
    figures = [
        method_figure(result),
        *_figures(result),
        *figures_of(Fmed=fmed.F, Fcurrent=schedule.current_F),
        *status.figures,
        *curve_figures(recruitment),
        *(source_figure(*entry) for entry in tabled.items()),
    ]
    warnings = [*unused, *recruitment.warnings, *result.warnings, *filter(None, [fmed.absent])]
    curves = curves_in_use(recruitment, recruitment.futures)
    tables = [_levels(result), *curves, *status.tables, _curve(result)]
    outcome = Outcome(figures, tables, [*_PLOTS, *status.plots], [*warnings, *status.warnings])
    return outcome if all(tabled.values()) else in_units(outcome, request.settings().units)


def _tables_used(request: Request) -> tuple[dict[InputTable, bool], list[Text]]:
    """One table alone is mixed with the VPA only on request, since their units may differ."""
    both = uses(request, PAIRS) and uses(request, BY_AGE)
    tabled = {table: uses(request, table, unasked=both) for table in (PAIRS, BY_AGE)}
    unused = [
        Text(
            f"The table '{table.title.en}' was not used. msy takes it along with a table "
            f"'{other.title.en}' (sheet '{other.sheet}'), or along with the VPA if "
            f"msy.{table.sheet}_source is table and their units agree.",
            f"「{table.title.ja}」の表は使っていません。使うには、「{other.title.ja}」の表"
            f"（シート '{other.sheet}'）も用意するか、単位を VPA とそろえて "
            f"msy.{table.sheet}_source を table にしてください。",
        )
        for table, other in ((PAIRS, BY_AGE), (BY_AGE, PAIRS))
        if uses(request, table) and not tabled[table]
    ]
    return tabled, unused


def _figures(result: Msy) -> list[Figure]:
    percent = float(result.schedule.percent_spr(result.Fmsy))
    crash = Text("Fcrash (the stock dies out)", "Fcrash（維持の限界）")
    return [
        *figures_of(MSY=result.MSY, Fmsy=result.Fmsy),
        Figure("SSBmsy", Text("Spawning biomass at MSY", "MSY での親魚量"), result.SSBmsy),
        Figure("Rmsy", Text("Recruits at MSY", "MSY での加入量"), result.Rmsy),
        Figure("percent_SPR", Text("%SPR at MSY", "MSY での %SPR"), percent),
        Figure("SSB0", Text("Unfished spawning biomass", "漁獲がないときの親魚量"), result.SSB0),
        Figure("Fcrash", crash, result.Fcrash),
    ]


def _levels(result: Msy) -> ResultTable:
    rows = [
        (Text("Target (MSY)", "目標管理基準値（MSY）"), result.SSBmsy, 1),
        (Text("Limit (60% of MSY)", "限界管理基準値（MSY の 60%）"), result.limit, LIMIT_SHARE),
        (Text("Ban (10% of MSY)", "禁漁水準（MSY の 10%）"), result.ban, BAN_SHARE),
    ]
    rows = [(name, ssb, share * result.MSY) for name, ssb, share in rows]
    title = Text("Levels of spawning biomass", "親魚量の管理基準値")
    return table_of("levels", title, rows, name=terms.LEVEL, ssb=terms.SSB, catch=CATCH)


def _curve(result: Msy) -> ResultTable:
    fields = columns(F=result.F, catch=result.catch, ssb=result.ssb, recruits=result.recruits)
    return ResultTable("curve", Text("In the long run", "長期的な平衡状態"), fields)


_LEVELS = Curve("levels", "ssb", "catch", "points", Text("Ban, limit, target", "禁漁・限界・目標"))
_AGAINST_SSB = Text("Yield against spawning biomass", "親魚量と持続生産量")
_PLOTS = (
    Plot(Text("Yield against F", "F と持続生産量"), "F", CATCH, [Curve("curve", "F", "catch")]),
    Plot(_AGAINST_SSB, terms.SSB, CATCH, [Curve("curve", "ssb", "catch"), _LEVELS]),
)

ANALYSIS = Analysis(
    command="msy",
    title=Text("Maximum sustainable yield", "最大持続生産量（MSY）"),
    help=Text(
        "MSY, Fmsy, Fmed and the target, limit and ban levels of an age-structured stock.",
        "年齢構成のある資源の MSY、Fmsy、Fmed と、目標・限界管理基準値、禁漁水準を求めます。",
    ),
    inputs=(PAIRS, BY_AGE),
    further_inputs=(RELEASE,),
    inherits=("recruit", "per_recruit"),
    options=OPTIONS["msy"],
    functions=(
        CellFunction(
            "VPA_MSY",
            Text(
                "MSY, Fmsy, the spawning biomass at MSY, and Fmed.",
                "MSY、Fmsy、MSY での親魚量、Fmed を返します。",
            ),
            arguments=("model", "errors"),
            without=("msy_method",),
        ),
    ),
    run=run,
)

"""What makes a projection doubtful: terms that could not be met, and sizes never seen."""

from collections.abc import Iterator

import numpy as np

from xlvpa.core.text import Text
from xlvpa.methods.advice.levels import Levels
from xlvpa.methods.advice.options import LARGEST_F
from xlvpa.methods.advice.projection.by_year import MaybeList
from xlvpa.methods.advice.projection.future import Future
from xlvpa.methods.advice.projection.plan import PLAN_OPTIONS, Plan
from xlvpa.methods.advice.projection.runs import Runs
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.vpa.results import Fit, catch_in_weight

#: Multiples of the largest seen, above which spawning biomass and the ABC are extrapolated.
_FAR_SSB, _FAR_ABC = 5, 2
#: A given level this many times off all the spawning biomass seen suggests another unit.
_OTHER_UNIT = 20
_LASTING_RHO = 0.9


def projection_cautions(
    fit: Fit, plan: Plan, future: Future, levels: Levels, runs: Runs
) -> list[Text]:
    return [
        *_read_as_one_number(plan),
        *_unused_years(plan, future),
        *_recruitment(future),
        *_levels(fit, plan, levels),
        *_extrapolated(fit, future, runs),
        *_terms_not_met(plan, future, levels, runs),
    ]


def _read_as_one_number(plan: Plan) -> Iterator[Text]:
    for option in PLAN_OPTIONS:
        if isinstance(value := getattr(plan, option.key), MaybeList):
            said = option.said()
            words = Text(
                f"{said.en} takes one number for every year, so it was read as {value:.12g}, not "
                "as a list. If that is meant, type it without the comma.",
                f"{said.ja}は毎年同じ1つの値のため、年ごとの値ではなく {value:.12g} と読みました。"
                "この値でよければ、コンマなしで入力してください。",
            )
            yield words + (_CATCH_BY_YEAR if option.key == "interim_catch" else "")


def _unused_years(plan: Plan, future: Future) -> Iterator[Text]:
    """Last year's settings may name years that have now passed."""
    last = future.first_year + plan.years - 1
    for key, skipped in (("beta_by_year", future.abc_step), ("catch_by_year", 0)):
        first = future.first_year + skipped
        if unused := [year for year in getattr(plan, key) or () if not first <= year <= last]:
            yield Text(
                f"{key} was not used for {some(unused)}: it applies from {first} to {last}.",
                f"{key} の {some(unused)} 年の値は使っていません。適用できるのは "
                f"{first}〜{last}年です。",
            )


def _recruitment(future: Future) -> Iterator[Text]:
    variation, choices = future.variation, future.recruitment.choices
    if variation.lognormal:
        if choices.curve and not choices.curve_sd:
            yield _SD_NOT_ADOPTED
        if any(abs(part.rho) > _LASTING_RHO for _, part in variation.parts):
            yield _NEVER_RETURNS
    if future.added and not future.recruitment.pairs.stocking and not choices.curve:
        yield _COUNTED_TWICE


def _levels(fit: Fit, plan: Plan, levels: Levels) -> Iterator[Text]:
    if levels.limit > levels.target:
        yield (
            Text(
                f"The limit level, {levels.limit:.6g}, is above the target, {levels.target:.6g}. ",
                f"限界管理基準値 {levels.limit:.6g} が目標管理基準値 {levels.target:.6g} を"
                "上回っています。",
            )
            + _SAME_UNIT
        )
    low, high = np.nanmin(fit.ssb), np.nanmax(fit.ssb)
    for key in ("target", "limit"):
        if (level := getattr(plan, key)) and not low / _OTHER_UNIT < level < high * _OTHER_UNIT:
            yield (
                Text(
                    f"{key} is {level:.6g}, far from the spawning biomass seen, {low:.4g} to "
                    f"{high:.4g}. ",
                    f"{key} の {level:.6g} は、過去の親魚量（{low:.4g}〜{high:.4g}）から大きく"
                    "離れています。",
                )
                + _SAME_UNIT
            )


def _extrapolated(fit: Fit, future: Future, runs: Runs) -> Iterator[Text]:
    if (times := runs.ssb.mean(axis=0).max() / np.nanmax(fit.ssb)) > _FAR_SSB:
        yield Text(
            f"The projected spawning biomass reaches {times:.3g} times the largest observed. "
            "Those years are an extrapolation, and no forecast.",
            f"予測した親魚量が過去最大の {times:.3g} 倍に達します。その期間の値は外挿であり、"
            "予測としては使えません。",
        )
    largest = catch_in_weight(fit).max()
    if (times := runs.catch[:, future.abc_step].mean() / largest) > _FAR_ABC:
        yield Text(
            f"The ABC is {times:.3g} times the largest catch so far. Check the VPA's last "
            "years and Fmsy before using it.",
            f"ABC が過去最大の漁獲量の {times:.3g} 倍です。使う前に、VPA の直近年の推定値と "
            "Fmsy を確認してください。",
        )


def _terms_not_met(plan: Plan, future: Future, levels: Levels, runs: Runs) -> Iterator[Text]:
    keys = ("interim_catch", "catch_by_year", "catch_change", "most_carried_share")
    terms = ", ".join(key for key in keys if getattr(plan, key))
    managed = slice(future.abc_step, None)
    banned = ((runs.ssb[:, managed] < levels.ban) & (runs.F[:, managed] > 0)).any(axis=1).mean()
    if terms and banned and plan.constant_f is None:
        yield Text(
            f"In {banned:.1%} of the runs the stock is fished below the ban level, to meet "
            f"{terms}.",
            f"{banned:.1%} の試行で、{terms} を満たすために禁漁水準を下回っても漁獲しています。",
        )
    if terms and (short := (runs.F >= LARGEST_F).any(axis=1).mean()):
        yield (
            Text(
                f"In {short:.1%} of the runs {terms} asks for more than F = {LARGEST_F:g} can "
                "take, so less was caught. ",
                f"{short:.1%} の試行で、{terms} による漁獲量を F = {LARGEST_F:g} でも獲りきれず、"
                "漁獲量が少なくなっています。",
            )
            + (_SAME_UNIT if plan.interim_catch or plan.catch_by_year else "")
        )


_CATCH_BY_YEAR = Text(
    " For a catch that differs by year, use catch_by_year, as in 2026=500, 2027=600.",
    "年ごとに違う漁獲量は「年ごとに固定する漁獲量（catch_by_year）」に 2026=500, 2027=600 の形で"
    "指定します。",
)
_SAME_UNIT = Text(
    "Weights must be given in the unit of the VPA's biomass.",
    "重量の単位は VPA の資源量に合わせてください。",
)
_SD_NOT_ADOPTED = Text(
    "curve is given without curve_sd, so the SD of recruitment is that of this VPA's residuals.",
    "「採用済みの加入変動の標準偏差（curve_sd）」の指定がないため、"
    "加入変動の標準偏差は今回の VPA の残差から求めました。",
)
_NEVER_RETURNS = Text(
    f"The autocorrelation of recruitment is above {_LASTING_RHO}, so recruits hardly return to the "
    "curve, and the long run is poorly determined. Consider regimes.",
    f"加入変動の自己相関が {_LASTING_RHO} を超えており、加入量が再生産曲線にほとんど戻らないため、"
    "長期の予測は不確かです。regimes を検討してください。",
)
_COUNTED_TWICE = Text(
    "added_recruits comes on top of a curve fitted to all the recruits. If fish were released in "
    "the past too, they count twice: add a sheet 'release' with the headers year and share.",
    "すべての加入量に当てはめた再生産曲線に"
    "「将来の各年に加入する放流魚の尾数（added_recruits）」を加えています。過去にも放流していた"
    "場合は二重に数えるため、見出し（年、混入率）のあるシート 'release' を追加してください。",
)

"""What the separable VPA says where the catch does not determine it."""

from xlvpa.core.errors import EstimationError
from xlvpa.core.text import Text
from xlvpa.methods.models.separable_model import BELIEVABLE_F, PROFILE_F, SeparableModel


def no_minimum() -> EstimationError:
    return EstimationError.saying(
        "The catch at age alone does not determine the last year's F: the fit has no minimum "
        f"between F = {BELIEVABLE_F[0]:g} and {BELIEVABLE_F[1]:g}. Give separable.terminal_f, for "
        "example from the tuned VPA.",
        f"年齢別漁獲尾数だけでは最近年の F が決まりません（F = {BELIEVABLE_F[0]:g}〜"
        f"{BELIEVABLE_F[1]:g} に最小値がありません）。チューニング VPA の結果などを "
        "separable.terminal_f に指定してください。",
    )


def poorly_determined(interval: tuple[float, float], terminal_f: float | None) -> Text:
    if terminal_f is not None:
        return Text(
            "Even with separable.terminal_f given, the selectivity or some years' F are poorly "
            "determined.",
            "separable.terminal_f を与えても、選択率または一部の年の F の推定精度が低いままです。",
        )
    low = f"{interval[0]:.2g}" if interval[0] > 0 else f"<{PROFILE_F[0]:g}"
    high = f"{interval[1]:.2g}" if interval[1] > 0 else f">{PROFILE_F[-1]:g}"
    return Text(
        f"The last year's F is poorly determined by the catch alone (95% interval {low} to "
        f"{high}), and so are the recent numbers. Give separable.terminal_f, or use the tuned VPA.",
        f"漁獲尾数だけでは最近年の F の推定精度が低く（95% 区間 {low}〜{high}）、近年の資源尾数も"
        "不確かです。separable.terminal_f を与えるか、チューニング VPA を使ってください。",
    )


def zeros_left_out(model: SeparableModel) -> tuple[Text, ...]:
    zeros = int((model.fished & ~model.used).sum())
    warning = Text(
        f"{zeros} catches of 0 have no logarithm, and were left out of the fit.",
        f"漁獲尾数が 0 の {zeros} 個のセルは対数をとれないため、あてはめから除きました。",
    )
    return (warning,) if zeros else ()


def held_oldest(ratio: float) -> Text:
    return Text(
        "The catch does not determine the selectivity of the oldest age, so its ratio to that of "
        f"the age below is held at {ratio:g}. The result rests on this; oldest_ratio changes it.",
        f"漁獲尾数だけでは最高齢の選択率が決まらないため、1歳下の {ratio:g} 倍に固定しました。"
        "結果はこの仮定に左右されます（oldest_ratio で変更できます）。",
    )


def held_terminal(F: float) -> Text:
    return Text(
        "The last year's F is poorly determined: the catch at age alone gives it no minimum. It "
        f"is held at the VPA's {F:.3g}, so this result is no check on the VPA's level. "
        "separable.terminal_f changes it.",
        f"年齢別漁獲尾数だけでは最近年の F が決まりません（最小値がありません）。VPA の値 {F:.3g} "
        "に固定したため、この結果は VPA の資源水準の検証にはなりません（separable.terminal_f で変"
        "更できます）。",
    )

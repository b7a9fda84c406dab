"""The choices in fitting a stock-recruit curve, and which of them cannot go together."""

from collections.abc import Iterator
from dataclasses import dataclass

from xlvpa.core.errors import InputError
from xlvpa.core.options import (
    choice,
    declared,
    declared_options,
    number,
    parse_options,
    several,
    whole,
)
from xlvpa.core.text import Text
from xlvpa.methods.advice.options import ERRORS, LARGEST_RHO, MODEL, naming


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The arguments of `fit_recruitment`, checked."""

    model: str = MODEL.default
    errors: str = ERRORS.default
    autocorrelation: str | None = declared(
        choice("none", "two_step", "joint"),
        None,
        "Autocorrelation of the residuals: estimated after the curve, or together with it",
        "残差の自己相関の推定法（two_step: 二段階推定、joint: 同時推定）",
    )
    fixed_break: float | None = declared(
        number(0, above=True),
        None,
        "Spawners at which to fix the hockey stick's break",
        "ホッケー・スティックの折れ点を固定する親魚量",
    )
    regimes: tuple[int, ...] | None = declared(
        several(whole()), None, "First year of each later regime", "2番目以降の各レジームの開始年"
    )
    future_regime: int | None = declared(
        whole(1),
        None,
        "Regime of the future, counted from 1 (the last)",
        "将来に仮定するレジームの番号（1 から数える。省略時は最後）",
    )
    models: tuple[str, ...] | None = declared(
        several(MODEL.kind),
        None,
        "Curves to average, in place of model",
        "モデル平均に使う再生産曲線（model の代わり）",
    )
    model_weights: tuple[float, ...] | None = declared(
        several(number(0)),
        None,
        "Weight of each of those curves (Akaike weights)",
        "モデル平均での各曲線の重み（省略時は赤池重み）",
    )
    curve: tuple[float, ...] | None = declared(
        several(number(0)),
        None,
        "Adopted a and b of the curve, as recruit prints them (estimated)",
        "採用済みの再生産曲線の a, b（recruit の結果と同じ形式。省略時は推定）",
    )
    curve_sd: tuple[float, ...] | None = declared(
        several(number(0, 3)),
        None,
        "Adopted SD of each year's new deviation of log recruits (estimated)",
        "採用済みの加入変動の標準偏差（自己相関を除いた値。省略時は推定）",
    )
    curve_rho: tuple[float, ...] | None = declared(
        several(number(-LARGEST_RHO, LARGEST_RHO)),
        None,
        "Adopted autocorrelation of log recruits",
        "採用済みの加入変動の自己相関係数",
    )

    def __post_init__(self) -> None:
        for key, value in parse_options(FIT_OPTIONS, vars(self)).items():
            object.__setattr__(self, key, value)
        refuse([*self._wrong_counts(), *self._clashes()])

    @property
    def in_use(self) -> tuple[str, ...]:
        """The models that are averaged, or else the one."""
        return self.models or (self.model,)

    @property
    def has_rho(self) -> bool:
        return self.autocorrelation in ("two_step", "joint") or any(self.curve_rho or ())

    def _wrong_counts(self) -> Iterator[tuple[object, Text]]:
        for key, each in (("curve", 2), ("curve_sd", 1), ("curve_rho", 1), ("model_weights", 1)):
            given, length = getattr(self, key), each * len(self.in_use)
            remedy = Text(
                f"Give {length} value(s) in {key}: {each} for each curve.",
                f"{key} には {length} 個の値（曲線ごとに {each} 個）を指定してください。",
            )
            yield given and len(given) != length, remedy
        future, last = self.future_regime or 1, len(self.regimes or ()) + 1
        remedy = Text(
            f"future_regime is {future}, but regimes makes only {last}. Give the first year of "
            "each later regime in regimes.",
            f"{said('future_regime').ja}が {future} ですが、レジームは {last} 個です。"
            f"{said('regimes').ja}を指定してください。",
        )
        yield future > last, remedy

    def _clashes(self) -> list[tuple[object, Text]]:
        models, regimes, adopted = self.in_use, self.regimes or (), self.curve or ()
        stick = "hockey_stick"
        breaks = [b for model, b in zip(models, adopted[1::2], strict=False) if model == stick]
        return [
            (list(regimes) != sorted(set(regimes)), _RISING_YEARS),
            (len(set(models)) < len(models), _EACH_MODEL_ONCE),
            (self.model_weights and not (self.models and any(self.model_weights)), _WEIGHTS),
            (not all([*adopted[::2], *breaks]), _POSITIVE_CURVE),
            (adopted and self.models and not self.model_weights, _ADOPTED_WEIGHTS),
            (self.fixed_break and stick not in models, _BREAK_OF_A_STICK),
            (self.autocorrelation == "joint" and self.errors != "log", _JOINT_NEEDS_LOG),
            (self.autocorrelation == "none" and self.has_rho, _RHO_UNWANTED),
            (regimes and self.has_rho, NO_RHO_IN_REGIMES),
        ]


FIT_OPTIONS = (MODEL, ERRORS, *declared_options(Choices))
said = naming(FIT_OPTIONS)


def refuse(faults: list[tuple[object, Text]]) -> None:
    """Raise InputError with the message of every condition that holds."""
    if found := [message for holds, message in faults if holds]:
        raise InputError(*found)


NO_RHO_IN_REGIMES = Text(
    "Regimes and autocorrelation both explain runs of good and poor years. Use one of them.",
    "レジームと自己相関は、どちらも加入の良否が続くことを表すため併用できません。"
    "どちらか一方にしてください。",
)
_RISING_YEARS = Text(
    "Give the years in regimes in rising order, each once.",
    f"{said('regimes').ja}は、重複なく古い順に指定してください。",
)
_EACH_MODEL_ONCE = Text(
    "Name each curve once in models.", "models には同じ曲線を1回だけ指定してください。"
)
_WEIGHTS = Text(
    "model_weights needs the curves in models, and a weight above 0.",
    f"{said('model_weights').ja}には、{said('models').ja}の指定と、0 より大きい重みが必要です。",
)
_ADOPTED_WEIGHTS = Text(
    "Adopted curves are averaged with adopted weights. Give model_weights.",
    f"採用済みの曲線をモデル平均するには、{said('model_weights').ja}も指定してください。",
)
_POSITIVE_CURVE = Text(
    "In curve, a must be above 0, and so must the break b of a hockey stick.",
    "curve の a と、ホッケー・スティックの折れ点 b は 0 より大きい値にしてください。",
)
_BREAK_OF_A_STICK = Text(
    "Only the hockey stick has a break. Remove fixed_break, or use model = hockey_stick.",
    f"折れ点があるのはホッケー・スティック型だけです。{said('fixed_break').ja}を消すか、"
    f"{said('model', 'hockey_stick').ja}にしてください。",
)
_JOINT_NEEDS_LOG = Text(
    "autocorrelation = joint needs errors = log. With other errors, use two_step.",
    f"{said('autocorrelation', 'joint').ja}は{said('errors', 'log').ja}でのみ使えます。"
    "ほかの誤差分布では「二段階推定」を使ってください。",
)
_RHO_UNWANTED = Text(
    "curve_rho is given, but autocorrelation is none. Remove one of them.",
    f"{said('curve_rho').ja}が指定されていますが、{said('autocorrelation').ja}が「なし」です。"
    "どちらかを消してください。",
)

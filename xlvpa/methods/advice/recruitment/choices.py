"""The choices in fitting a stock-recruit curve, and which of them cannot go together."""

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
from xlvpa.methods.advice.options import ERRORS, LARGEST_RHO, MODEL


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

    def _wrong_counts(self) -> list[tuple[object, Text]]:
        count, regimes = len(self.models or [self.model]), self.regimes or ()
        wanted = {"curve": 2 * count} | dict.fromkeys(
            ("curve_sd", "curve_rho", "model_weights"), count
        )
        faults: list[tuple[object, Text]] = [
            (
                len(getattr(self, key) or range(length)) != length,
                Text(
                    f"Give {length} value(s) in {key}: {length // count} for each curve.",
                    f"{key} には {length} 個の値（曲線ごとに {length // count} 個）を"
                    "指定してください。",
                ),
            )
            for key, length in wanted.items()
        ]
        last = len(regimes) + 1
        return [
            *faults,
            (
                (self.future_regime or 1) > last,
                Text(
                    f"future_regime is {self.future_regime}, but regimes makes only {last}. Give "
                    "the first year of each later regime in regimes.",
                    "「将来に仮定するレジームの番号（future_regime）」が "
                    f"{self.future_regime} ですが、レジームは {last} 個です。"
                    "「2番目以降の各レジームの開始年（regimes）」を指定してください。",
                ),
            ),
            (list(regimes) != sorted(set(regimes)), _RISING_YEARS),
            (self.models and len(set(self.models)) < count, _EACH_MODEL_ONCE),
            (self.model_weights and not (self.models and any(self.model_weights)), _WEIGHTS),
        ]

    def _clashes(self) -> list[tuple[object, Text]]:
        models, rho = self.models or (self.model,), any(self.curve_rho or ())
        adopted, stick = self.curve or (), "hockey_stick"
        breaks = [b for model, b in zip(models, adopted[1::2], strict=False) if model == stick]
        return [
            (not all([*adopted[::2], *breaks]), _POSITIVE_CURVE),
            (adopted and self.models and not self.model_weights, _ADOPTED_WEIGHTS),
            (self.fixed_break and stick not in models, _BREAK_OF_A_STICK),
            (self.autocorrelation == "joint" and self.errors != "log", _JOINT_NEEDS_LOG),
            (self.autocorrelation == "none" and rho, _RHO_UNWANTED),
            (
                self.regimes and (rho or self.autocorrelation not in (None, "none")),
                NO_RHO_IN_REGIMES,
            ),
        ]


FIT_OPTIONS = (MODEL, ERRORS, *declared_options(Choices))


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
    "「2番目以降の各レジームの開始年（regimes）」は、重複なく古い順に指定してください。",
)
_EACH_MODEL_ONCE = Text(
    "Name each curve once in models.", "models には同じ曲線を1回だけ指定してください。"
)
_WEIGHTS = Text(
    "model_weights needs the curves in models, and a weight above 0.",
    "「モデル平均での各曲線の重み（model_weights）」には、"
    "「モデル平均に使う再生産曲線（models）」の指定と、0 より大きい重みが必要です。",
)
_ADOPTED_WEIGHTS = Text(
    "Adopted curves are averaged with adopted weights. Give model_weights.",
    "採用済みの曲線をモデル平均するには、"
    "「モデル平均での各曲線の重み（model_weights）」も指定してください。",
)
_POSITIVE_CURVE = Text(
    "In curve, a must be above 0, and so must the break b of a hockey stick.",
    "curve の a と、ホッケー・スティックの折れ点 b は 0 より大きい値にしてください。",
)
_BREAK_OF_A_STICK = Text(
    "Only the hockey stick has a break. Remove fixed_break, or use model = hockey_stick.",
    "折れ点があるのはホッケー・スティック型だけです。"
    "「ホッケー・スティックの折れ点を固定する親魚量（fixed_break）」を消すか、"
    "「再生産曲線（model）= ホッケー・スティック」にしてください。",
)
_JOINT_NEEDS_LOG = Text(
    "autocorrelation = joint needs errors = log. With other errors, use two_step.",
    "「残差の自己相関の推定法（autocorrelation）= 同時推定」は「誤差分布（errors）= 対数正規」"
    "でのみ使えます。ほかの誤差分布では「二段階推定」を使ってください。",
)
_RHO_UNWANTED = Text(
    "curve_rho is given, but autocorrelation is none. Remove one of them.",
    "「採用済みの加入変動の自己相関係数（curve_rho）」が指定されていますが、"
    "「残差の自己相関の推定法（autocorrelation）」が「なし」"
    "です。どちらかを消してください。",
)

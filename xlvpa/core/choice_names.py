"""What the choices of options, and the words in results, are called on a sheet.

Workbooks hold these names, so one that is reworded goes into `spelling.FORMER_NAMES`. A name has no
comma, since it stands in lists.
"""

from xlvpa.core import terms
from xlvpa.core.text import Text

#: A word with another sense in one option is named there, as in `choice("mean", mean=Text(...))`.
CHOICE_NAMES = {
    "true": Text("Yes", "はい"),
    "false": Text("No", "いいえ"),
    "none": Text("None", "なし"),
    "auto": Text("Automatic", "自動"),
    "all": Text("All", "すべて"),
    "best": Text("Best by AIC", "AIC で選択"),
    "default": Text("Default", "既定値"),
    # The VPA
    "numbers": terms.NUMBERS,
    "biomass": terms.BIOMASS,
    "ssb": terms.SSB,
    "recruitment": Text("Recruitment", "加入量"),
    "pope": Text("Pope", "Pope の近似式"),
    "baranov": Text("Baranov", "Baranov の式"),
    "dynamic": Text("Dynamic", "非定常"),
    "dynamic_exact": Text("Dynamic and exact", "非定常（厳密解）"),
    "steady": Text("Steady state", "定常"),
    "steady_pope": Text("Steady state by Pope", "定常（Pope の近似）"),
    "mean_selectivity": Text("Mean of the selectivities", "各年の選択率の平均"),
    "mean_f": Text("Selectivity of the mean F", "平均 F の選択率"),
    "log_ls": Text("Least squares on logs", "対数の最小二乗法"),
    "ml": Text("Maximum likelihood", "最尤法"),
    "ls": Text("Least squares", "最小二乗法"),
    "parametric": Text("Parametric", "パラメトリック"),
    "residual": Text("Residual", "残差の復元抽出"),
    "macro": Text("As the legacy macro", "旧マクロの方法"),
    # Advice
    "hockey_stick": Text("Hockey stick", "ホッケー・スティック"),
    "ricker": Text("Ricker", "リッカー"),
    "beverton_holt": Text("Beverton-Holt", "ベバートン・ホルト"),
    "log": Text("Normal on logs", "対数正規"),
    "normal": Text("Normal", "正規"),
    "laplace": Text("Laplace on logs", "最小絶対値法"),
    "two_step": Text("In two steps", "二段階推定"),
    "joint": Text("Joint", "同時推定"),
    "equilibrium": Text("Equilibrium", "平衡状態"),
    "stochastic": Text("Long-run mean", "加入変動のもとでの長期平均"),
    "lognormal": Text("Lognormal", "対数正規"),
    "autocorrelated": Text("Autocorrelated", "自己相関あり"),
    "resampled": Text("Resampled residuals", "残差のリサンプリング"),
    "backward": Text("Backward resampling", "バックワード・リサンプリング"),
    "table": Text("Table", "表"),
    "vpa": terms.VPA,
    "recent": Text("Recent mean", "直近の平均"),
    "Fcurrent": Text("Fcurrent", "現状の F"),
    "adopted": Text("Adopted", "採用済み"),
    "estimated": Text("Estimated", "推定"),
    "regimes": Text("Regimes", "レジームあり"),
    "average": Text("Model average", "モデル平均"),
    "pass": Text("Pass", "問題なし"),
    "caution": Text("Caution", "要注意"),
    "not_run": Text("Not run", "未実施"),
    "green": Text("Green", "緑"),
    "yellow": Text("Yellow", "黄"),
    "orange": Text("Orange", "橙"),
    "red": Text("Red", "赤"),
    # Samples
    "t": terms.TONNE,
    "delta": Text("Delta-lognormal", "デルタ型"),
    "log_linear": Text("Log-linear", "片対数の直線"),
    "linear": Text("Linear", "直線"),
    "power": Text("Power", "べき乗"),
    "regression": Text("Regression", "回帰法"),
    "proportional": Text("Proportional", "比例法"),
    "fraser_lee": Text("Fraser-Lee", "フレーザー・リー法"),
    "von_bertalanffy": Text("von Bertalanffy", "ベルタランフィー"),
    "gompertz": Text("Gompertz", "ゴンペルツ"),
    "logistic": Text("Logistic", "ロジスティック"),
    "sex": Text("Sex", "雌雄"),
    "area": terms.AREA,
    "sex_and_area": Text("Sex and area", "雌雄と海域"),
    "multiplicative": Text("Multiplicative", "乗法誤差"),
    "cv": Text("One CV", "変動係数が一定"),
    "free": Text("One for each age", "年齢ごとに推定"),
    "leslie": Text("Leslie", "レスリー法"),
    "delury": Text("DeLury", "デルーリー法"),
    "likelihood": Text("Overdispersed likelihood", "過分散の最尤法"),
    "additive": Text("Additive", "加法誤差"),
}


def choice_name(word: str) -> Text:
    """Such as ホッケー・スティック for `hockey_stick`. Any other word is its own name."""
    return CHOICE_NAMES.get(word) or Text.of(word)

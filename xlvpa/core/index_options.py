"""What can be said of one index, alike in `Index`, the settings and the sheet `indices`."""

from xlvpa.core import limits
from xlvpa.core.options import FLAG, Option, choice, either, number, several, whole
from xlvpa.core.text import Text

INDEX_OPTIONS = (
    Option(
        "measures",
        choice("numbers", "biomass", "ssb"),
        "numbers",
        Text("Measures: what the index is proportional to", "対象。指標値が比例する量"),
    ),
    Option(
        "ages",
        either(several(whole(0), 2), whole(0)),
        None,
        Text("Ages: the youngest and oldest covered (all)", "対象年齢。最小と最大（全年齢）"),
    ),
    Option(
        "timing",
        either(number(0, 1), choice(mean=Text("Mean of the year", "年平均"))),
        None,
        Text(
            "Timing: the moment of the year, or the year's mean (0; for a fleet, mean)",
            "時期。年内の時点、または年平均（0。漁業の CPUE では年平均）",
        ),
    ),
    Option(
        "weight",
        number(0),
        1.0,
        Text("Weight: its weight in the objective", "重み。目的関数での重み"),
    ),
    Option(
        "fleet",
        whole(1, limits.FLEETS),
        None,
        Text(
            "Fleet: the number of that whose selectivity weights the ages",
            "漁業の番号。その漁業の選択率で年齢を重み付け",
        ),
    ),
    Option(
        "selected",
        FLAG,
        False,
        Text(
            "Selected: weight the ages by the selectivity of total F",
            "選択率で重み付け。全漁業の選択率を使用",
        ),
    ),
    Option(
        "b",
        number(0, above=True),
        None,
        Text(
            "Exponent b: its fixed value (1, or estimated)", "指数 b。固定する値（1、または推定）"
        ),
    ),
    Option(
        "sigma_group",
        whole(0),
        None,
        Text(
            "Variance group: under ml, indices with the same number share a variance",
            "分散のグループ。最尤法で、同じ番号の指標値は分散を共有",
        ),
    ),
    Option(
        "catch_share",
        either(whole(1, limits.FLEETS), several(number(0, 1))),
        None,
        Text(
            "Share of the catch: a fleet's number, or its share by age. F times it, scaled to sum "
            "to 1, weights the ages",
            "漁獲の割合。漁業の番号、または年齢別の割合。F×割合（合計を 1 とする）で年齢を重み付け",
        ),
    ),
    Option(
        "season",
        several(number(0, 1), 2),
        None,
        Text(
            "Season: its start and end within the year, which XSA uses in place of the timing",
            "調査期間。年内の開始と終了（0〜1）。XSA では「時期」の代わりに使用",
        ),
    ),
)

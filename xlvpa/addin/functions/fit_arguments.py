"""The arguments that the functions of a fit share."""

from xlvpa.addin.functions.declaration import Argument

INPUTS = (
    Argument(
        "catch",
        "Catch in numbers, ages down and years across, with or without labels. Leave it out "
        "to use the input sheets of this workbook.",
        "年齢別漁獲尾数（行が年齢、列が年。見出しはあってもなくても可）。"
        "省略すると、このブックの入力シートを使います。",
        # In the short form, this place holds the age.
        takes_zero=True,
    ),
    Argument(
        "M",
        "Natural mortality: one number, a list by age, a row by year, or a table.",
        "自然死亡係数。1つの数値、年齢別の値、年別の行、または表。",
        takes_zero=True,
    ),
    Argument(
        "index",
        "CPUE or other indices, not logged, a row for each; blank for a missing year. "
        "Without it the VPA is untuned.",
        "CPUE などの指標値（対数をとらない値。1行に1系列、欠測は空欄）。"
        "省略するとチューニングなしの VPA になります。",
    ),
    Argument(
        "settings",
        "Two columns of names and values, such as catch_equation and baranov.",
        "設定の名前と値の2列の範囲（例: catch_equation と baranov）。",
    ),
)
BIOLOGY = (
    Argument(
        "weight",
        "Weight of one fish, in any shape that M takes. Needed for biomass.",
        "1尾あたりの体重（形は M と同じ）。資源量の計算に必要です。",
    ),
    Argument(
        "maturity",
        "Share that is mature, in any shape that M takes. Needed for spawning biomass.",
        "成熟率（形は M と同じ）。親魚量の計算に必要です。",
    ),
)
AGE = Argument("age", "Gives this age alone.", "この年齢の値だけを返します。", takes_zero=True)
YEAR = Argument("year", "Gives this year alone.", "この年の値だけを返します。")
SERIES = Argument(
    "series", "Gives this index alone, counting from 1.", "この番号（1〜）の指標値だけを返します。"
)
QUANTITY = Argument(
    "quantity",
    "biomass, ssb, N, recruitment or F. If left out: biomass, or N if there are no weights.",
    "biomass、ssb、N、recruitment、F のいずれか。省略時は biomass（体重がなければ N）。",
)

"""The Help page, from the tables of functions and buttons."""

import tempfile
from itertools import groupby
from pathlib import Path
from typing import Any

from xlvpa.addin.functions.catalogue import FUNCTIONS
from xlvpa.addin.functions.fit_functions import FIT_FUNCTIONS
from xlvpa.addin.functions.ranges import RANGE_OPTIONS
from xlvpa.addin.rendering import render
from xlvpa.core import terms
from xlvpa.core.index_options import INDEX_OPTIONS
from xlvpa.core.text import Text
from xlvpa.core.vpa_options import OPTIONS
from xlvpa.core.xsa_options import XSA_OPTIONS

_EXAMPLES = {
    "=VPA_N()": Text(
        "The whole table, from this workbook's input sheets.",
        "このブックの入力シートから、表全体を返します。",
    ),
    "=VPA_N(3, 2001)": Text("Age 3 in 2001, from the same.", "同じく、2001 年の 3 歳の値。"),
    "=VPA_N(A1:K6, 0.3)": Text(
        "The untuned VPA of any catch table (last_year = mean).",
        "任意の漁獲尾数の表の、チューニングなしの VPA（last_year = mean）。",
    ),
    "=VPA_N(A1:K6, 0.3, B8:K8)": Text(
        "Tuned to an index (last_year = ratio).", "指標値でチューニング（last_year = ratio）。"
    ),
    "=VPA_N(A1:K6, 0.3, B8:K8, M1:N3, 3, 2001)": Text(
        "With settings, and one value picked.", "設定を指定し、値を1つだけ返します。"
    ),
    "=VPA_STATUS(D20)": Text("Why D20 shows an error.", "D20 がエラーになった理由。"),
}
_WORDS = {
    "buttons": Text("Buttons", "ボタン"),
    "routine": Text(
        "The first year: From this table, Run assessment, Report. Each year after: Add year, type "
        "the new data, Run assessment, Report.",
        "最初の年は「この表から作成」「資源評価を実行」「レポート」の順に押します。翌年からは"
        "「年を追加」で新しい年のデータを入力し、「資源評価を実行」「レポート」を押します。",
    ),
    "functions": Text("Cell functions", "セル関数"),
    "settings": terms.SETTINGS,
    "arrays": Text(
        "In Excel 2019 and LibreOffice, select the cells for a table first, and finish the "
        "formula with Ctrl+Shift+Enter.",
        "Excel 2019 と LibreOffice では、表の大きさの範囲を先に選択し、Ctrl+Shift+Enter で"
        "数式を確定します。",
    ),
    "shared": Text(
        "The functions of the fit and its uncertainty share these arguments.",
        "推定結果と不確実性の関数は、次の引数が共通です。",
    ),
}


def function_list() -> dict[str, Any]:
    shared = {one.name: one for function in FIT_FUNCTIONS for one in function.arguments}
    families = groupby(FUNCTIONS.values(), lambda function: function.family)
    return {
        "families": [(family, list(members)) for family, members in families],
        "shared": list(shared.values()),
        "examples": _EXAMPLES,
        "words": _WORDS,
        "range_options": RANGE_OPTIONS,
    }


def saved_help(ribbon: dict[str, Any]) -> Path:
    settings = [(o.key, o) for o in (*OPTIONS, *XSA_OPTIONS, *RANGE_OPTIONS)]
    settings += [(f"index.1.{option.key}", option) for option in INDEX_OPTIONS]
    page = Path(tempfile.mkdtemp(prefix="xlvpa-"), "help.html")
    page.write_text(
        render("help/help.html", settings=settings, **ribbon, **function_list()), "utf-8"
    )
    return page

"""The worked stock of Hiramatsu (1999), tuned as in its table 3."""

from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock
from xlvpa.core.text import Text
from xlvpa.examples.papers import paper
from xlvpa.spreadsheet.page import Page
from xlvpa.workbook.inputs.pages import input_pages

SETTINGS = Settings(plus_group="none", last_year="fixed_selectivity", objective="ls")
_SOURCE = Text(
    "The simulated stock of Hiramatsu (1999), table 1. It gives table 3; with last_year = mean "
    "in 'model_info', table 2.",
    "平松 (1999) 表 1 の仮想データ。結果は表 3 に、'model_info' の last_year を mean にすると"
    "表 2 になります。",
)


def stock() -> Stock:
    primer = paper("hiramatsu1999")
    table = primer["table1"]
    return Stock(
        table["catch"],
        primer["M"],
        first_year=table["first_year"],
        first_age=table["first_age"],
        indices=[Index(table["index"], name=str(Text("Total numbers", "総資源尾数の指数")))],
    )


def pages() -> list[Page]:
    return input_pages(stock(), SETTINGS, note=_SOURCE)

"""The invented flounder on one sheet, as its scientist might keep it, for From this table."""

from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.examples import flounder
from xlvpa.spreadsheet.page import HEADER, Page, Style

_TENTHS = Style("plain", "0.0")


def pages() -> list[Page]:
    stock, schedule = flounder.stock(), flounder.SCHEDULE
    *younger, oldest = stock.ages
    ages = [*(Text(f"{age}", f"{age}歳") for age in younger), Text(f"{oldest}+", f"{oldest}歳以上")]
    page = Page(str(Text("flounder", "ヒラメ")))
    page.widths = {1: 30} | dict.fromkeys(range(2, len(stock.years) + 2), 9)
    page.head(flounder.NAME + Text(" stock assessment data", " 資源評価データ"), flounder.NOTE)

    page.put(4, 1, Text("Catch at age (thousands)", "年齢別漁獲尾数（千尾）"))
    page.across(5, 1, [terms.AGE, *stock.years], HEADER)
    page.down(6, 1, [*ages, Text("Total", "合計")])
    row = page.table(6, 2, [*stock.catch, stock.catch.sum(axis=0).round(1)], _TENTHS).bottom + 2

    headers = terms.AGE, Text("Weight (g)", "体重（g）"), terms.MATURITY, "M"
    page.across(row, 1, headers, HEADER)
    biology = zip(ages, schedule.weight, schedule.maturity, schedule.M, strict=True)
    row = page.table(row + 1, 1, biology).bottom + 2

    page.put(row, 1, Text("Survey indices", "資源量指標値"))
    page.across(row + 1, 1, [terms.YEAR, *stock.years], HEADER)
    page.table(row + 2, 1, [[index.name, *index.values] for index in stock.indices], _TENTHS)
    return [page]

"""A page with every kind of chart, and pages with every feature of layout."""

import numpy as np
import openpyxl

from xlvpa.core import terms
from xlvpa.spreadsheet.arranging import paragraph
from xlvpa.spreadsheet.page import BANNER, Formula, Page
from xlvpa.spreadsheet.plot import GREEN, RED, Plot, Series, band, bubbles, level

YEARS, AGES = np.arange(1994, 2010), np.arange(5)
VALUES = np.sin(YEARS * (1.7 + AGES[:, None]))


def every_plot():
    by_age = [Series(YEARS, 2 + row, name=f"age {age}") for age, row in enumerate(VALUES)]
    y = 5 + VALUES[0]
    fan = [band(YEARS, y - 1, y + 2, 0.8), Series(YEARS, y, name="mean"), level(3, "limit", RED)]
    zones = [
        Series(1, 1, "box", colour=GREEN, x2=np.inf, y2=-np.inf, opacity=0.3),
        Series(1, 1, "box", colour=RED, x2=-np.inf, y2=np.inf, opacity=0.3),
        Series([0.2, 0.9, 1.8], [1.7, 1.2, 0.4], "points", labels=["first", "", "last"]),
    ]
    return [
        Plot("zones", "x", "y", zones, square=True),
        Plot("bubbles", terms.YEAR, terms.AGE, bubbles(YEARS, AGES[:, None], VALUES), y_whole=True),
        Plot("stacked", terms.YEAR, "t", [*by_age, level(9, "quota")], "stacked"),
        Plot("grouped", terms.YEAR, "t", by_age[:2], "column"),
        Plot("interval", terms.YEAR, "t", fan),
        Plot("residuals", terms.YEAR, "", [Series(YEARS, VALUES[1])], "column"),
    ]


def gallery(times=1):
    page = Page("gallery")
    page.put(page.plot(2, every_plot() * times), 1, "the end")
    return page


def overview():
    page = Page("overview", one_page=True, position=0, active=True)
    page.widths = dict.fromkeys(range(1, 7), 15)
    paragraph(page, 1, 1, 6, Formula('=IF(H1=1,"stale","")', ""), BANNER)
    paragraph(page, 3, 1, 6, Formula('=IF(H1=1,"","current")', "current"), BANNER)
    words = paragraph(page, 5, 1, 6, "親魚量は目標を下回り、漁獲圧は Fmsy を上回っています。" * 4)
    page.plot(words.bottom + 2, every_plot(), right=6)
    return page


def hidden():
    page = Page("kept", hidden=True)
    page.put(1, 1, 1)
    return page


def assert_laid_out(path):
    """The workbook has `overview` and `hidden` as they were asked for."""
    workbook = openpyxl.load_workbook(path)
    sheet = workbook.active
    assert sheet.title == workbook.sheetnames[0] == "overview"
    assert not any(other.sheet_view.tabSelected for other in workbook.worksheets[1:])
    assert workbook["kept"].sheet_state == "hidden"
    assert sorted(map(str, sheet.merged_cells.ranges)) == ["A1:F2", "A3:F4", "A5:F7"]
    assert sheet["A5"].alignment.wrap_text
    rules = {str(one.sqref): one.rules[0] for one in sheet.conditional_formatting}
    assert (rules["A1:F2"].operator, rules["A1:F2"].formula) == ("notEqual", ['""'])
    assert rules["A1:F2"].dxf.fill.bgColor.rgb == "FFC00000"
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert {sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight} <= {1, None}
    assert sheet.print_area.startswith("'overview'!$A$1:$F$")
    assert len(sheet._charts) == len(every_plot())
    named = sheet._charts[0].series[-1].tx.strRef.f
    assert sheet[named.rpartition("!")[2].replace("$", "")].value == "last"

"""From a scientist's own sheet to this year's report and the next, by LibreOffice's buttons."""

import re
from unittest import mock

import pytest
from lxml import html

from tests.addin.calc import python_with_uno, running
from tests.cases import copy_of
from xlvpa.addin.libreoffice import install, parts
from xlvpa.core.text import speaking
from xlvpa.spreadsheet.grid import address
from xlvpa.spreadsheet.read.any_format import read_book

# With no screen, LibreOffice cancels every dialog. This notes its words, and answers Yes.
_USER = """

def _answer(self, kind, buttons, words):
    with open({log!r}, "a", encoding="utf-8") as log:
        log.write(words)
    return YES


Host._dialog = _answer
"""
CATCH_OF_2025 = [700, 1000, 1050, 400, 150, 75, 30]


@pytest.fixture
def calc(tmp_path, monkeypatch):
    python_with_uno()
    profile, log = tmp_path / "profile", tmp_path / "dialogs"
    (tmp_path / "Documents").mkdir()
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("BROWSER", "true")
    with mock.patch.object(install, "profile", lambda: profile), speaking("ja"):
        install.install()
    with (profile / "user" / parts.BRIDGE / "host.py").open("a", encoding="utf-8") as host:
        host.write(_USER.format(log=str(log)))
    with running(profile) as office:

        def push(book, title):
            """Click a button of the toolbar, and give the words of its dialogs."""
            log.write_text("")
            office.click(book, title)
            return log.read_text("utf-8")

        office.push = push
        yield office


def words_of(report):
    page = html.parse(report)
    return page.findtext(".//title"), "".join(page.find("body").text_content().split())


def abc_in(words, year):
    return re.search(rf"{year}年の漁獲量（ABC）は ?([\d,.]+) ?トン", words)[1]


def test_three_presses_give_a_report_and_the_next_year_compares(calc, tmp_path, xlvpa):
    source = copy_of("reading/own-sheet-with-biology-block", tmp_path) / "book.xlsx"
    own = calc.open(source)
    assert "「この表から作成」を押して" in calc.push(own, "資源評価を実行")

    assert "マダイ!A4:U11（千尾）" in calc.push(own, "この表から作成")
    book = calc.newest()
    assert (calc.tabs(own), calc.is_modified(own)) == (["マダイ"], False)
    abc = abc_in(calc.push(book, "資源評価を実行"), 2026)
    assert "保存されていません" in calc.push(book, "レポート")
    title, report = words_of(tmp_path / "Documents" / "○○県 マダイ.report.html")
    assert title == "○○県 マダイの資源評価" and abc_in(report, 2026) == abc

    # The command line gives the same, and biomass is thousands times grams, in tonnes.
    calc.save_as(book, tmp_path / "マダイ.xlsx")
    found = xlvpa("assess", tmp_path / "マダイ.xlsx", "--json").json
    assert float(abc.replace(",", "")) == float(f"{found['advice']['ABC']:.3g}")
    grams = [read_book(source).sheet("マダイ")[row, 2] for row in range(16, 23)]
    tonnes = sum(N[-1] * weight for N, weight in zip(found["N"], grams, strict=True)) / 1000
    assert f"資源量は{float(f'{tonnes:.3g}'):,.0f}トン" in report
    overview = calc.tabs(book)[0]
    assert calc.get(book, f"{overview}!A2") == ""

    told = calc.push(book, "年を追加")
    assert "開いているブックを変更" in told and "2024年までの推定値をシート" in told
    assert calc.selection(book) == "$'data input'.$V$22" and calc.is_in_view(book)
    assert "古くなっています" in calc.get(book, f"{overview}!A2")
    calc.put(book, "data input!V22:V28", [[catch] for catch in CATCH_OF_2025])
    column = calc.get(book, "indices!A5:AZ5")[0].index(2025)
    calc.put(book, f"indices!{address(6, column + 1)}:{address(7, column + 1)}", [[12], [20]])
    calc.push(book, "レポート")
    _, report = words_of(tmp_path / "マダイ.report.html")
    assert "前回の評価と比べた2024年の推定値の変化は" in report
    assert f"前回のABCは2026年の{abc}トン、今回は2027年の" in report

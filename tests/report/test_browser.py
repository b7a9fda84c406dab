"""The report as Chromium lays it out and prints it, and its buttons."""

import shutil
import struct
import subprocess
from dataclasses import replace

import pytest
from lxml import etree, html

from tests.outside_programs import required
from tests.report.cases import HOSTILE, findings, report
from tests.report.chromium import chromium
from xlvpa.assessment.checks.check import Check
from xlvpa.assessment.findings import Findings
from xlvpa.core.text import Text, speaking
from xlvpa.report.document import render

# A missing glyph is drawn like a code point that no font has.
_PROBE = """{
Object.assign(document.body.style, {zoom: 1, padding: 0, width: "180mm"});
const inside = (a, b) => a.left >= b.left - 1 && a.right <= b.right + 1
  && a.top >= b.top - 1 && a.bottom <= b.bottom + 1;
const box = element => element.getBoundingClientRect();
const all = selector => [...document.querySelectorAll(selector)];
const pen = document.createElement("canvas").getContext("2d", {willReadFrequently: true});
pen.font = "20px " + getComputedStyle(document.body).fontFamily;
const drawn = letter => {
  pen.clearRect(0, 0, 40, 40);
  pen.fillText(letter, 5, 28);
  return pen.getImageData(0, 0, 40, 40).data.join();
};
const letters = [...new Set(document.body.innerText.replace(/\\s/g, ""))];
const absent = drawn("\\u0378");
({
  letters: letters.length,
  missing: letters.filter(letter => drawn(letter) === absent),
  wide: all("table, figcaption, p, h1, dd")
    .filter(one => !inside(box(one), box(document.body))).map(one => one.innerText.slice(0, 40)),
  clipped: all("svg text")
    .filter(one => one.textContent && !inside(box(one), box(one.closest("svg"))))
    .map(one => one.textContent),
})}"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("browser")) as one:
        yield one


def printed(browser, page):
    """The words of each sheet of A4, without spaces, with scripts off."""
    command = [required(shutil.which("pdftotext"), "pdftotext of poppler"), "-bbox", "-", "-"]
    # The first sections are enough, and print much sooner.
    browser.open(page[: page.index('<section id="stock">')], scripts=False)
    words = subprocess.run(command, input=browser.pdf(), capture_output=True, check=True).stdout
    pages = html.fromstring(words.decode()).findall(".//page")
    sizes = {(round(float(p.get("width"))), round(float(p.get("height")))) for p in pages}
    assert sizes == {(595, 842)}
    return ["".join(page.text_content().split()) for page in pages]


@pytest.mark.parametrize(("case", "language"), [("whole", "ja"), ("whole", "en"), ("large", "en")])
def test_nothing_is_too_wide_clipped_or_without_a_glyph(browser, case, language):
    browser.open(report(case, language))
    found = browser.run(_PROBE)
    assert found.pop("letters") > (300 if language == "ja" else 60)
    assert found == {"missing": [], "wide": [], "clipped": []}


def test_it_prints_with_each_chart_whole_and_its_words_as_text(browser):
    pages = printed(browser, report("takabe", "ja"))
    assert HOSTILE.split()[0] in pages[0]
    assert "1.漁獲の状況" in pages[1]
    # The legend or an axis of a chart, and the caption under it.
    for chart, caption in (("親魚量/目標", "1994〜2003年"), ("5歳以上", ".年齢別漁獲尾数")):
        assert any(chart in page and caption in page for page in pages[:2])


@pytest.mark.parametrize("language", ["ja", "en"])
def test_page_1_holds_twelve_long_cautions_and_passes_warnings_on(browser, monkeypatch, language):
    words = Text("The residuals of this index are not random. " * 4, "残差に偏りがあります。" * 9)
    checks = [Check("ridge_influence", "caution", None, words + f"C{n}.") for n in range(12)]
    monkeypatch.setattr(Findings, "warnings", [words + f"W{n}." for n in range(9)])
    with speaking(language):
        page = render(replace(findings("whole"), checks=checks))
    first, second, *_ = printed(browser, page)
    assert all(f"C{n}." in first for n in range(12))
    assert all(f"W{n}." in first + second for n in range(9))
    assert second.startswith(("1.警告", "1.Warnings"))


def test_a_figure_is_saved_with_its_legend_and_fonts(browser):
    browser.open(report("whole", "ja"))
    buttons = "document.querySelectorAll('#fishing figure button')"
    png, svg = (browser.download(f"{buttons}[{n}].click()") for n in (0, 1))
    assert (png.name, svg.name) == ("図 2 年齢別漁獲尾数.png", "図 2 年齢別漁獲尾数.svg")
    assert struct.unpack(">I", png.read_bytes()[16:20]) == (2040,)
    picture = etree.fromstring(svg.read_bytes())
    assert "Yu Gothic" in picture.get("font-family")
    assert {"6歳以上", "漁獲尾数（千尾）"} < set(picture.itertext())
    assert not picture.xpath("//@class")


def test_a_table_is_copied_as_numbers(browser):
    browser.open(report("whole", "ja"))
    browser.run("document.querySelector('.table button').click()")
    rows = [row.split("\t") for row in browser.run("navigator.clipboard.readText()").splitlines()]
    assert rows[0][:2] == ["年", "資源量（トン）"]
    assert float(rows[5][1]) == pytest.approx(findings("whole").fit.biomass[-1], 1e-7)

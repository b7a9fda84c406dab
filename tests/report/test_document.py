import re

import numpy as np
import pytest
from lxml import html

from tests.report.cases import HOSTILE, WORKBOOKS, findings, plain, report
from xlvpa.analyses.outcome import Field, ResultTable
from xlvpa.core.settings import Settings
from xlvpa.core.text import Text
from xlvpa.report.charts import picture
from xlvpa.report.document import render
from xlvpa.report.tables import for_pasting
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.plot import Plot, Series
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.pages import input_pages
from xlvpa.workbook.results.previous import Estimates, kept_page

CHARTS = {
    "whole": [1, 6, 4, 4, 4, 2, 4, 4],
    "takabe": [1, 6, 4, 2, 4, 2, 3, 4],
    "large": [1, 6, 4, 60, 4, 2, 3, 4],
    "changing": [1, 6, 4, 6, 4, 2, 3, 4],
    "short": [0, 6, 4, 2, 4, 2, 0, 0],
    "no maturity": [0, 5, 3, 6, 4, 1, 0, 0],
    "untuned": [1, 6, 4, 6, 0, 2, 3, 4],
    "catch alone": [0, 3, 2, 0, 0, 0, 0, 0],
}
SECTIONS = ["summary", "fishing", "stock", "indices", "retrospective", "per_recruit", "recruitment"]


def text(page, key):
    return " ".join(page.get_element_by_id(key).text_content().split())


def table(page, title):
    """The first piece of the table whose caption has these words."""
    found = page.xpath("//table[contains(caption, $title)]", title=title)[0]
    return [[cell.text_content() for cell in row] for row in found.iter("tr")]


def pasted(page, title):
    cells = page.xpath("//div[contains(table/caption, $title)]/@data-cells", title=title)[0]
    return [line.split("\t") for line in cells.split("\n")]


def made(xlvpa, tmp_path, source, *options):
    ran = xlvpa("report", source, "-o", tmp_path / "r.html", *options)
    assert ran.status == 0, ran.err
    return html.fromstring((tmp_path / "r.html").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CHARTS)
def test_each_section_has_its_charts_or_says_why_not(case):
    page = html.fromstring(report(case))
    counts = [len(page.get_element_by_id(key).findall(".//figure")) for key in SECTIONS]
    advice = page.xpath("//section[@id='rule' or @id='projection']//figure")
    assert [*counts, len(advice)] == CHARTS[case]
    assert all(text(page, key) for key in [*SECTIONS, "projection"])
    words = " ".join(page.xpath("//section[@id!='settings']//text()"))
    assert not re.search(r"\b(nan|inf|None|np\.|yellow|green|hockey_stick|laplace)\b", words)
    assert not page.xpath("//link | //img | //*[@src or @href]")
    assert len(page.findall(".//script")) == 1


@pytest.mark.parametrize("case", ["whole", "short", "catch alone"])
def test_figures_and_tables_are_numbered_in_order_and_the_prose_refers_to_each(case):
    page = html.fromstring(report(case))
    prose = " ".join(page.xpath("//p//text()"))
    for kind, tag in (("Figure", "figcaption"), ("Table", "caption")):
        captions = [one.text for one in page.iter(tag) if "(continued)" not in one.text]
        numbers = [int(re.match(rf"{kind}\s(\d+)\.", one)[1]) for one in captions]
        spans = re.findall(rf"{kind}s?\s(\d+)-?(\d*)", prose)
        cited = [n for first, last in spans for n in range(int(first), int(last or first) + 1)]
        assert numbers == cited == list(range(1, len(numbers) + 1))


def test_page_1_has_the_name_the_units_and_the_national_terms():
    page = html.fromstring(report("whole", "ja"))
    assert page.findtext(".//h1") == "マアジ模擬系群の資源評価"
    recent = table(page, "近年の状況")
    assert recent[0] == [
        "年",
        "資源量（トン）",
        "親魚量（トン）",
        "漁獲量（トン）",
        "F / Fmsy",
        "漁獲割合",
    ]
    assert [row[0] for row in recent[1:]] == [str(year) for year in range(2020, 2027)]
    levels = dict(table(page, "算定した ABC"))
    assert {"目標管理基準値 SBmsy（トン）", "禁漁水準 SBban（トン）"} < set(levels)
    assert levels["2026年の ABC（トン）"] == recent[-1][3]
    assert f"は {recent[-1][3]} トン" in text(page, "advice")
    assert str(findings("whole").bootstrap.scope.ja) in text(page, "advice")
    assert table(page, "平均漁獲量（トン）（β 別")[-1][0] == "現状の F"
    assert "添加効率" in table(page, "種苗放流")[0]


def test_no_unit_and_no_name_is_claimed_that_is_not_known():
    page = html.fromstring(render(findings("untuned"), title="Untitled 1"))
    assert page.findtext(".//h1") == "Stock assessment"
    assert not re.search(r"Untitled|\(t\)|\d t\b|tonne|thousand", page.text_content())


def test_yearly_measures_match_a_calculation_by_hand():
    fit, page = findings("untuned").fit, html.fromstring(report("untuned"))
    columns = {name: cells for name, *cells in zip(*pasted(page, "Estimates by year"), strict=True)}
    assert fit.stock.first_age == 0
    assert np.array(columns["Recruits per spawner"], float) == pytest.approx(fit.N[0] / fit.ssb)
    rate = (fit.catch * fit.weight).sum(axis=0) / fit.biomass
    assert [float(x[:-1]) for x in columns["Exploitation rate"]] == pytest.approx(100 * rate, 1e-4)

    def spawning(F):
        ages = np.minimum(np.arange(300), len(F) - 1)
        alive = np.exp(-np.cumsum([0, *(F + fit.M[:, 3])[ages][:-1]]))
        return alive @ (fit.weight * fit.maturity)[ages, 3]

    F = fit.F[:, 3]
    assert float(columns["%SPR"][3]) == pytest.approx(100 * spawning(F) / spawning(0 * F))


def test_users_text_stays_text_and_a_warning_stands_beside_the_abc():
    page = html.fromstring(report("takabe"))
    assert HOSTILE in page.findtext(".//h1")
    assert HOSTILE in page.get_element_by_id("indices").findtext(".//figcaption")
    assert "at its boundary" in text(page, "advice")


def test_pasted_words_are_no_formula_and_stay_in_their_cell():
    fields = [Field("name", "=1+1", ['"a', "b\tc\nd"]), Field("share", "@", [0.125, np.nan])]
    cells = for_pasting(ResultTable("", Text.of(""), fields))
    assert cells == "'=1+1\t'@\n'\"a\t12.5000%\nb c d\t"


def test_an_untuned_fit_is_not_passed_off_as_tuned():
    page = html.fromstring(report("catch alone"))
    assert "not tuned to an index" in text(page, "status")
    assert "not judged against a target" in text(page, "status")
    assert "no weights" in text(page, "advice")


def test_japanese_has_no_english_sentence():
    for case in ("changing", "short", "catch alone"):
        body = " ".join(html.fromstring(report(case, "ja")).xpath("//section//text()"))
        assert not re.search(r"[A-Za-z]{2,} [a-z]{2,} [a-z]{2,}|\bYear\b|\bAge\b", body)


def test_the_report_agrees_with_run_and_project(xlvpa, tmp_path):
    result = tmp_path / "r.result.xlsx"
    options = ("--set", "replicates=50", "--seed", 7, "--set", "project.beta=0.7")
    run = xlvpa("run", WORKBOOKS / "recruitment.xlsx", "-o", result, "--json", *options).json
    advice = xlvpa("project", result, "--json", "-o", tmp_path / "p.xlsx").json
    page = made(xlvpa, tmp_path, result)
    status, spread = text(page, "summary"), run["bootstrap"]["ssb"]
    ssb, low, high, abc = (
        f"{float(f'{value:.3g}'):,.0f}"
        for value in (run["ssb"][-1], spread["lower"][-1], spread["upper"][-1], advice["ABC"])
    )
    assert f"{ssb} t (90% interval {low} to {high})" in status
    assert f"β = 0.7, the calculated catch (ABC) for 2026 is {abc} t." in status
    assert float(pasted(page, "and the ABC")[-1][1]) == pytest.approx(advice["ABC"], 1e-7)
    assert f"below its target ({advice['ssb_ratio']:.2f} times it)" in status
    assert f"rho = {run['retrospective']['rho']['ssb']:.2f}" in text(page, "retrospective")
    assert table(page, ". F at age")[-1] == ["2024", *(f"{row[-1]:.3f}" for row in run["F"])]
    assert "Simulated data" in page.find(".//header").text_content()


def test_kept_estimates_are_compared_by_themselves_in_the_present_unit(xlvpa, tmp_path):
    fit, source = findings("untuned").fit, tmp_path / "in.xlsx"
    # A year shorter and a quarter higher, from before the units made kilograms into tonnes.
    parts = (1.25 * x[..., :-1] for x in (fit.N, fit.F, fit.biomass, fit.ssb))
    old = Estimates(fit.years[:-1].tolist(), fit.ages.tolist(), *parts)
    pages = input_pages(plain(), Settings(catch_unit="thousands", weight_unit="g"))
    write_workbook(source, [*pages, kept_page(old)])
    page = made(xlvpa, tmp_path, source)
    changes = "biomass -20.0%, spawning biomass -20.0%, recruitment -20.0%, F -20.0%."
    assert f"for {old.years[-1]} changed thus: {changes}" in text(page, "status")
    assert "× 0.001" in text(page, "previous")


def test_previous_results_are_read_as_stored_and_matched_by_label(xlvpa, tmp_path):
    source, previous = tmp_path / "in.xlsx", tmp_path / "old.xlsx"
    write_workbook(source, input_pages(plain(), Settings()))
    # The old macro's sheet: ages 1-3 where the stock has 0-5, and an earlier first year.
    old = Page("VPA")
    for top, value in ((10, 1000.0), (15, 2000.0), (23, 0.25)):
        old.across(top, 2, range(1999, 2004))
        old.table(top + 1, 1, [[age, *[value] * 5] for age in (1, 2, 3)])
    write_workbook(previous, [old])
    now = xlvpa("run", source, "--json").json
    page = made(xlvpa, tmp_path, source, "--previous", previous)
    rows = table(page, "Revisions by year")
    assert [row[0] for row in rows[1:]] == ["2001", "2002", "2003"]
    assert rows[-1][3] == f"{now['biomass'][2] / 6000 - 1:+.1%}"
    assert rows[-1][6] == f"{np.max(now['F'][1:4], axis=0)[2] / 0.25 - 1:+.1%}"
    by_age = table(page, "Revisions of 2003 by age")
    assert [row[3] for row in by_age[1:3]] == ["-", f"{now['N'][1][2] / 1000 - 1:+.1%}"]
    assert "Spawning biomass is not among the previous results" in text(page, "previous")
    assert "different ages" in text(page, "previous")


def test_bad_requests_write_nothing(xlvpa, tmp_path):
    source, other = tmp_path / "in.xlsx", tmp_path / "other.xlsx"
    write_workbook(source, input_pages(plain(), Settings()))
    write_workbook(other, input_pages(plain().replace(first_year=1950), Settings()))
    xlvpa("run", other)
    before = sorted(tmp_path.iterdir())
    for options, words in (
        (("--previous", source), "has no results"),
        (("--previous", tmp_path / "other.result.xlsx"), "share no year"),
        (("--previous", tmp_path / "absent.xlsx"), "There is no file"),
        (("-o", source), "never overwrites"),
        (("-o", other), "ends in .html"),
    ):
        ran = xlvpa("report", source, *options)
        assert (ran.status, words in ran.err) == (2, True), ran.err
    assert sorted(tmp_path.iterdir()) == before


@pytest.mark.parametrize("scale", [1e-9, 1e-4, 1, 3e4, 1e9, 1e15])
def test_a_point_stands_at_its_tick(scale):
    line = Series([2001, 2002, 2003, 2004], np.array([1, 2, np.nan, 5]) * scale)
    drawn = picture(Plot("", "", "", [line]))
    factor = re.search(r"× (.+)\)", drawn.y.title)
    unit = float(factor[1].replace(",", "")) if factor else 1
    pixels, labels = zip(*drawn.y.ticks, strict=True)
    values = [float(label.replace(",", "")) * unit for label in labels]
    points = re.findall(r"([ML])([\d.]+) ([\d.]+)", drawn.paths[0][1])
    assert [move for move, _, _ in points] == ["M", "L", "M"]
    assert {label: x for x, label in drawn.x.ticks}["2002"] == float(points[1][1])
    assert float(points[1][2]) == pytest.approx(np.interp(2 * scale, values, pixels), abs=0.1)

import re
from pathlib import Path

import numpy as np
import pytest
from lxml import html

from tests.report.cases import CASES, HOSTILE, plain, report
from xlvpa.core.settings import Settings
from xlvpa.report.charts import picture
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.plot import Plot, Series
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.pages import input_pages

WORKBOOKS = Path(__file__).parents[2] / "workbooks"
CHARTS = {
    "takabe": [4, 4, 2, 4, 2, 2, 1, 2],
    "large": [4, 3, 60, 4, 2, 2, 1, 2],
    "changing": [4, 4, 6, 4, 2, 2, 1, 2],
    "short": [4, 4, 2, 4, 2, 0, 0, 0],
    "no maturity": [3, 4, 6, 4, 1, 0, 0, 0],
    "untuned": [4, 4, 6, 0, 2, 2, 1, 2],
    "catch alone": [2, 4, 0, 0, 0, 0, 0, 0],
}
SECTIONS = [
    "stock",
    "fishing",
    "indices",
    "retrospective",
    "per_recruit",
    "recruitment",
    "kobe",
    "projection",
]


def text(page, key):
    return " ".join(page.get_element_by_id(key).text_content().split())


def table(page, caption):
    [found] = page.xpath("//table[caption=$caption]", caption=caption)
    return [[cell.text_content() for cell in row] for row in found.iter("tr")]


def made(xlvpa, tmp_path, source, *options):
    ran = xlvpa("report", source, "-o", tmp_path / "r.html", *options)
    assert ran.status == 0, ran.err
    return html.fromstring((tmp_path / "r.html").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES)
def test_each_section_has_its_charts_or_says_why_not(case):
    page = html.fromstring(report(case))
    sections = [page.get_element_by_id(key) for key in SECTIONS]
    assert [len(section.findall(".//figure")) for section in sections] == CHARTS[case]
    assert all(s.findall(".//figure") or s.findall(".//p") for s in sections)
    assert not re.search(r"\b(nan|inf|None|np\.)\b", report(case))
    assert not page.xpath("//script | //link | //img | //*[@src or @href]")
    assert "url(" not in report(case)


def test_users_text_stays_text_and_warnings_come_first():
    page = html.fromstring(report("takabe"))
    assert HOSTILE in page.findtext(".//h1")
    assert HOSTILE in page.get_element_by_id("indices").findtext(".//figcaption")
    assert page.xpath("//section/@id")[:2] == ["warnings", "status"]


def test_an_untuned_fit_is_not_passed_off_as_tuned():
    page = html.fromstring(report("catch alone"))
    assert "not tuned to an index" in text(page, "status")
    assert "not judged against a target" in text(page, "status")
    assert "no weights" in text(page, "warnings")


def test_japanese_has_no_english_sentence():
    for case in ("changing", "short", "catch alone"):
        body = html.fromstring(report(case, "ja")).find("body").text_content()
        assert not re.search(r"[A-Za-z]{2,} [a-z]{2,} [a-z]{2,}|\bYear\b|\bAge\b", body)


def test_the_report_agrees_with_run_and_project(xlvpa, tmp_path):
    result = tmp_path / "r.result.xlsx"
    options = ("--set", "replicates=50", "--seed", 7, "--set", "project.beta=0.7")
    run = xlvpa("run", WORKBOOKS / "recruitment.xlsx", "-o", result, "--json", *options).json
    advice = xlvpa("project", result, "--json", "-o", tmp_path / "p.xlsx").json
    page = made(xlvpa, tmp_path, result)
    status, spread = text(page, "status"), run["bootstrap"]["ssb"]
    low, high = spread["lower"][-1], spread["upper"][-1]
    assert f"{run['ssb'][-1]:,.0f} (90% interval {low:,.0f} to {high:,.0f})" in status
    assert f"β = 0.7, the calculated catch (ABC) for 2026 is {advice['ABC']:,.0f}." in status
    assert f"below its target ({advice['ssb_ratio']:.2f} times it)" in status
    assert f"rho = {run['retrospective']['rho']['ssb']:.2f}" in text(page, "retrospective")
    assert table(page, "F at age")[-1] == ["2024", *(f"{row[-1]:.3f}" for row in run["F"])]
    assert "Simulated data" in page.find(".//header").text_content()


def test_the_seed_that_is_shown_repeats_the_report(xlvpa, tmp_path):
    source = WORKBOOKS / "takabe.xlsx"
    first = made(xlvpa, tmp_path, source)
    seed = re.search(r"--seed (\d+)", text(first, "settings"))[1]
    assert html.tostring(made(xlvpa, tmp_path, source, "--seed", seed)) == html.tostring(first)
    advice = xlvpa("project", source, "--json", "--seed", seed, "-o", tmp_path / "p.xlsx").json
    assert f"(ABC) for 2005 is {advice['ABC']:.1f} t." in text(first, "status")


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
    assert rows[-1][6] == f"{np.mean(now['F'][1:4], axis=0)[2] / 0.25 - 1:+.1%}"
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

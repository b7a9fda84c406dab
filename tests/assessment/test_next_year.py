"""What Add year keeps for the next report, and the settings and lists that it moves on."""

import numpy as np
import openpyxl
import pytest
from lxml import html

from xlvpa.analyses.advice.releases import RELEASE
from xlvpa.analyses.pages import input_page
from xlvpa.core.settings import Settings
from xlvpa.core.units import Units
from xlvpa.examples import flounder
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.key_rows import key_rows
from xlvpa.workbook.inputs.pages import input_pages
from xlvpa.workbook.results.previous import kept_estimates

UNITS = {"catch_unit": "thousands", "weight_unit": "g"}
QUICK = ("--set", "replicates=0", "--set", "peels=0", "--set", "project.runs=50")


def saved(path, *pages, stock=None, keys=None, **settings):
    settings = Settings(last_year="ratio", **UNITS | settings)
    write_workbook(path, [*input_pages(stock or flounder.stock(), settings, keys or {}), *pages])
    return path


def added(xlvpa, source):
    target = source.with_name("next.xlsx")
    ran = xlvpa("add-year", source, "-o", target)
    assert ran.status == 0, ran.err
    return target, ran.out


@pytest.mark.parametrize("language", ["en", "ja"])
def test_current_estimates_are_kept_with_their_units_and_abc(xlvpa, tmp_path, language):
    source = saved(tmp_path / "a.xlsx")
    found = xlvpa("assess", source, *QUICK, "--json", "--lang", language).json
    target, words = added(xlvpa, tmp_path / "a.result.xlsx")
    kept = kept_estimates(read_book(target))
    assert "estimates to 2024 are kept" in words and kept.units == Units(**UNITS)
    for name in ("N", "F", "biomass", "ssb"):
        np.testing.assert_allclose(getattr(kept, name), found[name], rtol=1e-12)
    keys = ("target", "limit", "ban", "Fmsy", "ABC_year", "ABC")
    assert kept.advice == pytest.approx({key: found["advice"][key] for key in keys})
    assert "OUT OF DATE" in str(read_book(target).sheet("VPA").rows[0])


@pytest.mark.parametrize(
    ("catch", "words"), [(None, "no current ABC"), (500, "not those of the inputs")]
)
def test_results_with_no_record_of_their_inputs_are_fitted_again(xlvpa, tmp_path, catch, words):
    xlvpa("run", saved(tmp_path / "a.xlsx"))
    book = read_book(tmp_path / "a.result.xlsx")
    stock = flounder.stock()
    if catch:
        stock = stock.replace(catch=np.where(stock.catch == stock.catch[0, 3], catch, stock.catch))
    results = (Page.of(name, book.sheet(name)) for name in ("VPA", "VPA_summary"))
    target, said = added(xlvpa, saved(tmp_path / "b.xlsx", *results, stock=stock))
    assert words in said and (kept_estimates(read_book(target)) is None) == bool(catch)


def test_years_in_the_settings_move_on_and_adopted_values_stay(xlvpa, tmp_path):
    keys = {"project.abc_year": 2026, "project.target": 900}
    releases = input_page(RELEASE, {"year": [2023, 2024], "released": [9, 8], "share": [0.1, 0.2]})
    source = saved(tmp_path / "a.xlsx", releases, keys=keys, to_year=2024)
    target, words = added(xlvpa, source)
    assert "it has no results" in words and "from 2026 to 2027" in words
    book = openpyxl.load_workbook(target)
    assert [cell.value for cell in book["release"][6]] == [2025, None, None]
    assert (book.active.title, book.active.active_cell) == ("data input", "V21")
    grid = read_book(target).sheet("model_info")
    stated = [grid[key_rows(grid)[key], 2] for key in ("to_year", *keys)]
    assert stated == [2025, 2027, 900]


@pytest.mark.parametrize(
    ("units", "scale", "note"),
    [
        ({"catch_unit": "ten_thousands"}, 0.1, "numbers had another unit: they are shown × 10."),
        ({"catch_unit": None, "weight_unit": None}, 1000, "weights had another unit"),
    ],
)
def test_a_previous_workbook_in_other_units_shows_no_revision(xlvpa, tmp_path, units, scale, note):
    stock = flounder.stock()
    xlvpa(
        "run", saved(tmp_path / "old.xlsx", stock=stock.replace(catch=scale * stock.catch), **units)
    )
    previous, page = tmp_path / "old.result.xlsx", tmp_path / "a.html"
    xlvpa("report", saved(tmp_path / "a.xlsx"), *QUICK, "--previous", previous, "-o", page)
    words = html.parse(page).getroot().get_element_by_id("previous").text_content()
    assert "biomass +0.0%, spawning biomass +0.0%, recruitment +0.0%, F +0.0%" in words
    assert note in words

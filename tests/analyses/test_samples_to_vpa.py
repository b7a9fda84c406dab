"""Results of the samples, put into the takabe workbook and taken up by the VPA."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.analyses.test_samples import BY_COMMAND, by_age, grid, words
from tests.published import published
from xlvpa.analyses.pages import outcome_json
from xlvpa.analyses.request import make_request, perform
from xlvpa.core.errors import InputError
from xlvpa.examples import takabe, takabe_samples
from xlvpa.methods.ageing.reading_error import draw_catches
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.fitting import fit
from xlvpa.workbook.inputs.job import read_job
from xlvpa.workbook.inputs.pages import input_pages

PRINTED = published("watari2006_samples")["bootstrap_area_2_3"]


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("samples") / "takabe.xlsx"
    wanted = ("age_samples", "paired_ages", "reading_matrix")
    samples = [page for page in takabe_samples.pages() if page.name in wanted]
    write_workbook(path, input_pages(takabe.stock(), takabe.SETTINGS) + samples)
    return path


def edited(tmp_path, command, options, stock=None, **tables):
    """The result, and the stock that the VPA reads once the result's edits are made."""
    pages = input_pages(stock or takabe.stock(), takabe.SETTINGS)
    request = make_request(
        BY_COMMAND[command],
        book=Book.of(page.grid() for page in pages),
        tables={name: grid(name, text) for name, text in tables.items()},
        options=options,
        seed=1,
    )
    outcome = perform(request)
    write_workbook(tmp_path / "edited.xlsx", [*pages, *outcome.pages])
    return outcome_json(outcome), read_job(read_book(tmp_path / "edited.xlsx")).stock


def test_drawn_catches_make_modes_3_and_4_run_and_give_a_plausible_f(xlvpa, workbook, tmp_path):
    """The bounds on F guard against gross faults, and do not show that table 5.2 is reproduced.

    The thesis draws with the errors of both otoliths and scales, and does not say which gave that
    table. The scale matrix is used here because it fits: with the otolith matrix the mean F is
    about 1.06, outside the bound.
    """
    refused = xlvpa("run", workbook, "--set", "mode=3", "--set", "replicates=5", "--json")
    assert refused.status == 2
    assert "draw_catch" in refused.err
    drawn = tmp_path / "drawn.xlsx"
    assert xlvpa("draw_catch", workbook, "--replicates", 200, "--seed", 1, "-o", drawn).status == 0
    job = read_job(read_book(drawn), {"mode": 3, "replicates": 200, "seed": 1})
    assert_allclose(job.catches.sum(axis=2), [job.stock.fleet_catch.sum(axis=1)] * 200)
    three = job.assess().bootstrap
    four = replace(job, settings=replace(job.settings, mode=4)).assess().bootstrap
    assert not three.failures
    assert not four.failures
    assert 0 < three.terminal_F.std() < four.terminal_F.std()
    assert abs(four.terminal_F.mean() - PRINTED["mean_F"]) < PRINTED["se_F"] / 2
    assert four.terminal_F.std() == pytest.approx(PRINTED["se_F"], rel=0.25)


def test_otoliths_give_a_more_precise_biomass_than_scales_as_in_figure_5_7():
    stock, cv = takabe.stock(), {}
    fitted = fit(stock, takabe.SETTINGS)
    for structure in ("otolith", "scale"):
        matrix = published("watari2006")["ageing"][f"p_read_given_true_{structure}"]
        catches = draw_catches(stock.fleet_catch, 200, matrix, 200, seed=1)
        biomass = bootstrap(fitted, 200, draw=False, catches=catches).biomass
        cv[structure] = (biomass.std(axis=0) / biomass.mean(axis=0)).mean()
    assert cv["otolith"] < cv["scale"]


def test_a_seed_repeats_the_draw(xlvpa, workbook):
    first, again, other = (
        xlvpa("draw_catch", workbook, "--replicates", 9, "--seed", seed, "--json").json["cv"]
        for seed in (1, 1, 2)
    )
    assert first == again != other


READINGS = "1st|2nd|3rd|n; 0|1|1|9; 2|2|2|9; 3|3|3|9; 4|4|4|9; 6|7|7|9"


def test_readings_beyond_the_ages_of_the_catch_fall_into_its_ends(tmp_path):
    options = {"sample_size": 100, "replicates": 3}
    result, _ = edited(tmp_path, "draw_catch", options, repeated_readings=READINGS)
    assert_allclose(by_age(result["matrix"]), np.eye(5))
    assert_allclose(by_age(result["mean_ratio"]), 1)


@pytest.mark.parametrize(
    ("options", "tables", "message"),
    [
        ({}, {}, "(?s)error of reading ages is needed.*number of fish aged"),
        ({}, {"repeated_readings": READINGS.replace("4|4|4", "3|3|3")}, "true age 4,"),
        ({}, {"reading_matrix": "true_age|1|2; 1|.9|.4; 2|.1|.6"}, "must add up to 1"),
        ({}, {"reading_matrix": "read_age|1|2+; 1|.9|.4; 2+|.1|.6"}, "true age 2, 3, 4, 5"),
    ],
)
def test_the_draw_says_what_it_lacks(tmp_path, options, tables, message):
    with pytest.raises(InputError, match=message):
        edited(tmp_path, "draw_catch", options, **tables)


def test_a_year_with_no_sample_takes_the_smallest_size_and_says_so(tmp_path):
    samples = "fleet|year|1|2; Bulk Net|1994|50|30; 2|1995|20|10"
    tables = {"repeated_readings": READINGS, "age_samples": samples}
    result, _ = edited(tmp_path, "draw_catch", {"replicates": 2}, **tables)
    assert result["sample_sizes"]["fleet_1"][:2] == [80, 30]
    assert "no sample: bulk net 1995" in words(result)


TRIPS = "year|fleet|catch;" + ";".join(
    f"{year}|{fleet}|{catch * (year - 1990) * len(fleet)}"
    for year in (1992, 1995, 2003)
    for fleet in ("gill net", "bulk net", "seine")
    for catch in (1, 4)
    if (year, fleet) != (1995, "gill net")
)


def test_cpue_goes_into_each_fleets_rows_by_year(tmp_path):
    stock = takabe.stock().replace(indices=[])
    result, stock = edited(
        tmp_path, "cpue", {"to_input": True, "select": False}, stock, trips=TRIPS
    )
    bulk, gill = np.full((2, 10), np.nan)
    bulk[[1, 9]], gill[9] = np.log([2 * 5 * 8, 2 * 13 * 8]), np.log(2 * 13 * 8)
    assert_allclose([index.values for index in stock.indices], [bulk, gill])
    table = result["by_year_and_fleet"]
    row = list(zip(table["year"], table["fleet"], strict=True)).index((2003, "bulk net"))
    assert stock.indices[0].variance[9] == pytest.approx(table["se"][row] ** 2)
    assert "no fleet seine" in words(result)


def test_one_series_needs_the_number_of_its_fleet(tmp_path):
    trips = "year|catch; 1994|1; 1994|4; 1995|2; 1995|8"
    with pytest.raises(InputError, match="1 bulk net, 2 gill net"):
        edited(tmp_path, "cpue", {"to_input": True}, trips=trips)
    _, stock = edited(tmp_path, "cpue", {"to_fleet": 2}, trips=trips)
    assert_allclose(stock.indices[1].values[:2], np.log([2, 4]))
    assert_allclose(stock.indices[0].values, takabe.stock().indices[0].values)
    assert len(edited(tmp_path, "cpue", {}, trips=trips)[1].indices) == 1


def test_catch_at_age_replaces_only_its_own_years_in_the_sheets_ages(tmp_path):
    tables = {
        "age_samples": "fleet|year|0|2|5|7; gill net|1996|1|4|3|2",
        "landings": "fleet|year|catch; gill net|1996|100",
    }
    result, stock = edited(tmp_path, "age_samples", {"to_input": True}, **tables)
    expected = takabe.stock().fleet_catch.copy()
    expected[1, :, 2] = [0, 40, 0, 0, 50]
    assert_allclose(stock.fleet_catch, expected)
    assert "10 fish are younger than age 1" in words(result)
    assert "over tenfold in: gill net 1996" in words(result)
    with pytest.raises(InputError, match="pool ages 3 and over"):
        edited(tmp_path, "age_samples", {"to_input": True, "plus_age": 3}, **tables)

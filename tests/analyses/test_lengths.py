"""The road of a stock without ages, on its simulated example."""

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

from tests.analyses.test_extrapolation import csv
from xlvpa import read
from xlvpa.examples import lengths


@pytest.fixture
def book(xlvpa, tmp_path):
    assert xlvpa("new", tmp_path / "例.xlsx", "--example", "lengths", "--lang", "ja").status == 0
    return tmp_path / "例.xlsx"


def test_lengths_and_depletion_make_a_tuned_vpa_near_the_truth(xlvpa, book, tmp_path):
    aged, indexed, again = (tmp_path / f"{name}.xlsx" for name in ("aged", "indexed", "again"))
    ran = xlvpa("length_ages", book, "--to-input", "-o", aged, "--json")
    truth = lengths.true_catch()
    assert_allclose(
        np.reshape(ran.json["components"]["share"], (-1, 4)), (truth / truth.sum(0)).T, atol=0.035
    )
    assert_allclose(read(aged)[0].catch[:3], truth[:3], rtol=0.25)
    assert not np.allclose(read(aged)[0].catch, truth, rtol=1e-3)

    flags = ("--model", "likelihood", "--to-indices", "--measures", "numbers")
    by_year = xlvpa("depletion", aged, *flags, "-o", indexed, "--json").json["by_year"]
    assert_allclose(by_year["N0"], lengths.true_N().sum(axis=0), rtol=0.25)
    assert xlvpa("depletion", indexed, *flags, "-o", again).status == 0
    (index,) = read(again)[0].indices
    assert_allclose(index.values, by_year["N0"])
    tuned = xlvpa("run", again, "--set", "last_year=ratio", "--json").json
    assert_allclose(np.sum(tuned["N"], axis=0), lengths.true_N().sum(axis=0), rtol=0.25)


def test_an_index_is_added_after_those_that_are_there(xlvpa, tmp_path):
    xlvpa("new", stock := tmp_path / "stock.xlsx", "--example", "recruitment")
    rows = [
        (year, size * 0.8**week, 1)
        for year, size in ((2020, 100), (2021, 150))
        for week in range(4)
    ]
    workbook = openpyxl.load_workbook(stock)
    sheet = workbook.create_sheet("season_catch")
    for row in [("year", "catch", "effort"), *rows]:
        sheet.append(row)
    workbook.save(stock)
    assert (
        xlvpa("depletion", stock, "--to-indices", "--ages", 1, "-o", tmp_path / "out.xlsx").status
        == 0
    )
    *others, added = read(tmp_path / "out.xlsx")[0].indices
    assert (len(others), added.ages) == (2, (1, 1))
    assert_allclose(added.values[~np.isnan(added.values)], [500, 750])


def test_classes_left_out_for_having_no_fish_widen_no_other(xlvpa, tmp_path):
    counts = [2, 14, 34, 34, 14, 3, 0, 0, 1, 7, 17, 17, 7, 1]
    rows = list(zip(np.arange(10.25, 24), counts, strict=True))
    found = [
        xlvpa(
            "length_ages",
            csv(tmp_path / f"{len(kept)}.csv", "体長,尾数", kept),
            "--components",
            2,
            "--json",
        ).json
        for kept in (rows, [row for row in rows if row[1]])
    ]
    assert found[0]["components"] == found[1]["components"]
    assert found[0]["components"]["mean"][0] == pytest.approx(13.27, abs=0.05)


def test_classes_without_their_counts_are_refused(xlvpa, tmp_path):
    path = csv(tmp_path / "a.csv", "length,catch", [(length, "") for length in range(10, 30, 2)])
    ran = xlvpa("length_vpa", path, "--linf", 40, "--k", 0.3, "--m", 0.3)
    assert (ran.status, "no numbers of fish" in ran.err) == (2, True)


def test_slicing_fills_the_same_tables(xlvpa, tmp_path):
    path = csv(tmp_path / "a.csv", "length,count", [(length, 8) for length in (4, 8, 12, 16, 20)])
    ran = xlvpa("length_ages", path, "--linf", 20, "--k", np.log(2), "--plus-age", 2, "--json")
    assert_allclose([ran.json["sample"][f"age_{age}"][0] for age in range(3)], [12, 10, 18])
    assert "length_ages.components" in xlvpa("length_ages", path).err


def test_the_steady_state_is_stated(xlvpa, book):
    ran = xlvpa("length_vpa", book)
    assert "steady state" in ran.out
    result = xlvpa("length_vpa", book, "--terminal-ratio", 0.667, "--json").json
    assert result["by_length"]["N"][0] == pytest.approx(1e5, rel=0.02)
    assert_allclose(result["by_length"]["F"][6:], 0.6, rtol=0.06)
    assert (result["Z"], result["L50"]) == pytest.approx((0.9, 16), rel=0.05)


@pytest.mark.parametrize(("months", "status"), [((11, 12, 1, 2), 0), ((2, 1, 12, 11), 2)])
def test_periods_out_of_order_are_refused(xlvpa, tmp_path, months, status):
    rows = zip(months, (100, 70, 50, 34), (1, 1, 1, 1), strict=True)
    assert xlvpa("depletion", csv(tmp_path / "a.csv", "month,catch,effort", rows)).status == status


def test_the_setting_m_serves_length_vpa_too(xlvpa, tmp_path):
    rows = zip(range(10, 50, 5), [50, 300, 700, 800, 600, 350, 150, 40], strict=True)
    (path := tmp_path / "in.csv").write_text(
        "length,catch\n" + "".join(f"{a},{b}\n" for a, b in rows)
    )
    given = "length_vpa", path, "--json", "--Linf=55", "--K=0.3"
    assert xlvpa(*given, "--set=M=0.3").json == xlvpa(*given, "--set=M=0.9", "--M=0.3").json

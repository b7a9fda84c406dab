import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from tests.exchange.reading import opened
from xlvpa.core.errors import InputError
from xlvpa.exchange.sources import data_sets_in

DATA = Path(__file__).parents[1] / "data" / "frasyr"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "資源").mkdir()
    for file in (DATA / "S1").glob("*.csv"):
        shutil.copy(file, tmp_path / "資源")
    return tmp_path / "資源"


def cells(path):
    return [line.split(",") for line in path.read_text(encoding="utf-8").splitlines()]


def save(path, rows, delimiter=",", encoding="utf-8"):
    path.write_text("\n".join(map(delimiter.join, rows)), encoding=encoding)


def change(path, **values):
    rows = cells(path)
    for cell, value in values.items():
        rows[int(cell[1:]) - 1][ord(cell[0]) - ord("A")] = value
    save(path, rows)


def messages(folder):
    with pytest.raises(InputError) as caught:
        opened(folder)
    return [str(problem) for problem in caught.value.problems]


@pytest.mark.parametrize("name", ["S1", "S2", "no-root"])
def test_a_folder_reads_as_numpy_reads_it(name):
    stock, warnings = opened(DATA / name)
    tables = {"caa": stock.catch, "M": stock.M, "waa": stock.weight, "maa": stock.maturity}
    for file, ours in (tables | {"index": [index.values for index in stock.indices]}).items():
        theirs = np.genfromtxt(DATA / name / f"{file}.csv", delimiter=",")
        np.testing.assert_array_equal(ours, theirs[1:, 1:])
        assert stock.years.tolist() == theirs[0, 1:].tolist()
    assert warnings == []


def test_run_gives_frasyrs_answer_from_files_as_people_save_them(folder, xlvpa):
    rows = cells(folder / "caa.csv")
    rows = [["年齢", *(f"{year}年" for year in rows[0][1:])]] + [
        [f"{row[0]}歳", *(value.replace(".", ",") for value in row[1:])] for row in rows[:0:-1]
    ]
    (folder / "caa.csv").unlink()
    save(folder / "CAA.CSV", [["漁獲尾数（千尾）"], [], *rows], ";", "cp932")
    save(folder / "waa.csv", list(zip(*cells(folder / "waa.csv"), strict=True)), "\t", "utf-16")
    save(folder / "maa.csv", [row[:2] for row in cells(folder / "maa.csv")], ",", "utf-8-sig")
    (folder / "M.csv").unlink()
    save(folder / "m.csv", [["0.4"]])
    expected = json.loads((DATA / "S1" / "01_untuned_pope.json").read_text(encoding="utf-8"))
    assert data_sets_in(folder) == [folder] and not data_sets_in(folder.parent)
    np.testing.assert_allclose(xlvpa("run", folder, "--json").json["N"], expected["N"], rtol=2e-4)
    stock, clean = opened(folder)[0], opened(DATA / "S1")[0]
    np.testing.assert_array_equal(stock.weight * stock.maturity, clean.weight * clean.maturity)


def test_bad_cells_of_every_file_are_named_at_once(folder):
    change(folder / "caa.csv", C3="-5", D6="NA")
    change(folder / "index.csv", E2="0")
    change(folder / "maa.csv", B4="75")
    found = messages(folder)
    assert [message.split(".", 2)[:2] for message in found] == [
        ["'caa", 'csv\'!C3 holds "-5"'],
        ["'caa", 'csv\'!D6 holds "NA"'],
        ["'index", 'csv\'!E2 holds "0"'],
        ["'maa", 'csv\'!B4 holds "75"'],
    ]
    assert "blank, or NA" in found[2]


def test_years_that_do_not_line_up_are_named(folder):
    for name, first in (("index", 2010), ("waa", 2013)):
        rows = cells(folder / f"{name}.csv")
        save(folder / f"{name}.csv", [["", *map(str, range(first, first + 10))], *rows[1:]])
    index, weight = messages(folder)
    assert "'index.csv' (2010-2019)" in index and "has 2010-2013" in index
    assert "lacks 2023 and it has 2013" in weight
    save(folder / "caa.csv", [row[:3] + row[4:] for row in cells(folder / "caa.csv")])
    assert "skip 2016" in messages(folder)[0]


def test_an_index_may_start_later_and_go_on_a_year_longer(folder):
    save(folder / "index.csv", [["", "2022", "2023", "2024"], ["survey", "1", "-", "3"]])
    stock = opened(folder)[0]
    assert (stock.years[-1], stock.catch_years, stock.indices[0].name) == (2024, 10, "survey")
    np.testing.assert_array_equal(stock.indices[0].values, [np.nan] * 8 + [1, np.nan, 3])


def test_na_in_the_oldest_rows_marks_a_younger_plus_group(folder):
    for name in ("caa", "waa", "M"):
        change(folder / f"{name}.csv", B6="NA", C6="")
    stock = opened(folder)[0]
    assert np.argwhere(np.isnan(stock.catch)).tolist() == [[4, 0], [4, 1]]


def test_files_that_are_missing_doubled_or_unused(folder):
    shutil.copy(folder / "waa.csv", folder / "waa_catch.csv")
    shutil.copy(folder / "maa.csv", folder / "maa.tune.csv")
    stock, (warning,) = opened(folder)
    assert stock.catch_weight is not None and "maa.tune.csv is not used" in warning
    (folder / "M.csv").unlink()
    assert "add an M.csv that holds one number" in messages(folder)[0]
    shutil.copy(folder / "caa.csv", folder / "caa.txt")
    assert "two files for caa" in messages(folder)[0]
    assert "has no caa.csv" in messages(folder.parent)[0]


def renamed(folder, pattern, keep=False):
    for name in ("caa", "waa", "maa", "M", "index"):
        (shutil.copy if keep else shutil.move)(
            folder / f"{name}.csv", folder / pattern.format(name)
        )


@pytest.mark.parametrize(
    "pattern",
    [
        "{}_aji.csv",
        "{}2024.csv",
        "ex1_{}.csv",
        "マアジ{}.CSV",
        "Pma-{} (2).csv",
        "{}_m.csv",
        "maaji_{}.csv",
        "{}Maaji.csv",
    ],
)
def test_names_may_have_a_prefix_or_a_suffix(folder, pattern):
    clean = opened(folder)[0]
    renamed(folder, pattern)
    for source in (folder, folder / pattern.format("caa")):
        stock, warnings = opened(source)
        for name in ("catch", "M", "weight", "maturity"):
            np.testing.assert_array_equal(getattr(stock, name), getattr(clean, name))
        assert (len(stock.indices), warnings) == (len(clean.indices), [])


def test_of_two_sets_the_catch_file_picks_one(folder):
    renamed(folder, "{}_saba.csv", keep=True)
    renamed(folder, "{}_aji.csv")
    save(folder / "M_aji.csv", [["年齢", "M"], *([f"{age}歳", "0.5"] for age in range(5))])
    (folder / "maa_aji.csv").unlink()
    assert "more than one set of data (caa_aji.csv, caa_saba.csv)" in messages(folder)[0]
    assert data_sets_in(folder) == [folder / "caa_aji.csv", folder / "caa_saba.csv"]
    stock, (warning,) = opened(folder / "caa_aji.csv")
    assert (stock.M == 0.5).all() and stock.maturity is None and "maa_saba.csv" in warning


def test_a_shared_suffix_decides_between_two_candidates(folder):
    shutil.copy(folder / "caa.csv", folder / "caa_old.csv")
    renamed(folder, "{}_aji.csv")
    save(folder / "M_high.csv", [["0.9"]])
    stock, (warning,) = opened(folder)
    assert (stock.M == 0.4).all() and "not used: M_high.csv, caa_old.csv" in warning
    (folder / "M_aji.csv").rename(folder / "M_low.csv")
    assert "two files for M (M_high.csv, M_low.csv)" in messages(folder)[0]
    (folder / "M_high.csv").unlink()
    assert "M_low.csv is used as M, though" in opened(folder)[1][0]


@pytest.mark.parametrize(("name", "mark"), [("caa", "NA"), ("caa", "-1"), ("waa", ""), ("M", "NA")])
def test_a_missing_year_is_named_and_can_be_left_out(folder, name, mark):
    clean = opened(folder)[0]
    change(folder / f"{name}.csv", **{f"C{row}": mark for row in range(2, 7)})
    (message,) = messages(folder)
    assert f"{name}.csv marks values of 2015 as missing" in message
    assert message.endswith("--set from_year=2016")
    change(folder / "maa.csv", B3="?")
    change(folder / "index.csv", B2="0")
    stock = opened(folder, from_year=2016, to_year=2022, plus_age=3)[0]
    np.testing.assert_allclose(stock.catch[-1], clean.catch[3:, 2:-1].sum(axis=0))


def test_an_export_of_selected_data_repeats_the_fit(folder, xlvpa):
    flags = ["--set", "from_year=2016", "--set", "plus_age=3", "--set", "M=0.6,0.5,0.4,0.3,0.2"]
    assert xlvpa("export", folder, "-o", folder.parent / "out", *flags).status == 0
    again = xlvpa("run", folder.parent / "out", "--json").json["N"]
    np.testing.assert_allclose(again, xlvpa("run", folder, "--json", *flags).json["N"])
